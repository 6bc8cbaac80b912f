// The handles of a boundary that the user draws. It must run down and to the right, so one pushes the next.

import { element } from "./dom.js";
import { isDragged, makeDraggable, place } from "./draggable.js";
import { on } from "./events.js";
import { set } from "./state.js";

let points = [];
const buttons = () => [...element("grips").children];

function show() {
  buttons().forEach((button, at) => {
    place(button, points[at]);
    button.setAttribute("aria-label", `Boundary point ${at + 1} of ${points.length}, at ${points[at].join(", ")}. The arrow keys move it.`);
  });
}

function move(moved, [x, y]) {
  points = points.map(([across, up], at) => {
    if (at < moved) return [Math.min(across, x), Math.max(up, y)];
    return at > moved ? [Math.max(across, x), Math.min(up, y)] : [x, y];
  });
  show();
  set({ drawing: points.flat().join(","), fit: "" });
}

on("plotted", show);
on("reply", ({ grips, current }) => {
  // A reply to an earlier shape must not pull the handles back.
  if (grips.length === points.length && (!current || buttons().some(isDragged))) return;
  points = grips;
  buttons().slice(points.length).forEach((button) => button.remove());
  for (let at = buttons().length; at < points.length; at++) {
    const button = element("grips").appendChild(Object.assign(document.createElement("button"), { className: "grip", hidden: true }));
    makeDraggable(button, () => points[at], (to) => move(at, to));
  }
});
