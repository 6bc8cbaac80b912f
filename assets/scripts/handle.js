// The point that the user moves over the figure: by click, tap, drag or arrow key.

import { element } from "./dom.js";
import { isDragged, makeDraggable, place, pointUnder } from "./draggable.js";
import { emit, on } from "./events.js";
import { isPlotArea } from "./internals.js";
import { good, set, values } from "./state.js";
import { held } from "./steps.js";

const CLICK_PIXELS = 5;
// The settings that put each kind of handle at (x, y).
const MOVES = {
  observed: (x, y) => ({ x: String(x), y: String(y), slide: "0" }),
  posterior: (x, y) => ({ aim: `${x},${y}` }),
  fields: (x, y) => ({ [handle.fields[0]]: String(x), [handle.fields[1]]: String(y) }),
  truth: (x, y) => {
    const behind = (lead) => String(Number((good.mu1 - lead).toPrecision(12)));
    return { mu2: behind(x), mu3: behind(y) };
  },
};
// Where those settings put it, since a recorded site may have taken the nearest that it has.
const PLACES = {
  observed: () => [values.x, values.y],
  posterior: () => (values.aim ? values.aim.split(",") : handle.at),
  fields: () => handle.fields.map((field) => values[field]),
  truth: () => [good.mu1 - values.mu2, good.mu1 - values.mu3],
};
let handle = null;
let press = null;

// A recorded site may have the picture for only one place.
const isHeld = () => "still" in document.body.dataset || Object.keys(MOVES[handle.kind](0, 0)).some((field) => field in held());

function show() {
  const button = element("handle");
  place(button, handle?.at);
  if (!handle) return;
  button.dataset.kind = handle.kind;
  button.disabled = isHeld();
  button.setAttribute("aria-label", `${handle.label}. ${isHeld() ? "It is held still here." : "The arrow keys move it."}`);
}

function move(at) {
  if (isHeld()) return;
  set(MOVES[handle.kind](...at));
  handle.at = PLACES[handle.kind]().map(Number);
  show();
  emit("moved", handle.at);
}

on("start", () => {
  makeDraggable(element("handle"), () => handle.at, move);
  element("canvas").addEventListener("pointerdown", (event) => (press = event.button === 0 && isPlotArea(event.target) ? event : null), true);
  // Plotly covers the page during a press, so its end is heard only here.
  window.addEventListener("pointerup", (event) => {
    const still = press && Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) < CLICK_PIXELS;
    press = null;
    if (!still || !handle) return;
    move(pointUnder(event));
    element("handle").focus({ preventScroll: true });
  });
});
on("plotted", show);
on("change", (changed) => changed.includes("step") && show());
on("reply", (reply) => {
  // A reply to an earlier position must not pull the handle back.
  const ahead = handle && handle.kind === reply.handle?.kind && (isDragged(element("handle")) || !reply.current);
  if (!ahead) handle = structuredClone(reply.handle);
});
