// Only recorded settings may become the page's own. Others give way to the nearest, and the page says so.

import { boot } from "../boot.js";
import { element } from "../dom.js";
import { guardWith, trust, values } from "../state.js";
import { stepAt } from "../steps.js";
import { nearest, valuesIn } from "./grids.js";

// These follow from others, or move with the point.
const UNSAID = ["axes", "home", "zoom", "ranges", "level", "slide", "aim", "fit", "shade", "drawing", "start", "why", "heights"];
const SAID_MS = 9000;
// Whether the user is stepping, by a key or a button, rather than pointing or typing.
let isStepping = false;
let isDragging = false;
let isSolving = false;
let timer;

document.addEventListener("keydown", ({ key }) => (isStepping = key?.startsWith("Arrow")), true);
document.addEventListener("click", ({ target }) => ([isStepping, isSolving] = ["[data-step]", "[data-do^=solve]"].map((kind) => Boolean(target.closest(kind)))), true);
window.addEventListener("click", () => (isSolving = false));
window.addEventListener("pointerup", () => setTimeout(() => (isDragging = false)));
document.addEventListener("pointerdown", ({ target }) => ([isStepping, isDragging] = [false, Boolean(target.closest("#canvas, svg"))]), true);

function free(grid, asked) {
  const found = {};
  for (const field of grid.free.filter((one) => ["x", "y"].includes(one))) {
    if (!asked[field].trim() || !(Math.abs(asked[field]) <= 1e7)) found[field] = valuesIn(grid, field)[0];
  }
  if (grid.free.includes("methods")) {
    const ticked = valuesIn(grid, "methods")[0].split(",").filter((method) => asked.methods.split(",").includes(method));
    Object.assign(found, { methods: ticked.join(","), shade: ticked.includes(asked.shade) ? asked.shade : (ticked[0] ?? boot.defaults.shade) });
  }
  return found;
}

// The plane's own zoom would need a picture of its own, but any picture can be cut.
function cut(zoom) {
  const [left, right, bottom, upper] = zoom.split(",").map(Number);
  return left < right && bottom < upper && Number.isFinite(right - left + upper - bottom) ? { ranges: `x:${left},${right};y:${bottom},${upper}` } : {};
}

function reason(moved, found, changes) {
  if (values.step && !found.step && !("tab" in changes)) return "This copy has that picture only in its lesson.";
  const movesThePoint = [...moved, ...Object.keys(changes)].some((field) => !stepAt(found)?.controls.includes(field));
  if (found.step && !("step" in changes) && movesThePoint && moved.some((field) => !(field in changes))) return "In this copy a step’s point and its controls move one at a time, so the other has gone back.";
  const said = moved.filter((field) => field in boot.bindings).map((field) => ` ${boot.bindings[field].name}: ${found[field] || "none"}.`);
  return `This copy holds only some settings, so it shows the nearest.${said.slice(0, 4).join("")}`;
}

function tell(text) {
  // A drag's next move must not take away what its first one said.
  if (!text && isDragging) return;
  const mark = Object.assign(element("recorded"), { hidden: !text, textContent: text });
  clearTimeout(timer);
  timer = setTimeout(() => (mark.hidden = true), SAID_MS);
}

const isSame = (one, other) => `${one.split(",").sort()}` === `${other.split(",").sort()}` || (one.trim() && Number(one) === Number(other));

guardWith((changes, source) => {
  // A method has to be drawn to be shaded.
  const ticking = source === "shade" ? { methods: `${values.methods},${changes.shade}` } : {};
  const asked = { ...values, ...changes, ...ticking };
  for (const { field, most } of Object.values(boot.bindings)) {
    if (most && Number(asked[field]) > Number(asked[most])) asked[field] = asked[most];
  }
  const changed = Object.keys(changes).filter((field) => asked[field] !== values[field]);
  const isOpening = ["tab", "lesson", "step"].some((field) => field in changes);
  const { grid, found } = nearest(asked, changed, isStepping && !isOpening ? values : undefined);
  if (!grid) return changes;
  Object.assign(found, free(grid, asked));
  if ("zoom" in changes && found.zoom === "") {
    Object.assign(found, cut(asked.zoom));
    if (found.ranges) trust({ ranges: found.ranges });
  }
  // A point that is dragged, or a key that moves it on, is expected to land on the grid.
  const isExpected = (field) => !isOpening && changed.includes(field) && (isDragging || (isStepping && found[field] !== values[field]));
  const moved = Object.keys(found).filter((field) => !UNSAID.includes(field) && !(field in ticking) && !isSame(found[field], asked[field]));
  // A solution brings its own settings, and so does an example.
  const unexpected = isSolving || source === "source" ? [] : moved.filter((field) => !isExpected(field));
  if (changed.length || isOpening) tell(unexpected.length ? reason(unexpected, { ...asked, ...found }, changes) : "");
  return { ...changes, ...found };
});
