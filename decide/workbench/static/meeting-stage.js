// What the room looks at: one question's answer and pictures, the key figures, and the cautions.
import { element, every, find } from "./page.js";
import { drawPicture } from "./pictures.js";

const WHY_STALE = {
  solving: "From before the last change. Updating…",
  planned: "From before the last change. Updating…",
  unfinished: "From before the last change.",
  refused: "This is the last plan that could be made.",
  canceled: "From before the last change.",
};
const MOMENT = 500; // The milliseconds in which most changes are answered.
const room = find("#room");
const questions = every("[data-question]");
const frames = every("#pictures .frame");
const drawn = new Map(); // Each frame's picture as JSON, so that one which has not changed is left alone.

const chartsOf = (question) => question.dataset.charts.split(" ");
const isSlow = (question) => "slow" in question.dataset;

export class Stage {
  constructor(onChoose) {
    this.onChoose = onChoose;
    this.question = questions[0];
    this.latest = null;
    this.latestWhole = null;
    this.timer = null;
  }

  ask(index) {
    this.question = questions[index];
    for (const question of questions) {
      question.setAttribute("aria-current", question === this.question);
    }
    this.draw();
  }

  // The state is "solving", then "planned" once the quick pictures are right, and "solved" once all of them are.
  // Work that ends early leaves "refused" or "canceled", or "unfinished" if only the slow pictures are missing.
  setState(state) {
    room.dataset.state = state;
    if (state === "solving") {
      clearTimeout(this.timer);
      document.body.classList.add("just-changed");
      this.timer = setTimeout(() => document.body.classList.remove("just-changed"), MOMENT);
    }
    this.draw();
  }

  show(view) {
    this.latest = view;
    if (view.is_whole) this.latestWhole = view;
    showStanding(view.standing);
    showFigures(view.figures);
    find("#small-print").textContent = view.small_print;
    showCautions(view.cautions);
    this.setState(view.is_whole ? "solved" : "planned");
  }

  draw() {
    const { state } = room.dataset;
    const view = isSlow(this.question) ? this.latestWhole : this.latest;
    const isPlanned = state === "planned" || state === "unfinished";
    const isFresh = state === "solved" || (isPlanned && !isSlow(this.question));
    const isWorking = state === "solving" || state === "planned";

    const lacking = isWorking ? "Working this out…" : "There is no answer to show yet.";
    const name = this.question.dataset.question;
    showAnswer(view?.answers[name] ?? lacking, view?.remarks[name] ?? "");

    const isStale = Boolean(view) && !isFresh;
    find("#stage").classList.toggle("stale", isStale);
    find("#stale").hidden = !isStale;
    find("#stale").textContent = WHY_STALE[state] ?? "";

    const pictures = chartsOf(this.question).map((name) => view?.pictures[name]);
    this.drawPictures(pictures.filter(Boolean));
  }

  // Both frames take their size before either is drawn in.
  drawPictures(pictures) {
    frames.forEach((frame, index) => (frame.hidden = index >= pictures.length));
    pictures.forEach((picture, index) => {
      const frame = frames[index];
      const content = JSON.stringify([picture, frame.clientWidth]);
      if (drawn.get(frame) === content) return;
      drawn.set(frame, content);
      drawPicture(frame, picture, { onChoose: this.onChoose });
    });
  }
}

// An answer that has not changed is left alone, or a screen reader would say it again.
function showAnswer(sentence, remark) {
  const answer = find("#answer");
  if (answer.textContent === `${sentence} ${remark}`) return;
  answer.replaceChildren(sentence, " ", element("span", remark, { className: "remark" }));
}

function showStanding(standing) {
  find("#standing").hidden = !standing;
  find("#standing strong").textContent = standing ? `${standing.label}.` : "";
  find("#standing span").textContent = standing?.words ?? "";
}

function showFigures(figures) {
  const groups = figures.map(({ name, label, figure, note, change }) => {
    const value = element("dd", "");
    value.append(element("strong", figure), " ", element("span", note));
    const difference = element("dd", change, { className: "difference" });
    difference.classList.toggle("changed", /^[▲▼]/.test(change));
    const group = element("div", "", { id: `figure-${name}` });
    group.append(element("dt", label), value, difference);
    return group;
  });
  find("#figures").replaceChildren(...groups);
}

function showCautions(cautions) {
  find("#cautions").hidden = cautions.length === 0;
  find("#read-cautions").textContent = cautions.length === 1 ? "1 caution: read it" : `${cautions.length} cautions: read all`;
  for (const list of every("#cautions ul, #all-cautions ul")) {
    list.replaceChildren(...cautions.map((caution) => element("li", caution)));
  }
  fitCautions();
}

// The gravest cautions stand beside the controls, as many as fit whole. The button above them opens them all.
function fitCautions() {
  const list = find("#cautions ul");
  const items = every("li", list);
  for (const item of items) item.hidden = false;
  const { bottom } = list.getBoundingClientRect();
  const tooLow = items.filter((item) => item.getBoundingClientRect().bottom > bottom + 1);
  for (const item of tooLow) item.hidden = true;
}

new ResizeObserver(fitCautions).observe(find("#cautions"));
