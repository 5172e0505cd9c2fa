// Applications in rank order as bars of dollars. A list that is too long for its box is shown a stretch at a time,
// under a strip that shows the whole of it.
import { legend, part, placed } from "./picture-parts.js";

const LEAST_ROW_HEIGHT = 22;
const TWO_LINES_HEIGHT = 42;
const NAME_ENDING = /\s.{1,12}$/;
const FEWEST_ROWS = 3;
const CHANGES = { enters: "▲ Enters", "drops out": "▼ Drops out", "gets more": "▲ Gets more", "gets less": "▼ Gets less" };

export function drawRequests(canvas, picture, view) {
  const key = legend([["awarded", "Funded"], ["asked", "Asked for, and not funded"]]);
  const list = part("div", "requests");
  canvas.append(key, list);

  let rows = picture.rows;
  const isLong = rows.length > rowsThatFit(list);
  const changed = rows.filter((row) => row.change);
  list.classList.toggle("has-changes", changed.length > 0);
  const strip = part("div", "strip");
  if (isLong) canvas.insertBefore(strip, list);

  const showsChangesOnly = isLong && changed.length > 0 && !view.memory.showsAll;
  if (showsChangesOnly) rows = changed;
  const room = rowsThatFit(list);
  const first = firstInView(view, picture, rows, room);
  const inView = rows.slice(first, first + room);

  list.classList.toggle("is-roomy", (list.clientHeight - LEAST_ROW_HEIGHT) / inView.length >= TWO_LINES_HEIGHT);
  const nodes = new Map(inView.map((row) => [row, rowOf(row)]));
  list.append(...withFundingLine(nodes, picture, showsChangesOnly));

  if (isLong) {
    fillStrip(strip, picture, inView);
    const what = showsChangesOnly ? "that changed" : "in all";
    key.append(part("span", "stretch", `${first + 1} to ${first + inView.length} of ${rows.length} ${what}`));
    if (rows.length > room) key.append(...pagingButtons(view, first, room, rows.length));
    if (changed.length) key.append(buttonForAll(view, showsChangesOnly));
  }

  return rows.map((row, place) => ({
    label: row.label,
    figures: row.figures,
    request: row,
    node: nodes.get(row),
    bringIntoView: () => (view.memory.first = place < first ? place : place - room + 1),
  }));
}

// One row's height is kept for the funding line.
function rowsThatFit(list) {
  return Math.max(FEWEST_ROWS, Math.floor(list.clientHeight / LEAST_ROW_HEIGHT) - 1);
}

// At first, a long list is shown where the money runs out.
function firstInView(view, picture, rows, room) {
  const isWhole = rows === picture.rows;
  if (view.memory.wasWhole !== isWhole) view.memory.first = null;
  view.memory.wasWhole = isWhole;

  const aroundTheLine = isWhole ? (picture.line ?? 0) - Math.floor(room / 2) : 0;
  return Math.max(0, Math.min(view.memory.first ?? aroundTheLine, rows.length - room));
}

function rowOf(row) {
  const bar = part(
    "span",
    "track",
    placed("asked", { width: row.asked }),
    placed("awarded", { width: row.awarded }),
    placed("amount", { left: row.asked }, row.asked ? row.amount : ""),
  );
  const why = part("span", "why", row.brief);
  if (row.change) why.prepend(part("span", "moved", CHANGES[row.change]));

  const node = part("div", "request", part("span", "rank", row.rank), nameOf(row.label), bar, why);
  node.classList.toggle("is-funded", row.awarded > 0);
  node.dataset.change = row.change;
  return node;
}

// A long name loses its middle, because names that begin alike often differ at the end.
function nameOf(label) {
  const ending = label.match(NAME_ENDING)?.[0] ?? "";
  const beginning = label.slice(0, label.length - ending.length);
  return part("span", "name", part("span", "beginning", beginning), part("span", "ending", ending));
}

function withFundingLine(nodes, picture, showsChangesOnly) {
  const rows = [...nodes.keys()];
  const all = [...nodes.values()];
  if (picture.line === null || showsChangesOnly || !rows.length) return all;

  const place = picture.line - (rows[0].rank - 1);
  if (place >= 0 && place <= rows.length) all.splice(place, 0, part("div", "funding-line", part("span", "", picture.line_label)));
  return all;
}

function fillStrip(strip, picture, inView) {
  const count = picture.rows.length;
  for (const row of picture.rows) {
    const classes = row.awarded ? "sliver awarded" : "sliver";
    const shares = { left: (row.rank - 1) / count, width: 0.8 / count, height: Math.max(row.asked, 0.1) };
    strip.append(placed(classes, shares));
  }
  for (const row of inView) strip.append(placed("in-view", { left: (row.rank - 1) / count, width: 1 / count }));
  if (picture.line !== null) strip.append(placed("cut", { left: picture.line / count }));
}

// The keyboard has Page Up and Page Down instead, so these are not among its stops.
function pagingButtons(view, first, room, count) {
  const turn = (words, step, isPossible) => {
    const made = button(view, words, () => {
      view.memory.first = first + step;
      view.chosen = null;
    });
    return Object.assign(made, { tabIndex: -1, disabled: !isPossible });
  };
  return [turn("▲ Higher", -room, first > 0), turn("▼ Lower", room, first + room < count)];
}

function buttonForAll(view, showsChangesOnly) {
  return button(view, showsChangesOnly ? "Show all" : "Show changes", () => (view.memory.showsAll = showsChangesOnly));
}

function button(view, words, act) {
  const made = Object.assign(part("button", "", words), { type: "button" });
  made.addEventListener("click", () => {
    act();
    view.draw();
    view.canvas.focus();
  });
  return made;
}
