// A bar for each input, from the result at its low end to the result at its high end.
import { legend, part, placed, ticksAcross } from "./picture-parts.js";

export function drawTornado(canvas, picture) {
  const keys = [["fill-0", "If it is low"], ["fill-1", "If it is high"]];
  const hasTurns = picture.rows.some((row) => row.turns.length);
  keys.push(hasTurns ? ["turn", "Here the advice would change"] : ["none", "No change of advice was found"]);

  const nodes = picture.rows.map((row) => rowOf(row, picture.center.at));
  const center = placed("center", { left: picture.center.at }, part("span", "", picture.center.words));
  const scale = part("div", "scale", ...ticksAcross(picture.axis), center);
  canvas.append(legend(keys), part("div", "swings", scale, ...nodes), part("div", "axis-label", picture.axis.label));

  return picture.rows.map((row, place) => ({ label: row.label, figures: row.figures, node: nodes[place] }));
}

function rowOf(row, center) {
  const bar = (end, classes) => placed(`layer ${classes}`, { left: Math.min(end.at, center), width: Math.abs(end.at - center) });
  const bars = [bar(row.low, "fill-0"), bar(row.high, "fill-1")];
  // If both ends lie on one side, the shorter bar must be drawn over the longer.
  if (Math.abs(row.high.at - center) > Math.abs(row.low.at - center)) bars.reverse();

  const [left, right] = row.low.at <= row.high.at ? [row.low, row.high] : [row.high, row.low];
  const track = part(
    "span",
    "track",
    ...bars,
    placed("end before", { left: Math.min(left.at, center, ...row.turns) }, left.words),
    placed("end after", { left: Math.max(right.at, center, ...row.turns) }, right.words),
    ...row.turns.map((at) => placed("turn", { left: at })),
  );
  return part("div", "swing", part("span", "name", row.label), track);
}
