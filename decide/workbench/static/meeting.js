// The meeting view. A what-if is sent with each request, and reaches the saved plan only through "Keep this plan".
import { Controls } from "./meeting-controls.js";
import { editsBetween, Steps, withTexts } from "./meeting-history.js";
import { Stage } from "./meeting-stage.js";
import { button, element, every, find, here, notice } from "./page.js";
import { sendEdits } from "./saving.js";
import { job } from "./server.js";

const room = find("#room");
const questions = every("[data-question]");
const steps = new Steps(JSON.parse(room.dataset.saved));
const controls = new Controls(steps, (tried) => take({ tried }));
const stage = new Stage((request) => controls.reverse(request.forced_as));
let current = null; // The server's view of the step that the meeting is at, once it has come.
let onAnswer = null; // What a button that was pressed before then is waiting to do.
let isWriting = false;

function take(change) {
  if (isWriting) return controls.showTried();
  steps.add(change);
  solve();
}

async function solve() {
  const { tried, pinned } = steps.now;
  current = null;
  onAnswer = null;
  showTrouble("");
  controls.showTried();
  stage.setState("solving");
  showButtons();

  const body = { tried, pinned, saved: steps.saved };
  const { error, end } = await job(`${here}/meeting`, { body, step: "Working", onEvent: show });
  if (end === "replaced" || current?.is_whole) return;

  const again = button("Try again", solve);
  if (current) {
    stage.setState("unfinished");
    showTrouble(error ? error.message : "The pictures for questions 3 and 5 were canceled.", again);
  } else if (error) {
    stage.setState("refused");
    const canBeUndone = steps.canUndo && !error.isStopped;
    showTrouble(error.message, canBeUndone ? button("Undo this", undo) : again);
    if (!stage.latest && !error.isStopped) showThePinnedPlanMeanwhile(pinned);
  } else {
    stage.setState("canceled");
    showTrouble("The last change was canceled before it was worked out.", again);
  }
  showButtons();
}

// After a reload, an impossible what-if has no earlier picture to leave on the screen.
function showThePinnedPlanMeanwhile(pinned) {
  const onEvent = ({ view }) => {
    if (!view) return;
    controls.showApplications(view.applications);
    stage.show(view);
    stage.setState("refused");
  };
  job(`${here}/meeting`, { body: { tried: pinned, pinned, saved: steps.saved }, step: "Working", onEvent });
}

function show({ view }) {
  if (!view) return;
  current = view;
  controls.showMoney(view.money);
  controls.showApplications(view.applications);
  find("#pinned").textContent = `Pinned: ${view.pinned}`;
  find("#whose").textContent = view.keeping.length ? "A what-if, not saved" : "This is the saved plan";
  find("#whose").classList.toggle("unsaved", view.keeping.length > 0);
  showButtons();
  stage.show(view);
  const waiting = onAnswer;
  onAnswer = null;
  waiting?.();
}

function showTrouble(words, remedy) {
  const trouble = find("#trouble");
  if (trouble.contains(document.activeElement)) find("#undo").focus();
  trouble.replaceChildren();
  if (words) trouble.append(element("p", words, { tabIndex: 0 }), remedy);
}

// A button that is disabled would lose the focus, so these only say that they are.
function showButtons() {
  const isSolving = room.dataset.state === "solving";
  const isOffered = {
    undo: steps.canUndo,
    redo: Boolean(steps.next),
    pin: current ? !current.is_pinned : isSolving,
    keep: current ? current.keeping.length > 0 : isSolving,
  };
  for (const [id, isOn] of Object.entries(isOffered)) {
    find(`#${id}`).setAttribute("aria-disabled", !isOn);
  }
}

// Resolves to whether the edits were saved. They are not if one of their fields was changed elsewhere.
async function write(edits) {
  isWriting = true;
  const { saved, theirs, error } = await sendEdits(edits);
  isWriting = false;
  if (saved) {
    steps.saved = withTexts(steps.saved, saved);
  } else if (theirs) {
    const words = "The saved plan was changed in another tab or program, so nothing was overwritten.";
    showTrouble(words, button("Show it as it is now", () => location.reload()));
  } else {
    showTrouble(error.message, "");
  }
  return Boolean(saved);
}

function offerToKeep() {
  const kept = editsBetween(steps.saved, current.fields);
  find("#keeping ul").replaceChildren(...current.keeping.map((sentence) => element("li", sentence)));
  find("#overwrite").onclick = async () => {
    if (await write(kept)) take({ kept });
  };
  find("#keeping").showModal();
}

function reversed(edits) {
  const entries = Object.entries(edits).map(([field, [was, now]]) => [field, [now, was]]);
  return Object.fromEntries(entries);
}

async function undo() {
  if (!steps.canUndo || isWriting) return;
  const { kept } = steps.now;
  if (kept && !(await write(reversed(kept)))) return;
  steps.move(-1);
  solve();
}

async function redo() {
  if (!steps.next || isWriting) return;
  const { kept } = steps.next;
  if (kept && !(await write(kept))) return;
  steps.move(1);
  solve();
}

function ask(index) {
  steps.question = index;
  steps.remember();
  stage.ask(index);
}

function onKey(event) {
  if (event.altKey || find("dialog[open]")) return;
  const key = event.key.toLowerCase();
  if (event.ctrlKey || event.metaKey) {
    if (controls.isTyping || (key !== "z" && key !== "y")) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) redo();
    else undo();
  } else if (questions[key - 1] && event.target.type !== "text") {
    event.preventDefault();
    ask(key - 1);
  }
}

function onPress(selector, act) {
  const control = find(selector);
  control.onclick = () => control.getAttribute("aria-disabled") !== "true" && act();
}

// Pressing a button may be what ends an entry. It then acts once that entry's plan is known.
function onPressForThePlan(selector, act) {
  onPress(selector, () => {
    if (current) act();
    else onAnswer = find(selector).onclick;
  });
}

export default function prepare() {
  questions.forEach((question, index) => (question.onclick = () => ask(index)));
  onPress("#undo", undo);
  onPress("#redo", redo);
  onPressForThePlan("#pin", () => take({ pinned: steps.now.tried }));
  onPressForThePlan("#keep", offerToKeep);
  onPress("#read-cautions", () => find("#all-cautions").showModal());
  document.addEventListener("keydown", onKey);
  for (const dialog of every("dialog")) {
    // Escape closes the dialog, and should not also cancel the work behind it.
    dialog.addEventListener("keydown", (event) => event.stopPropagation());
  }
  new ResizeObserver(() => stage.draw()).observe(find("#pictures"));

  if (steps.wasOvertaken) {
    const words = "The saved plan has changed, and is shown as it is now. Undo brings back what you were trying.";
    notice("overtaken", words, button("Close", () => notice("overtaken", "")));
  }
  controls.showMoney(Number(room.dataset.money));
  ask(steps.question);
  solve();
}
