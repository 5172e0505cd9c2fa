// The steps that a meeting has taken, which this tab remembers across a reload.
//
// A step has the plan that is `tried` and the one that is `pinned`. Each is a what-if: the `fields` that a meeting may
// change, and any `money` to which their sums are scaled. A step that overwrote the saved plan has the edits as `kept`.
import { about } from "./page.js";

const KEY = JSON.stringify(["meeting", about.folder, about.plan]);
const MOST_STEPS = 200;

// The edits that turn some fields into others, in the form that the server takes.
export function editsBetween(before, now) {
  const edits = {};
  for (const field of Object.keys({ ...before, ...now })) {
    if (before[field] !== now[field]) edits[field] = [before[field] ?? "", now[field] ?? ""];
  }
  return edits;
}

export const areSame = (before, now) => Object.keys(editsBetween(before, now)).length === 0;

// An empty text removes its field.
export function withTexts(fields, texts) {
  const entries = Object.entries({ ...fields, ...texts });
  return Object.fromEntries(entries.filter(([, text]) => text));
}

export class Steps {
  // If the saved plan is not as this tab left it, the meeting goes on from the new one, and Undo leads back.
  constructor(saved) {
    const remembered = JSON.parse(sessionStorage.getItem(KEY));
    this.steps = remembered?.steps ?? [];
    this.at = remembered?.at ?? -1;
    this.question = remembered?.question ?? 0;
    this.saved = saved;
    this.wasOvertaken = false;
    if (remembered && areSame(remembered.saved, saved)) return;

    this.wasOvertaken = this.steps.length > 1;
    if (!this.wasOvertaken) this.at = -1;
    for (const step of this.steps) delete step.kept; // What they wrote may have been overwritten since.
    const asSaved = { fields: saved, money: "" };
    this.add({ tried: asSaved, pinned: asSaved });
  }

  get now() {
    return this.steps[this.at];
  }

  get next() {
    return this.steps[this.at + 1];
  }

  get canUndo() {
    return this.at > 0;
  }

  // Whatever the change leaves out stays as it is now. Steps that were undone are forgotten.
  add(change) {
    const step = { tried: this.now?.tried, pinned: this.now?.pinned, ...change };
    this.steps = [...this.steps.slice(0, this.at + 1), step].slice(-MOST_STEPS);
    this.at = this.steps.length - 1;
    this.remember();
  }

  move(by) {
    this.at += by;
    this.remember();
  }

  remember() {
    const { steps, at, question, saved } = this;
    try {
      sessionStorage.setItem(KEY, JSON.stringify({ steps, at, question, saved }));
    } catch {
      sessionStorage.removeItem(KEY); // The storage is full. The meeting goes on, but would not survive a reload.
    }
  }
}
