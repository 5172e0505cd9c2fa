// Trying another budget on the plan's page. Nothing is saved until the planner keeps it.
import { find, follow, showError } from "./page.js";
import { sendEdits } from "./saving.js";

const SCALES = { k: 1e3, m: 1e6, b: 1e9 };
const A_SUM = /^\$?\s*((?:\d{1,3}(?:,\d{3})+|\d*)(?:\.\d+)?)\s*([kmb]?)$/i;

function numberIn(text) {
  const [, digits, scale] = text.trim().match(A_SUM) ?? [];
  return digits ? digits.replaceAll(",", "") * (SCALES[scale.toLowerCase()] ?? 1) : NaN;
}

const written = (value) => Math.round(value).toLocaleString("en-US");
const sumsIn = (text) => text.split("\n").map(numberIn);
const meanOf = (values) => values.reduce((sum, each) => sum + each) / values.length;
const inALine = (text) => text.replaceAll("\n", "; ");

// Uneven payments all move in proportion. The largest takes up what rounding leaves over.
function withMean(sums, mean) {
  const oldMean = meanOf(sums);
  const moved = sums.map((each) => Math.round(oldMean ? (each * mean) / oldMean : mean));
  const largest = moved.indexOf(Math.max(...moved));
  moved[largest] += (mean - meanOf(moved)) * moved.length;
  return moved;
}

// `onTry` is called with the text of the money to try, or with "" for the plan's own.
export function prepareTrial(dial, onTry) {
  const amount = find("#amount");
  const slider = find("#slider");
  let saved = dial.dataset.saved;
  let tried = saved;
  const savedMean = () => meanOf(sumsIn(saved));
  const onTheSlider = () => (slider.value / 100) * savedMean();

  function show() {
    const mean = meanOf(sumsIn(tried));
    amount.value = Number.isNaN(mean) ? "" : written(mean);
    slider.disabled = !savedMean();
    slider.value = savedMean() ? (100 * mean) / savedMean() : 100;
    slider.ariaValueText = amount.value;
    const inThePlan = saved ? inALine(saved) : "no budget";
    find("#trial p").textContent = `You are trying ${inALine(tried)}. The saved plan and its memo still have ${inThePlan}.`;
    find("#trial").hidden = tried === saved;
    showError(dial, "");
  }

  function tryOut(text) {
    tried = text;
    show();
    onTry(tried === saved ? "" : tried);
  }

  const tryMean = (mean) => tryOut(withMean(sumsIn(saved), mean).map(written).join("\n"));

  async function keep() {
    const field = dial.dataset.field;
    const reply = await sendEdits({ [field]: [saved, tried] });
    if (reply.theirs) return follow({ say: "The money was changed elsewhere, so yours was not kept.", isUrgent: true });
    if (reply.error) return showError(dial, reply.error.message, [amount]);
    saved = reply.saved[field];
    amount.focus();
    tryOut(saved);
  }

  slider.addEventListener("input", () => {
    amount.value = written(onTheSlider());
    slider.ariaValueText = amount.value;
  });
  slider.addEventListener("change", () => tryMean(onTheSlider()));
  amount.addEventListener("change", () => {
    const mean = numberIn(amount.value);
    if (Number.isNaN(mean)) showError(dial, "Write the money in digits, such as 1,500,000 or 1.5M.", [amount]);
    else tryMean(mean);
  });
  find("#keep").onclick = keep;
  find("#drop").onclick = () => {
    amount.focus();
    tryOut(saved);
  };
  show();
}
