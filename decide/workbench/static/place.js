// Giving the deaths. A file that cannot be read yet stays in the browser, and is sent again with each answer.
import { prepareFiles } from "./actions.js";
import { every, find, follow, here, onFile, showFailure, showParts } from "./page.js";
import { chosenIn, onAnswer, showQuestion } from "./question.js";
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
  showQuestion(question, ask);
  return Boolean(ask);
}

function read(options, ask = false) {
  const { file, stored = "" } = pending;
  const query = { file: file?.name ?? "", stored, ask, add: isAdding(), options: JSON.stringify(options) };
  return offer(`${here}/data`, { query, body: file, step: "Reading the file" });
}

const clearDeaths = () => every("[data-part]").forEach((part) => part.replaceChildren());

async function showDeaths() {
  showRemarks();
  if (!find("#as-read")) return;
  await settled();
  clearDeaths();
  const options = { step: "Reading the deaths", onEvent: (event) => showParts(event.show) };
  const { error, end, lacks_population: lacksPopulation } = await job(`${here}/deaths`, options);
  const readAgain = find("[data-stored]");
  if (lacksPopulation && readAgain && end === "finished") return question.firstChild || readAgain.click();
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
  onAnswer(question, { read, dismiss: follow });
  document.addEventListener("saved", async () => {
    clearDeaths();
    if (!(pending && question.firstChild) || (await read(chosenIn(question), find("#choosing").checked))) showDeaths();
  });
  showDeaths();
}
