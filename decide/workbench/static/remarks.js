// What the server says beside the fields: that an entry is not used, what a count comes to, what the money adds up to.
import { act } from "./actions.js";
import { about, button, element, every, find, follow, here, showError } from "./page.js";
import { sendEdits, settled } from "./saving.js";
import { ask } from "./server.js";

let latest = 0;
let lastShown = "[]";

// The words hold the sum, so an agreement lapses when the sum changes.
const agreementKey = (remark) => JSON.stringify([about.folder, about.plan, remark.words]);
const isAgreed = (remark) => Boolean(localStorage.getItem(agreementKey(remark)));

async function accept(offer, box) {
  if (offer.without) return act(box, `${here}/without/${offer.without}`);
  const { error } = await sendEdits(offer.edits);
  if (error) showError(box, error.message);
  else follow();
}

function boxFor(remark, words) {
  const isInDoubt = Boolean(remark.doubt) && !isAgreed(remark);
  const box = element("div", "", { className: isInDoubt ? "remark doubt" : "remark" });
  box.append(element("p", words, { role: isInDoubt ? "alert" : null }));
  for (const offer of remark.offers) box.append(button(offer.label, () => accept(offer, box)));
  if (isInDoubt && remark.agreement) {
    const agree = () => {
      localStorage.setItem(agreementKey(remark), "yes");
      (document.getElementById(remark.field) ?? find("main")).focus();
      box.remove();
      lastShown = "";
      showRemarks();
    };
    box.append(button(remark.agreement, agree));
  }
  box.append(element("div", "", { className: "error", role: "alert" }));
  return box;
}

function showBeside(control, remark) {
  const box = boxFor(remark, remark.words);
  control.closest(".input, .field").append(box);
  if (remark.usual) {
    control.dataset.placeholder ??= control.placeholder;
    control.placeholder = remark.usual;
  }
  if (remark.doubt) control.closest("details")?.setAttribute("open", "");
}

function draw(remarks) {
  for (const box of every(".remark")) box.remove();
  for (const control of every("[data-placeholder]")) control.placeholder = control.dataset.placeholder;
  for (const remark of remarks) {
    const control = document.getElementById(remark.field);
    if (control) showBeside(control, remark);
    else if (remark.doubt && !isAgreed(remark)) find("#doubts")?.append(boxFor(remark, `${remark.doubt}: ${remark.words}`));
  }
}

// Call this whenever the plan or its fit may have changed.
export async function showRemarks() {
  const own = ++latest;
  await settled();
  const { remarks } = await ask(`${here}/remarks`, { method: "GET" });
  const isNew = remarks && own === latest && JSON.stringify(remarks) !== lastShown;
  if (!isNew) return;
  lastShown = JSON.stringify(remarks);
  draw(remarks);
}
