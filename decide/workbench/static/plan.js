// The plan, solved again whenever another budget is tried, or an application is forced in or out.
import { every, find, follow, here, showFailure, showParts } from "./page.js";
import { showRemarks } from "./remarks.js";
import { saveGroup, setValue, settled, valueOf } from "./saving.js";
import { job } from "./server.js";
import { prepareTrial } from "./trial.js";

const ALSO_CHANGED = "This plan was also changed in another tab or program. It is shown as it is now.";
const meeting = find("#meeting");
const atFirst = new Map();
let earlier = "";
let trial = "";

function showVerdicts(verdicts) {
  const byName = new Map(Object.entries(verdicts));
  for (const row of every("[data-application]")) {
    const own = byName.get(row.dataset.application);
    find(".verdict", row).textContent = own?.verdict ?? "No advice";
    row.classList.toggle("funded", Boolean(own?.funded));
    find(".reason", row).textContent = own?.reason ?? "";
    find(".evidence", row).textContent = own?.about ?? "";
  }
  // A round's rows are put in rank order. One that is moved loses the focus, so none is moved without need.
  const rows = every("[data-application]");
  const rankOf = (row) => byName.get(row.dataset.application)?.rank ?? rows.length + 1;
  const ranked = rows.toSorted((one, other) => rankOf(one) - rankOf(other));
  if (ranked.some((row, n) => row !== rows[n])) rows[0].parentNode.append(...ranked);
}

// `state` is "solving", "planned" once the plan itself is up to date, "solved" once all is, or "outdated".
function draw(event) {
  showParts(event.show);
  if (event.verdicts) showVerdicts(event.verdicts);
  if (event.token) {
    find("#change").textContent = event.change;
    showFailure(find("#solving"), null);
    if (!earlier) showRemarks(); // The first solve may have fitted the plan.
    earlier = event.token;
    meeting.dataset.state = "planned";
  } else if (event.is_whole) {
    meeting.dataset.state = "solved";
    find("#details").hidden = false;
  }
}

async function solve() {
  await settled();
  // Otherwise the page would show old entries beside new results, and credit this change with the other's effect.
  if (find("#notice-changed")) return follow({ say: ALSO_CHANGED, isUrgent: true });
  meeting.dataset.state = "solving";
  find("#again").hidden = true;
  find("#undo").hidden = [...atFirst].every(([control, text]) => valueOf(control) === text);
  const options = { query: { earlier, trial }, step: "Finding the best plan", onEvent: draw };
  const { error, end } = await job(`${here}/solve`, options);
  if (end === "replaced" || meeting.dataset.state === "solved") return;
  showFailure(find("#solving"), error);
  find("#again").hidden = false;
  if (meeting.dataset.state === "planned") return;
  meeting.dataset.state = "outdated";
  const cause = error ? "This could not be solved." : "Canceled.";
  find("#change").textContent = earlier ? `${cause} The figures shown are from before your last change.` : cause;
}

function tryMoney(text) {
  trial = text;
  if (!trial) showRemarks(); // Other money may just have been kept.
  solve();
}

export default function prepare() {
  for (const control of every("[data-was]")) atFirst.set(control, control.dataset.was);
  if (find("#dial")) prepareTrial(find("#dial"), tryMoney);
  find("#again").onclick = solve;
  find("#undo").onclick = () => {
    atFirst.forEach((text, control) => setValue(control, text));
    find("main").focus({ preventScroll: true });
    saveGroup(meeting);
  };
  meeting.addEventListener("saved", solve);
  solve();
}
