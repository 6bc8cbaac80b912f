// The three sample means beside the plane. Moving one moves the point, by drag or arrow key.

import { element } from "./dom.js";
import { on } from "./events.js";
import { set, values } from "./state.js";

// The drawing is replaced at every reply, so a drag holds on to the scale that it began with.
let drag = null;

const scaleOf = (dot) => JSON.parse(dot.ownerSVGElement.dataset.scale);

function put(system, value, { means, low, high }) {
  const decimals = Math.max(0, 3 - Math.round(Math.log10(high - low)));
  const text = (number) => String(Number(number.toFixed(decimals)));
  const [first, second, third] = means.with(system, Number(text(Math.min(Math.max(value, low), high))));
  set({ level: text(first), x: text(first - second), y: text(first - third), slide: "0" });
}

on("start", () => {
  const panel = element("readout");
  panel.addEventListener("pointerdown", ({ target, pointerId }) => {
    const dot = target.closest("[data-mean]");
    if (!dot) return;
    drag = { system: Number(dot.dataset.mean), scale: scaleOf(dot), toDrawing: dot.ownerSVGElement.getScreenCTM().inverse() };
    panel.setPointerCapture(pointerId);
  });
  panel.addEventListener("lostpointercapture", ({ target }) => target === panel && (drag = null));
  panel.addEventListener("pointermove", ({ clientX, clientY }) => {
    if (!drag) return;
    const { low, high, top, bottom } = drag.scale;
    const { y } = new DOMPoint(clientX, clientY).matrixTransform(drag.toDrawing);
    put(drag.system, low + ((high - low) * (bottom - y)) / (bottom - top), drag.scale);
  });
  panel.addEventListener("keydown", (event) => {
    const way = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1 }[event.key];
    if (!way || !event.target.dataset.mean) return;
    event.preventDefault();
    const scale = scaleOf(event.target);
    // The drawing may be a reply behind the keys.
    const [level, x, y] = ["level", "x", "y"].map((field) => Number(values[field]));
    if (values.slide === "0" && Number.isFinite(level + x + y)) scale.means = [level, level - x, level - y];
    const system = Number(event.target.dataset.mean);
    put(system, scale.means[system] + (way * 10 ** Math.round(Math.log10(scale.high - scale.low))) / 100, scale);
  });
});
