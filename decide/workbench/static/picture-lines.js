// Lines or points, with their bands and today's point.
import { legend, part, placed, ticksAcross, ticksUpward } from "./picture-parts.js";

const SVG = "http://www.w3.org/2000/svg";
const LEAST_PIXELS_BETWEEN_FIGURES = 48;

export function drawLines(canvas, picture) {
  const keys = picture.series.length > 1 ? picture.series.map((series, number) => [`dot series-${number}`, series.label]) : [];
  if (picture.series.some((series) => series.band.length)) keys.push(["band", "Likely range (9 chances in 10)"]);
  keys.push(...picture.markers.map((marker, number) => [`marker marker-${number}`, marker.label]));

  const plot = part("div", "plot", ...ticksUpward(picture.y), ...ticksAcross(picture.x), shapesOf(picture.series));
  const heading = part("div", "axis-label upward", picture.y.label);
  canvas.append(legend(keys), heading, plot, part("div", "axis-label", picture.x.label));

  const marks = picture.series.flatMap((series, number) => marksOf(series, number, plot, picture.markers));
  plot.append(...picture.markers.map((marker, number) => placed(`marker marker-${number}`, { left: marker.x, bottom: marker.y })));
  return marks;
}

function shapesOf(allSeries) {
  const shape = (tag, classes, corners) => {
    const made = document.createElementNS(SVG, tag);
    made.setAttribute("class", classes);
    made.setAttribute("points", corners.map(([x, y]) => `${x},${1 - y}`).join(" "));
    return made;
  };
  const drawing = document.createElementNS(SVG, "svg");
  drawing.setAttribute("viewBox", "0 0 1 1");
  drawing.setAttribute("preserveAspectRatio", "none");
  drawing.setAttribute("aria-hidden", "true");

  allSeries.forEach((series, number) => {
    if (series.band.length) drawing.append(shape("polygon", "band", series.band));
    if (series.is_line) drawing.append(shape("polyline", `series-${number}`, series.points.map(({ x, y }) => [x, y])));
  });
  return drawing;
}

// Each point has its figure written over it, unless that would run into another. Marked points come first.
function marksOf(series, number, plot, markers) {
  const points = series.points.toSorted((one, other) => one.x - other.x);
  const isMarked = (point) => markers.some(({ x, y }) => x === point.x && y === point.y);
  const leastGap = LEAST_PIXELS_BETWEEN_FIGURES / plot.clientWidth;

  const written = [];
  for (const point of [...points.filter(isMarked), ...points]) {
    if (written.every((other) => Math.abs(other.x - point.x) >= leastGap)) written.push(point);
  }

  return points.map((point) => {
    const node = placed(`point series-${number}`, { left: point.x, bottom: point.y });
    if (written.includes(point)) node.append(part("span", "figure", point.words));
    plot.append(node);
    return { label: point.label, figures: point.figures, node };
  });
}
