// Draws a chart's description so that it fills its box.
export function drawPicture(box, picture, { onChoose } = {}) {
  box.textContent = picture.alt;
}
