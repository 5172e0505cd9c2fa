// The plan, solved again whenever the budget is moved or an application is forced in or out.
import { every, find, follow, here, showError, showFailure, showParts } from "./page.js";
import { saveGroup, setValue, settled, valueOf } from "./saving.js";
import { job } from "./server.js";

const SCALES = { k: 1e3, m: 1e6, b: 1e9 };
const [meeting, money, amount, slider] = ["#meeting", "[data-money]", "#amount", "#slider"].map((x) => find(x));
const atFirst = new Map();
let earlier = "";

function numberIn(text) {
  const [, digits, scale] = text.trim().match(/^\$?\s*((?:\d{1,3}(?:,\d{3})+|\d*)(?:\.\d+)?)\s*([kmb]?)$/i) ?? [];
  return digits ? digits.replaceAll(",", "") * (SCALES[scale.toLowerCase()] ?? 1) : NaN;
}

const written = (value) => Math.round(value).toLocaleString("en-US");
const paymentsIn = (text) => text.split("\n").map(numberIn);
const meanOf = (values) => values.reduce((sum, each) => sum + each) / values.length;

// Uneven payments all move in proportion to those that the page began with.
function prepareDial() {
  let base = paymentsIn(money.value);
  const show = () => {
    const mean = meanOf(paymentsIn(money.value));
    if (!meanOf(base)) base = base.map(() => mean);
    amount.value = Number.isNaN(mean) ? "" : written(mean);
    Object.assign(slider, { disabled: !meanOf(base), value: (100 * mean) / meanOf(base) || 100 });
    slider.ariaValueText = amount.value;
  };
  const set = (mean) => {
    const payments = base.map((each) => Math.round(meanOf(base) ? (each * mean) / meanOf(base) : mean));
    payments[payments.indexOf(Math.max(...payments))] += (mean - meanOf(payments)) * payments.length;
    money.value = payments.map(written).join("\n");
    saveGroup(money.closest("[data-group]"));
  };
  slider.addEventListener("input", () => (slider.ariaValueText = amount.value = written((slider.value / 100) * meanOf(base))));
  slider.addEventListener("change", () => set((slider.value / 100) * meanOf(base)));
  amount.addEventListener("change", () => {
    if (!Number.isNaN(numberIn(amount.value))) return set(numberIn(amount.value));
    showError(money.closest("[data-group]"), "Write the money in digits, such as 1,500,000 or 1.5M.", [amount]);
  });
  meeting.addEventListener("saved", () => slider.matches(":active") || show());
  show();
}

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
    [earlier, meeting.dataset.state] = [event.token, "planned"];
  } else if (event.is_whole) {
    [meeting.dataset.state, find("#details").hidden] = ["solved", false];
  }
}

async function solve() {
  await settled();
  // Otherwise the page would show old entries beside new results, and credit this change with the other's effect.
  if (find("#notice-changed")) return follow({ say: "This plan was also changed in another tab or program. It is shown as it is now." });
  [meeting.dataset.state, find("#again").hidden] = ["solving", true];
  find("#undo").hidden = [...atFirst].every(([control, text]) => valueOf(control) === text);
  const { error, end } = await job(`${here}/solve`, { query: { earlier }, step: "Finding the best plan", onEvent: draw });
  if (end === "replaced" || meeting.dataset.state === "solved") return;
  showFailure(find("#solving"), error);
  find("#again").hidden = false;
  if (meeting.dataset.state === "planned") return;
  meeting.dataset.state = "outdated";
  const cause = error ? "This could not be solved; the reason is below." : "Canceled.";
  find("#change").textContent = earlier ? `${cause} The figures shown are from before your last change.` : cause;
}

export default function prepare() {
  for (const control of every("[data-was]")) atFirst.set(control, control.dataset.was);
  if (money) prepareDial();
  find("#again").onclick = solve;
  find("#undo").onclick = () => {
    atFirst.forEach((text, control) => setValue(control, text));
    (amount ?? find("main")).focus();
    saveGroup(meeting);
  };
  meeting.addEventListener("saved", solve);
  solve();
}
