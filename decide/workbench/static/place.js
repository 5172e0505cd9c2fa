// Giving the deaths. A file that cannot be read yet stays in the browser, and is sent again with each answer.
import { prepareFiles } from "./actions.js";
import { every, find, follow, here, onFile, showFailure, showParts } from "./page.js";
import { showRemarks } from "./remarks.js";
import { settled } from "./saving.js";
import { job } from "./server.js";

const question = find("#question");
const isAdding = () => Boolean(find("#adding")?.checked);
let pending = null;

// Resolves to whether a question is left open.
async function offer(path, options) {
  await settled();
  const { ask, kept, error, end } = await job(path, options);
  if (kept) return follow();
  showFailure(find("#giving"), error);
  if (end !== "finished") return;
  question.innerHTML = ask ?? "";
  find("h2", question)?.focus();
  return Boolean(ask);
}

function read(options, ask = false) {
  const { file, stored = "" } = pending;
  const query = { file: file?.name ?? "", stored, ask, add: isAdding(), options: JSON.stringify(options) };
  return offer(`${here}/data`, { query, body: file, step: "Reading the file" });
}

function chosen() {
  const options = JSON.parse(find("[data-chosen]", question).dataset.chosen);
  const tableOf = (key) => {
    const pairs = every(`[data-${key}]`, question).map((each) => [each.dataset[key], each.value]);
    return Object.fromEntries(pairs.filter(([, value]) => value));
  };
  for (const each of every("[data-option]", question)) options[each.dataset.option] = each.value.trim() || null;
  return { ...options, columns: tableOf("column"), where: tableOf("where") };
}

function answer({ target }) {
  if (target.matches("[data-dismiss]")) return follow();
  if (!target.matches("[data-again], [data-suggested]")) return;
  const options = chosen();
  for (const [name, value] of Object.entries(JSON.parse(target.dataset.suggested ?? "{}"))) {
    options[name] = typeof value === "object" ? { ...options[name], ...value } : value;
  }
  read(options);
}

const clearDeaths = () => every("[data-part]").forEach((part) => part.replaceChildren());

async function showDeaths() {
  showRemarks();
  if (!find("#as-read")) return;
  await settled();
  clearDeaths();
  const { error, end } = await job(`${here}/deaths`, { step: "Reading the deaths", onEvent: (x) => showParts(x.show) });
  const stopped = end === "canceled" && { message: "Canceled. Load the page again to see the rest." };
  if (end !== "replaced") showFailure(find("#as-read"), error ?? stopped);
  showRemarks();
}

export default function prepare() {
  prepareFiles();
  onFile(find("#data-file"), (file) => {
    pending = { file };
    read({}, find("#choosing").checked);
  });
  for (const each of every("[data-stored]")) {
    each.onclick = () => {
      pending = { stored: each.dataset.stored };
      read({}, true);
    };
  }
  find("#fetch")?.addEventListener("click", () => {
    pending = null;
    offer(`${here}/fetch`, { query: { add: isAdding() }, step: "Asking CDC for its provisional counts" });
  });
  question.addEventListener("click", answer);
  question.addEventListener("change", ({ target }) => {
    if (target.dataset.option === "sheet") read({ sheet: target.value || null }, true);
  });
  document.addEventListener("saved", async () => {
    clearDeaths();
    if (!(pending && question.firstChild) || (await read(chosen(), find("#choosing").checked))) showDeaths();
  });
  showDeaths();
}
