// What the pictures are built from. Places and sizes are shares of the space, from 0 to 1.

export function part(tag, classes, ...children) {
  const made = document.createElement(tag);
  if (classes) made.className = classes;
  made.append(...children);
  return made;
}

// `shares` has any of left, bottom, width and height.
export function placed(classes, shares, ...children) {
  const made = part("span", classes, ...children);
  for (const [side, share] of Object.entries(shares)) made.style[side] = `${100 * share}%`;
  return made;
}

// Each entry is the classes that draw a sample, and its words.
export function legend(entries) {
  const keys = entries.map(([classes, words]) => part("span", "key", part("span", `sample ${classes}`), words));
  return part("div", "legend", ...keys);
}

export function ticksUpward(axis) {
  return axis.ticks.map((tick) => placed("tick upward", { bottom: tick.at }, part("span", "", tick.words)));
}

export function ticksAcross(axis) {
  return axis.ticks.map((tick) => placed("tick across", { left: tick.at }, part("span", "", tick.words)));
}
