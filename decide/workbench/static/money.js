// The money, and the inputs in the order in which they matter to this plan.
import { prepareFiles } from "./actions.js";
import { about, every, find, here } from "./page.js";
import { showRemarks } from "./remarks.js";
import { saveGroup, settled } from "./saving.js";
import { job } from "./server.js";

function showHowMoneyComes() {
  const way = find("[name=coming]:checked").value;
  const isFilled = Boolean(find(`[data-coming=${way}] [data-was]`).value.trim());
  for (const part of every("[data-coming]")) {
    const control = find("[data-was]", part);
    part.hidden = part.dataset.coming !== way;
    control.disabled = part.hidden && (isFilled || control.value !== control.dataset.was);
    if (part.hidden) find("#meanwhile").hidden = control.disabled || !control.value;
  }
}

// The plan's file holds only one way. This tab remembers the other, so that its text is still there after a reload.
function rememberBothWays(group) {
  const controls = every("[data-coming] [data-was]", group);
  const keyOf = (control) => JSON.stringify([about.folder, about.plan, control.name]);
  for (const control of controls.filter((each) => each.disabled && !each.value)) {
    control.value = sessionStorage.getItem(keyOf(control)) ?? "";
  }
  group.addEventListener("saved", () => controls.forEach((control) => sessionStorage.setItem(keyOf(control), control.value)));
}

// The way that is not chosen keeps its text, and is not dropped from the plan until the other has been filled in.
function prepareMoney(group) {
  const payments = find("textarea", group);
  const years = find("[name='decision.years']");
  let yearsBefore = "";
  if (payments.value) find("[value=payments]").checked = true;
  showHowMoneyComes();
  rememberBothWays(group);
  group.addEventListener("input", showHowMoneyComes);
  // The payments say how many years there are, unless the planner has changed that too.
  const fitYears = () => {
    if (payments.value.trim() && years.value && years.value === years.dataset.was) [yearsBefore, years.value] = [years.value, ""];
  };
  for (const radio of every("[name=coming]")) {
    radio.addEventListener("change", () => {
      showHowMoneyComes();
      if (radio.value === "payments") fitYears();
      else if (payments.value.trim()) years.value ||= yearsBefore || payments.value.trim().split(/\n+/).length;
      if (find("[data-coming]:not([hidden]) [data-was]").value) saveGroup(group);
    });
  }
  payments.addEventListener("change", fitYears);
}

async function putDecidingFirst() {
  const section = find("#deciding");
  const { deciding, error, end } = await job(`${here}/deciding`, { step: "Finding which inputs matter most" });
  if (end === "replaced") return;
  const rows = (deciding ?? []).map((name) => find(`[data-input="${CSS.escape(name)}"]`)).filter(Boolean);
  const none = deciding ? "Within its range, no single input changes this plan." : "This needs a plan that can be solved.";
  find("[role=status]", section).textContent = rows.length ? "The likeliest to change it come first." : `${none} ${error?.full ?? ""}`;
  const sort = () => {
    find("#leading").prepend(...find("ul", section).children);
    find("ul", section).append(...rows);
    find("#sort").hidden = true;
  };
  // Rows must not move from under someone who is typing in them.
  const isSorted = String(every("[data-input]", section).map((x) => x.dataset.input)) === String(rows.map((x) => x.dataset.input));
  if (isSorted) find("#sort").hidden = true;
  else if (document.activeElement.closest("[data-input]")) Object.assign(find("#sort"), { hidden: false, onclick: sort });
  else sort();
}

// Some remarks need the fit, which a change to an input removes.
async function reviewInputs() {
  showRemarks();
  await settled();
  const { end } = await job(`${here}/fit`, { step: "Checking your figures against the data" });
  if (end === "replaced") return;
  showRemarks();
  if (find("#deciding") && end !== "canceled") putDecidingFirst();
}

export default function prepare() {
  prepareFiles();
  if (find("#money")) prepareMoney(find("#money"));
  document.addEventListener("saved", reviewInputs);
  reviewInputs();
}
