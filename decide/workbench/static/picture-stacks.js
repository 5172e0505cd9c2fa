// A column for each year, in which the parts stand on one another. Their totals are written below if there is room.
import { legend, part, placed, ticksUpward } from "./picture-parts.js";

const MOST_COLUMNS_WITH_FIGURES = 10;
const MOST_LABELS = 12;

export function drawStacks(canvas, picture) {
  const keys = [
    ...picture.parts.map((label, number) => [`fill-${number}`, label]),
    ...picture.beside.map((label, number) => [`beside-${number}`, label]),
  ];
  const nodes = picture.columns.map(columnOf);
  const plot = part("div", "plot", ...ticksUpward(picture.axis), part("div", "stacks", ...nodes));
  canvas.append(legend(keys), plot, ...rowsBelow(picture));

  return picture.columns.map((column, place) => ({ label: column.label, figures: column.figures, node: nodes[place] }));
}

function columnOf(column) {
  const stack = part("span", "stack");
  let bottom = 0;
  column.parts.forEach((height, number) => {
    if (height > 0) stack.append(placed(`layer fill-${number}`, { bottom, height }));
    bottom += height;
  });
  stack.append(...column.beside.map((at, number) => placed(`beside beside-${number}`, { bottom: at })));
  return part("div", "column", stack);
}

function rowsBelow({ columns, beside }) {
  const row = (heading, cells) => {
    return part("div", "below", part("span", "heading", heading), ...cells.map((words) => part("span", "", words)));
  };
  const labelEvery = Math.ceil(columns.length / MOST_LABELS);
  const rows = [row("", columns.map((column, place) => (place % labelEvery ? "" : column.label)))];
  if (columns.length > MOST_COLUMNS_WITH_FIGURES) return rows;

  for (const [number, heading] of ["Spent", ...beside].entries()) {
    rows.push(row(heading, columns.map((column) => column.below[number])));
  }
  return rows;
}
