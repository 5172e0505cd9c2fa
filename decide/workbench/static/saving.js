// Saving fields as they change. Each edit says what its field held before, so that none overwrites another unseen.
// Text that is not saved yet is kept as a draft in this tab, and comes back after a reload.
import { about, button, element, every, find, here, notice, showError } from "./page.js";
import { ask } from "./server.js";

const KEY = JSON.stringify([about.folder, about.plan]);
const drafts = JSON.parse(sessionStorage.getItem(KEY) ?? "{}");
const controlsOf = (scope) => every("[data-was]", scope);
const groupOf = (control) => control.closest("[data-group]");
const isEdited = (control) => valueOf(control) !== control.dataset.was;
let queue = Promise.resolve();
let waiting = 0;

export function valueOf(control) {
  if (control.disabled) return "";
  return control.type === "checkbox" ? (control.checked ? "yes" : "no") : control.value;
}

export function setValue(control, text) {
  if (control.type === "checkbox") control.checked = text === "yes";
  else if (!control.disabled) control.value = text;
}

// A draft that belongs to no one field, and that its page restores itself. Null drops it.
export function holdDraft(name, held) {
  if (held) drafts[name] = { held, page: about.page };
  else delete drafts[name];
}

export const heldDraft = (name) => drafts[name]?.held;

export function noteDrafts() {
  for (const control of controlsOf(document)) {
    if (isEdited(control)) drafts[control.name] = { was: control.dataset.was, now: valueOf(control), page: about.page };
    else if (drafts[control.name]?.page === about.page) delete drafts[control.name];
  }
  sessionStorage.setItem(KEY, JSON.stringify(drafts));
  const status = waiting ? "Saving" : Object.keys(drafts).length ? "Not all saved" : "Saved";
  Object.assign(find("#saved"), { textContent: status, className: status === "Not all saved" ? "unsaved" : "" });
}

// One at a time, so that each edit starts from what the last one left.
function inTurn(work) {
  waiting += 1;
  noteDrafts();
  queue = queue.then(work).finally(() => {
    waiting -= 1;
    noteDrafts();
  });
  return queue;
}

// One save may lead to another, and this waits for them all.
export async function settled() {
  while (waiting) await queue;
}

async function send(edits) {
  const reply = await ask(`${here}/fields`, { body: edits });
  if (reply.saved) {
    if (reply.before !== about.version) changedElsewhere();
    about.version = reply.version;
    if (reply.say) notice("said", reply.say);
    if (reply.dropped) document.dispatchEvent(new CustomEvent("dropped", { detail: reply.dropped }));
    showUntypedChanges(reply.also);
  }
  return reply;
}

// A save can change fields in which nothing was typed. Those on this page must not go on showing their old text.
function showUntypedChanges(changes) {
  for (const control of controlsOf(document).filter((each) => !isEdited(each))) {
    const [was, now] = changes[control.name] ?? [];
    if (was !== control.dataset.was) continue;
    setValue(control, now);
    control.dataset.was = now;
  }
}

// For a change that is not the text of a field, such as adding a program.
export function sendEdits(edits) {
  return inTurn(async () => {
    const reply = await send(edits);
    if (reply.saved) showUntypedChanges(edits);
    return reply;
  });
}

// Resolves to whether everything in `scope` is saved.
export function saveGroup(scope) {
  return inTurn(async () => {
    const edited = controlsOf(scope).filter(isEdited);
    const edits = Object.fromEntries(edited.map((each) => [each.name, [each.dataset.was, valueOf(each)]]));
    const sent = Object.fromEntries(edited.map((each) => [each.name, valueOf(each)]));
    const { saved, also, dropped, theirs, error } = edited.length ? await send(edits) : {};
    const group = edited.length ? groupOf(edited[0]) : scope;
    if (theirs) offerBoth(group, edited.filter((each) => each.name in theirs), theirs);
    else showError(group, error?.message, edited);
    if (error) group.dispatchEvent(new CustomEvent("refused", { detail: { error, sent } }));
    for (const control of saved ? edited : []) {
      if (valueOf(control) === sent[control.name]) setValue(control, saved[control.name]);
      control.dataset.was = saved[control.name];
    }
    if (saved) afterSaving(group, { sent, saved, also, dropped });
    return !theirs && !error;
  });
}

// An entry that was refused may be right now that another has changed.
function afterSaving(group, detail) {
  if (group.hasAttribute("data-reloads")) {
    if (detail.dropped) sessionStorage.setItem("undo", JSON.stringify(detail.dropped));
    settled().then(() => location.reload());
  }
  group.dispatchEvent(new CustomEvent("saved", { bubbles: true, detail }));
  for (const other of new Set(every("[aria-invalid]").map(groupOf))) if (other && other !== group) saveGroup(other);
}

function offerBoth(group, controls, theirs) {
  const settle = (isMine) => () => {
    for (const control of controls) {
      control.dataset.was = theirs[control.name];
      if (!isMine) setValue(control, theirs[control.name]);
    }
    noteDrafts();
    if (isMine) saveGroup(group);
    else location.reload();
  };
  const texts = controls.filter((each) => each.name !== "applications").map((each) => `"${theirs[each.name]}"`);
  const words = `This was changed elsewhere${texts.length ? `, to ${texts.join(", ")}` : ""}, so yours is not saved yet.`;
  showError(group, words, [], button("Use theirs", settle(false)), button("Replace it with mine", settle(true)));
}

function changedElsewhere() {
  notice("changed", "This plan was changed in another tab or program.", button("Show it as it is now", () => location.reload()));
}

async function checkVersion() {
  if (waiting || document.hidden) return;
  const known = about.version;
  const { version, error } = await ask(`${here}/version`, { method: "GET" });
  if (error?.isStopped) return;
  notice("trouble", error && (error.full ?? error.message));
  if (version && !waiting && known === about.version && version !== known) changedElsewhere();
}

function restoreDrafts() {
  const groups = new Set();
  for (const [name, draft] of Object.entries(drafts)) {
    if (draft.page !== about.page || draft.held) continue;
    const control = controlsOf(document).find((each) => each.name === name);
    delete drafts[name];
    if (!control || draft.now === control.dataset.was) continue;
    control.dataset.was = draft.was;
    setValue(control, draft.now);
    groups.add(groupOf(control));
  }
  const elsewhere = Object.values(drafts).find((draft) => draft.page !== about.page);
  const step = find(`a[data-step="${elsewhere?.page}"]`);
  const link = step && element("a", `Go to "${find(".label", step).textContent}"`, { href: step.href });
  if (link) notice("drafts", "Something that you entered could not be saved, so the plan does not use it.", link);
  return groups;
}

// `prepare` sets the page up, once its fields hold any drafts.
export function startSaving(prepare) {
  const groups = restoreDrafts();
  prepare();
  groups.forEach(saveGroup);
  noteDrafts();
  document.addEventListener("input", noteDrafts);
  document.addEventListener("change", ({ target }) => target.matches("[data-was]") && saveGroup(groupOf(target)));
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]:not([download])");
    if (!link || !waiting || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    settled().then(() => location.assign(link.href));
  });
  document.addEventListener("rejoined", () => new Set(every("[data-was][aria-invalid]").map(groupOf)).forEach(saveGroup));
  window.addEventListener("focus", checkVersion);
  setInterval(checkVersion, 5000);
}
