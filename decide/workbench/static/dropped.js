// A file that is given on the first page goes where its content says. Until then it stays in the browser.
import { act } from "./actions.js";
import { about, every, find, follow, onFile, onSubmit, showError } from "./page.js";
import { chosenIn, onAnswer, showQuestion } from "./question.js";
import { job } from "./server.js";

const ROUTES = { list: "round", inputs: "open" };
const sortCard = find("#which-sort");
const placeCard = find("#which-place");
const placeForm = find("form", placeCard);
const question = find("#question");
let file = null;
let zone = null; // The card that the file was given to, in which any error is shown.

function putAway() {
  sortCard.hidden = true;
  placeCard.hidden = true;
  showQuestion(question, null);
  showError(placeForm, "");
  for (const each of every("#round, #opening")) showError(each, "");
}

function unfold(card, toFocus) {
  find("[data-file-name]", card).textContent = file.name;
  card.hidden = false;
  toFocus.focus();
}

async function take(given, givenTo) {
  putAway();
  file = given;
  zone = givenTo;
  const options = { query: { file: file.name }, body: file, step: "Reading the file" };
  const { sort, place, may_be_a_list: mayBeAList, error } = await job(`${about.base}/dropped`, options);
  if (error) {
    showError(zone, error.full ?? error.message);
    zone.scrollIntoView({ block: "nearest" });
  } else if (sort === "table" && mayBeAList && zone.id === "round") send("list");
  else if (sort === "table") unfold(sortCard, find("h2", sortCard));
  else if (sort) send(sort, place);
}

function send(sort, placeInTheFile = "") {
  sortCard.hidden = true;
  if (sort in ROUTES) return act(zone, `${about.base}/${ROUTES[sort]}`, { query: { file: file.name }, body: file });
  placeForm.place.value = placeInTheFile || find("#place").value;
  unfold(placeCard, placeForm.place);
  if (placeInTheFile) startFromData({});
}

// No plan is made until the file can be read for the place.
async function startFromData(options, ask = false) {
  const { place, whole } = placeForm;
  const query = { file: file.name, place: place.value, whole: whole.checked, ask, options: JSON.stringify(options) };
  const reply = await job(`${about.base}/from/data`, { query, body: file, step: "Reading the file" });
  if (reply.open) return follow(reply);
  if (reply.end === "replaced" || reply.end === "canceled") return;
  showError(placeForm, reply.error?.message, [place]);
  showQuestion(question, reply.ask);
}

export function prepareDrops() {
  onFile(find("#round-file"), (given) => take(given, find("#round")));
  onFile(find("#problem-file"), (given) => take(given, find("#opening")));
  document.addEventListener("drop", ({ target, dataTransfer }) => {
    const [given] = dataTransfer.files;
    if (given && !target.closest(".drop")) take(given, target.closest("#round") ?? find("#opening"));
  });

  for (const each of every("[data-sort]")) each.onclick = () => send(each.dataset.sort);
  for (const each of every("[data-leave]")) each.onclick = putAway;
  onSubmit(placeForm, () => startFromData(question.firstChild ? chosenIn(question) : {}));
  // A population that was typed for one place is not that of another.
  placeForm.place.addEventListener("input", () => every("[data-option=population]", question).forEach((each) => (each.value = "")));
  onAnswer(question, { read: startFromData, dismiss: putAway });
}
