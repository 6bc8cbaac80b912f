// The handles of a boundary that the user draws. It must run down and to the right, so one pushes the next.

import { element } from "./dom.js";
import { isDragged, makeDraggable, place } from "./draggable.js";
import { on } from "./events.js";
import { lift, figureSent, plot } from "./figure.js";
import { axesOf } from "./internals.js";
import { set } from "./state.js";

const FAR = 4000;
let points = [];
const buttons = () => [...element("grips").children];

// Under a moving hand the line is drawn here, with no wait for the server or for Plotly.
function sketch() {
  const axes = buttons().some(isDragged) && axesOf(plot());
  if (!axes) return element("sketch").replaceChildren();
  const pixels = (point) => axes.map((axis, which) => axis.toPixel(point[which]));
  const line = points.map(pixels).filter((at, index, all) => `${at}` !== `${all[index - 1]}`);
  const beyond = (end, before, way) => {
    const step = before ? end.map((value, which) => value - before[which]) : way;
    return end.map((value, which) => value + (FAR * step[which]) / Math.hypot(...step));
  };
  const whole = [beyond(line[0], line[1], [0, -1]), ...line, beyond(line.at(-1), line.at(-2), [1, 0])];
  const [[left, bottom], [right, top]] = [0, 1].map((end) => pixels(axes.map(({ range }) => range[end])));
  const shaded = [...whole, [2 * FAR, whole.at(-1)[1]], [2 * FAR, -2 * FAR], [whole[0][0], -2 * FAR]];
  const shade = figureSent().data.some(({ meta }) => meta === "shade") ? `<polygon points="${shaded}"/>` : "";
  const box = [left, top, right - left, bottom - top];
  element("sketch").innerHTML = `<svg viewBox="${box}" width="${box[2]}" height="${box[3]}" style="translate: ${left}px ${top}px">${shade}<polyline points="${whole}"/></svg>`;
}

function show() {
  sketch();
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
    button.addEventListener("gotpointercapture", () => lift(["yours", "shade"]));
    button.addEventListener("lostpointercapture", () => lift([]));
  }
});
