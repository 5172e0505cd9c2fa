// Draws a chart's description so that it fills its box. The descriptions come from `reports/_pictures.py`.
//
// Each type of picture has a function that fills the canvas, and returns its marks: the bars or points that can be
// pointed at. A mark has a `label`, its `figures`, and its `node` if it is in view.
import { drawLines } from "./picture-lines.js";
import { part } from "./picture-parts.js";
import { drawRequests } from "./picture-requests.js";
import { drawStacks } from "./picture-stacks.js";
import { drawTornado } from "./picture-tornado.js";

const DRAW = { lines: drawLines, requests: drawRequests, stacks: drawStacks, tornado: drawTornado };
const STEPS = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1, Home: -Infinity, End: Infinity };
const HINT = "Point at the picture, or move through it with the arrow keys, to see its figures.";
const views = new WeakMap();

class View {
  constructor(box) {
    this.title = part("figcaption", "picture-title");
    this.canvas = part("div", "picture-canvas");
    this.readout = part("p", "picture-readout");
    this.table = part("div", "picture-table");
    this.figure = part("figure", "picture", this.title, this.canvas, this.readout, this.table);
    this.marks = [];
    this.chosen = null; // The label of the mark that is in focus. It outlasts a redrawing.
    this.memory = {}; // Whatever else a type of picture keeps between drawings.

    this.canvas.tabIndex = 0;
    this.canvas.setAttribute("role", "group");
    this.readout.setAttribute("aria-live", "polite");
    this.canvas.addEventListener("keydown", (event) => this.onKey(event));
    this.canvas.addEventListener("pointerleave", () => this.describe(this.chosenMark()));
    box.replaceChildren(this.figure);
    new ResizeObserver(() => this.onResize()).observe(this.canvas);
  }

  show(picture, onChoose) {
    this.picture = picture;
    this.onChoose = onChoose;
    this.figure.dataset.type = picture.type;
    this.title.textContent = picture.title;
    this.canvas.setAttribute("aria-label", picture.alt);
    this.table.replaceChildren(...(picture.table ? [tableOf(picture)] : []));
    this.draw();
  }

  draw() {
    const draw = DRAW[this.picture.type];
    this.height = this.canvas.clientHeight;
    this.canvas.replaceChildren(draw ? "" : this.picture.alt);
    this.marks = draw ? draw(this.canvas, this.picture, this) : [];
    for (const mark of this.marks) {
      mark.node?.addEventListener("pointermove", () => this.describe(mark));
      mark.node?.addEventListener("click", () => this.choose(mark));
    }
    this.describe(this.chosenMark());
  }

  onResize() {
    if (this.picture && this.canvas.clientHeight !== this.height) this.draw();
  }

  chosenMark() {
    return this.marks.find((mark) => mark.label === this.chosen);
  }

  describe(mark) {
    for (const each of this.marks) each.node?.classList.toggle("pointed-at", each === mark);
    const words = mark ? [part("strong", "", `${mark.label}.`), ` ${mark.figures}`] : [part("span", "invitation", HINT)];
    const next = part("span", "", ...words);
    if (next.textContent === this.readout.textContent) return;
    this.readout.replaceChildren(next);
    next.classList.toggle("is-long", this.readout.scrollHeight > this.readout.clientHeight);
  }

  moveTo(mark) {
    this.chosen = mark.label;
    if (mark.node) return this.describe(mark);
    mark.bringIntoView();
    this.draw();
  }

  choose(mark) {
    this.moveTo(mark);
    if (mark.request?.forced_as) this.onChoose?.(mark.request);
  }

  onKey(event) {
    if (event.target !== this.canvas || event.altKey || event.ctrlKey || event.metaKey) return;
    const inView = this.marks.filter((mark) => mark.node);
    const steps = { ...STEPS, PageDown: inView.length, PageUp: -inView.length };
    const current = this.chosenMark();

    if (event.key === "Enter" && current) {
      this.choose(current);
    } else if (event.key in steps && inView.length) {
      const step = steps[event.key];
      const isFirstStep = !current && Math.abs(step) === 1;
      const place = this.marks.indexOf(current ?? inView[0]) + (isFirstStep ? 0 : step);
      this.moveTo(this.marks[Math.min(Math.max(place, 0), this.marks.length - 1)]);
    } else {
      return;
    }
    event.preventDefault();
  }
}

function tableOf({ title, table }) {
  const cell = (tag, words, scope) => Object.assign(part(tag, "", words), scope ? { scope } : {});
  const headings = part("tr", "", ...table.headings.map((words) => cell("th", words, "col")));
  const rows = table.rows.map(([first, ...rest]) => {
    return part("tr", "", cell("th", first, "row"), ...rest.map((words) => cell("td", words)));
  });
  return part("table", "", part("caption", "", title), part("thead", "", headings), part("tbody", "", ...rows));
}

// `onChoose` is called with an application when its bar is clicked, or when Enter is pressed on it.
export function drawPicture(box, picture, { onChoose } = {}) {
  if (views.get(box)?.figure.parentNode !== box) views.set(box, new View(box));
  views.get(box).show(picture, onChoose);
}
