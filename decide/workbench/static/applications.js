// The table of applications. What can be used of it is saved as one hidden field.
// A cell that is refused is held back, with its reason, and the saved table keeps what that cell had before.
import { button, element, every, find, notice, showError } from "./page.js";
import { heldDraft, holdDraft, noteDrafts, saveGroup, sendEdits, setValue, valueOf } from "./saving.js";

const [NAME, PROGRAM, AMOUNT, SERVES] = [0, 1, 2, 3];
const HELD = "held applications";
const table = find("table.applications");
const field = find("[name=applications]");
const group = field?.closest("[data-group]");
const rows = [];
// For each text that the field has had since the last save: the rows that it holds, and what was typed in them.
const snapshots = new Map();

const numberIn = (savedText) => Number(savedText.replaceAll(",", ""));

class Row {
  constructor(saved) {
    this.body = find("#application-table template").content.firstElementChild.cloneNode(true);
    this.cells = every("input, select", this.body);
    // Its cells as the file has them, or null if it is not in the file.
    this.saved = saved;
    this.heldColumns = new Set();
    // Once the number served has followed the amount: the planner's `own` cells, and the number now `served`.
    this.scaling = null;
    saved?.forEach((text, column) => this.set(column, text));
    // What was typed when it was saved, such as "50k" for "50,000".
    this.accepted = this.typed;
    find("[data-removing]", this.body).onclick = () => remove(this);
  }

  get typed() {
    return this.cells.map(valueOf);
  }

  get isFilled() {
    return this.typed.some((text) => !["", "no"].includes(text.trim()));
  }

  // The columns that differ from the file, and are not held back yet.
  get offeredColumns() {
    const isOffered = (column) => this.typed[column] !== this.accepted[column] && !this.heldColumns.has(column);
    return [...this.cells.keys()].filter(isOffered);
  }

  // A new row stays out of the file until all of it can be used.
  get isToBeSaved() {
    return Boolean(this.saved) || (this.isFilled && !this.heldColumns.size);
  }

  get toSave() {
    const offered = this.offeredColumns;
    return this.typed.map((text, column) => (this.saved && !offered.includes(column) ? this.saved[column] : text));
  }

  set(column, text) {
    const cell = this.cells[column];
    const isAnotherProgram = column === PROGRAM && ![...cell.options].some((option) => option.value === text);
    if (isAnotherProgram) cell.append(element("option", `${text} (not scored)`, { value: text }));
    setValue(cell, text);
  }

  hold(columns, message) {
    for (const column of columns) this.heldColumns.add(column);
    const reason = message.replace(/\b(in )?row \d+/i, (_, within) => (within ? "In this row" : "This row"));
    const meanwhile = this.saved ? "Until then, the plan keeps what was there before." : "Until then, it is left out.";
    const faulty = [...this.heldColumns].map((column) => this.cells[column]);
    showError(this.body, `${reason} ${meanwhile}`, faulty);
  }

  release() {
    this.heldColumns.clear();
    showError(this.body, "");
  }

  // Shows the cells as they were understood. One in which the planner has typed since `typed` is left alone.
  markSaved(saved, sent, typed) {
    const before = this.saved;
    this.saved = saved;
    for (const [column, cell] of this.cells.entries()) {
      if (this.heldColumns.has(column)) continue;
      const isBeingTypedIn = cell === document.activeElement && sent[column] !== before?.[column];
      const mayBeRewritten = cell.type === "text" && cell.value === typed[column] && !isBeingTypedIn;
      this.accepted[column] = mayBeRewritten ? saved[column] : typed[column];
      if (!mayBeRewritten || cell.value === saved[column]) continue;
      cell.value = saved[column];
      if (cell === document.activeElement) cell.select();
    }
    const wasScaled = before && sent[SERVES] === before[SERVES] && saved[SERVES] !== before[SERVES];
    if (wasScaled) this.explainScaling(before);
    else if (saved[SERVES] !== this.scaling?.served) this.endScaling();
  }

  // Each new amount is measured against the planner's own figures, so that rounding does not build up.
  explainScaling(before) {
    const own = this.scaling?.own ?? before;
    const exact = (numberIn(own[SERVES]) * numberIn(this.saved[AMOUNT])) / numberIn(own[AMOUNT]);
    const served = Math.max(Math.round(exact), 1).toLocaleString("en-US");
    const isUntouched = this.typed[SERVES] === this.saved[SERVES];
    this.scaling = { own, served };
    if (isUntouched && served !== this.saved[SERVES]) {
      this.set(SERVES, served);
      save();
    }
    const keep = () => {
      this.set(SERVES, own[SERVES]);
      this.cells[SERVES].focus();
      this.endScaling();
      save();
    };
    const accept = () => {
      this.cells[SERVES].focus();
      find(".scaled", this.body).replaceChildren();
    };
    const isLower = numberIn(served) < numberIn(own[SERVES]);
    const question = `At this amount, does it serve ${isLower ? "fewer" : "more"}, or the same? `;
    const meanwhile = `The plan now uses ${served}: "Serves" went from ${own[SERVES]} to ${served}, in proportion. `;
    const answers = [button(`It still serves ${own[SERVES]}`, keep), " ", button(`It serves ${served}`, accept)];
    const parts = served === own[SERVES] ? [] : [element("strong", question), meanwhile, ...answers];
    find(".scaled", this.body).replaceChildren(...parts);
  }

  endScaling() {
    this.scaling = null;
    find(".scaled", this.body).replaceChildren();
  }
}

function numberTheRows() {
  for (const [index, row] of rows.entries()) {
    for (const cell of row.cells) cell.ariaLabel = `${cell.parentNode.dataset.label}, row ${index + 1}`;
    find("[data-removing]", row.body).ariaLabel = `Remove row ${index + 1}`;
  }
}

function insert(row, index = rows.length) {
  table.insertBefore(row.body, rows[index]?.body ?? null);
  rows.splice(index, 0, row);
  numberTheRows();
  return row;
}

// Puts what can be saved in the field, and keeps the rest as a draft.
function collect() {
  const included = rows.filter((row) => row.isToBeSaved);
  field.value = included.length ? JSON.stringify(included.map((row) => row.toSave)) : "";
  snapshots.set(field.value, included.map((row) => ({ row, typed: row.typed })));

  const held = rows.filter((row) => row.heldColumns.size);
  const drafts = held.map((row) => ({ name: row.saved?.[NAME], typed: row.typed, columns: [...row.heldColumns] }));
  holdDraft(HELD, drafts.length ? drafts : null);
  noteDrafts();
}

function save() {
  collect();
  return saveGroup(group);
}

// The fault may be laid on a cell that was not edited, as when an earlier row takes this row's name.
function holdBack({ error, sent }) {
  const blamed = snapshots.get(sent.applications)?.[error.row];
  if (!blamed) return;
  const wasTypedInSince = String(blamed.typed) !== String(blamed.row.typed);
  if (wasTypedInSince) return showError(group, "");

  const hasEdits = (row) => row.isToBeSaved && (!row.saved || row.offeredColumns.length > 0);
  const row = hasEdits(blamed.row) ? blamed.row : rows.findLast(hasEdits);
  if (!row) return;
  const isTheCell = row === blamed.row && (!row.saved || row.offeredColumns.includes(error.column));
  row.hold(isTheCell ? [error.column] : row.offeredColumns, error.message);
  showError(group, "");
  save();
}

function markSaved({ sent, saved }) {
  const sentRows = JSON.parse(sent.applications || "[]");
  const savedRows = JSON.parse(saved.applications || "[]");
  const snapshot = snapshots.get(sent.applications);
  snapshots.clear();
  for (const [index, { row, typed }] of snapshot.entries()) row.markSaved(savedRows[index], sentRows[index], typed);
  collect();
}

// Removing a row also releases it if it was forced, and removing the last lets money go to any program.
async function remove(row) {
  const index = rows.indexOf(row);
  rows.splice(index, 1);
  find("#add-application").focus({ preventScroll: true });
  row.body.remove();
  numberTheRows();
  if (!row.isFilled) return save();

  const wentWithIt = {};
  const note = ({ detail }) => Object.assign(wentWithIt, detail.also);
  group.addEventListener("saved", note);
  await save();
  group.removeEventListener("saved", note);

  const key = `removed-${crypto.randomUUID()}`;
  const undo = async () => {
    notice(key, "");
    row.saved = null;
    row.release();
    insert(row, Math.min(index, rows.length)).cells[NAME].focus();
    const edits = Object.entries(wentWithIt).map(([name, [was, now]]) => [name, [now, was]]);
    if ((await save()) && edits.length) sendEdits(Object.fromEntries(edits));
  };
  const dismiss = button("Dismiss", () => notice(key, ""));
  notice(key, `"${row.typed[NAME]}" was removed.`, button("Undo", undo), dismiss);
}

// The field holds a draft if the page was left before it could be saved.
function restoreRows() {
  const inTheFile = JSON.parse(field.dataset.was || "[]");
  for (const texts of JSON.parse(field.value || "[]")) {
    const saved = inTheFile.find((cells) => cells[NAME] === texts[NAME]);
    const row = insert(new Row(saved ?? null));
    texts.forEach((text, column) => row.set(column, text));
  }
  for (const { name, typed, columns } of heldDraft(HELD) ?? []) {
    const row = rows.find((each) => name && each.saved?.[NAME] === name) ?? insert(new Row(null));
    for (const column of row.saved ? columns : typed.keys()) row.set(column, typed[column]);
  }
}

// Returns a function that saves the table, and resolves to whether that could be done.
export function prepareApplications() {
  const rowOf = (cell) => rows.find((row) => row.body.contains(cell));
  restoreRows();
  find("#add-application").onclick = () => insert(new Row(null)).cells[NAME].focus();
  table.addEventListener("input", ({ target }) => {
    rowOf(target).release();
    collect();
  });
  // A new row is not judged until it has a name and an amount, or is left.
  table.addEventListener("change", ({ target }) => {
    const row = rowOf(target);
    if (row?.saved || (row?.typed[NAME] && row.typed[AMOUNT])) save();
  });
  table.addEventListener("focusout", ({ target, relatedTarget }) => {
    const isLeft = !target.closest("tbody").contains(relatedTarget);
    if (isLeft && rowOf(target) && field.value !== field.dataset.was) save();
  });
  group.addEventListener("refused", ({ detail }) => holdBack(detail));
  group.addEventListener("saved", ({ detail }) => markSaved(detail));
  save();
  return save;
}
