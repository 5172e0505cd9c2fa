// The memo's pages, drawn again whenever something on them changes.
import { find, here, showFailure, showParts } from "./page.js";
import { settled } from "./saving.js";
import { spareTimeJob } from "./server.js";

const preview = find("#preview");
const status = find("#preview-status");
const again = find("#preview-again");
let latest = 0;

// `state` is "drawing", "drawn" or "outdated".
function show(state, words) {
  preview.dataset.state = state;
  status.textContent = words;
  again.hidden = state !== "outdated";
}

async function draw() {
  const own = ++latest;
  const isLatest = () => own === latest;
  show("drawing", "The pages are being drawn.");
  await settled();
  const outcome = await spareTimeJob(`${here}/preview`, { step: "Drawing the memo" }, isLatest);
  if (!isLatest()) return;

  showFailure(preview, outcome.error);
  showParts(outcome.show ?? { pages: "", memo: "" });
  find("#memo-text").hidden = !outcome.show;
  if (outcome.show) show("drawn", "These are the pages of the PDF.");
  else show("outdated", outcome.error ? "There is no memo yet." : "Canceled.");
}

export function preparePreview() {
  again.onclick = draw;
  document.addEventListener("saved", draw);
  draw();
}
