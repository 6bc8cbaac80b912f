// A button that stands for a point of the plane: placed over the plot, and moved by drag or arrow key.

import { plot } from "./figure.js";
import { axesOf } from "./internals.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const axes = () => axesOf(plot());
const within = (value, { range }) => Math.min(Math.max(value, range[0]), range[1]);
const decade = () => 10 ** Math.round(Math.log10(axes()[0].range[1] - axes()[0].range[0]));

// The nearest point in view, with no more digits than a hand can mean.
function tidy(at) {
  const decimals = Math.max(0, 3 - Math.round(Math.log10(decade())));
  return axes().map((axis, which) => Number(within(at[which], axis).toFixed(decimals)));
}

export function pointUnder({ clientX, clientY }) {
  const { left, top } = plot().getBoundingClientRect();
  return tidy(axes().map((axis, which) => axis.toValue([clientX - left, clientY - top][which])));
}

// Show the button at a point, or hide it if there is none.
export function place(button, at) {
  button.hidden = !at || !axes();
  if (button.hidden) return;
  const [left, top] = axes().map((axis, which) => axis.toPixel(within(at[which], axis)));
  button.style.translate = `${left}px ${top}px`;
  // Outside the view it waits at the edge, dashed.
  button.dataset.outside = axes().some((axis, which) => within(at[which], axis) !== at[which]);
}

export const isDragged = (button) => "dragged" in button.dataset;

export function makeDraggable(button, where, move) {
  button.addEventListener("pointerdown", ({ pointerId }) => button.setPointerCapture(pointerId));
  button.addEventListener("gotpointercapture", () => (button.dataset.dragged = ""));
  button.addEventListener("lostpointercapture", () => delete button.dataset.dragged);
  button.addEventListener("pointermove", (event) => isDragged(button) && move(pointUnder(event)));
  button.addEventListener("keydown", (event) => {
    const way = ARROWS[event.key];
    if (!way) return;
    event.preventDefault();
    const step = decade() / (event.shiftKey ? 20 : 100);
    move(tidy(where().map((value, which) => value + way[which] * step)));
  });
}
