// No control is dead: a site shows those that lead to a recorded picture, with the values that do.

import { boot } from "../boot.js";
import { resync } from "../controls.js";
import { element } from "../dom.js";
import { on } from "../events.js";
import { propsOf } from "../internals.js";
import { parse, values } from "../state.js";
import { allGridsAt, gridsAt, holds, placeOf, valuesIn } from "./grids.js";

// Each menu's options on the live page.
const allOptions = {};
const offered = {};
let place = null;

const rising = (one, other) => parseFloat(one.replace("∞", "Infinity")) - parseFloat(other.replace("∞", "Infinity"));
const absent = (part, isAbsent) => part.classList.toggle("absent", isAbsent);

function valuesOf(field) {
  const isTick = field === "methods" || field === "shade";
  const found = (field === "source" ? allGridsAt : gridsAt)(values).flatMap((grid) => (isTick && grid.free.includes(field) ? valuesIn(grid, "methods")[0].split(",") : valuesIn(grid, field)));
  return [...new Set(field === "methods" && found.length > 1 ? found.flatMap((text) => text.split(",")) : found)];
}

// Another tab always has something to show.
const leadsSomewhere = (query) => {
  const asked = { ...values, ...parse(query) };
  return placeOf(asked) !== placeOf(values) || gridsAt(asked).some((grid) => holds(grid, asked));
};

function offer(id, binding) {
  const props = propsOf(id);
  if (binding.kind === "text" || binding.kind === "many" || !props) return valuesOf(binding.field).length > 1;
  let found;
  if (binding.kind === "slider") found = valuesOf(binding.field).sort(rising);
  else {
    const isRecorded = (value) => Object.entries(binding.field ? { [binding.field]: value } : parse(value)).every(([field, text]) => valuesOf(field).includes(text));
    found = (allOptions[id] ??= props.options).filter(({ value }) => isRecorded(value));
  }
  const summary = found.map((one) => one.value ?? one).join(" ");
  if (found.length > 1 && offered[id] !== summary) {
    offered[id] = summary;
    if (binding.kind === "slider") binding.stops = found;
    resync(id, binding.stops ? { max: found.length - 1 } : { options: found });
  }
  return found.length > 1;
}

function offerControls() {
  place = placeOf(values);
  const ours = (binding) => (binding.field ? [binding.field] : Object.keys(parse(binding.options[0]))).every((field) => boot.fields[values.tab].includes(field));
  const usable = new Set(Object.entries(boot.bindings).filter(([id, binding]) => ours(binding) && offer(id, binding)).map(([id]) => id));
  for (const field of boot.fields[values.tab]) if (valuesOf(field).length > 1) usable.add(field === "methods" ? field : `more-${field}`);
  // It is off only in the paper's figures.
  usable.delete("floor");
  for (const control of document.querySelectorAll("[data-controls] [data-control]")) absent(control, !usable.has(control.dataset.control));
  for (const row of document.querySelectorAll(".methods [data-method]")) absent(row, !valuesOf("methods").includes(row.dataset.method));
  for (const part of document.querySelectorAll("[data-controls] :is(section, .fold, .beside, .row)")) absent(part, !part.querySelector("[data-control]:not(.absent)"));
  const grids = gridsAt(values);
  const moves = (field) => grids.some((grid) => grid.free.includes(field) && field === "x") || valuesOf(field).length > 1;
  document.body.toggleAttribute("data-still", !["x", "mu2", "aim", "cap_x", "good_x"].some((field) => boot.fields[values.tab].includes(field) && moves(field)));
}

// A link in a sentence keeps its words.
function offerButtons() {
  for (const button of document.querySelectorAll(":is(#lesson, #headline, #readout) [data-set]:not(img)")) {
    const isDead = !leadsSomewhere(button.dataset.set);
    absent(button, isDead && !button.closest("#lesson p"));
    button.disabled = isDead;
  }
}

on("asked", ({ changed }) => (place !== placeOf(values) || changed.includes("source")) && offerControls());
on("adopted", offerControls);
on("step", offerButtons);
on("reply", offerButtons);

// A number is taken when it is whole, and the box then shows the nearest that is recorded.
document.addEventListener("input", (event) => event.target.closest("[data-box]") && event.stopPropagation(), true);
document.addEventListener("change", ({ target }) => target.closest("[data-box]") && (target.value = values[target.id]));

on("start", () => {
  const add = (parent, id) => element(parent).appendChild(Object.assign(document.createElement("div"), { id }));
  Object.assign(add("marks", "recorded"), { hidden: true, role: "status" });
  add("stage", "elsewhere").innerHTML = boot.site.elsewhere;
  offerControls();
});
