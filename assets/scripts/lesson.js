// Shows a lesson's step, and of the controls and the readout only what the step names.

import { boot } from "./boot.js";
import { element, fill } from "./dom.js";
import { on, onAction } from "./events.js";
import { openView } from "./link.js";
import { set, values } from "./state.js";
import { stepAt, steps } from "./steps.js";

const only = document.head.appendChild(document.createElement("style"));

const anyOf = (names, selector) => `:is(${names.map(selector).join(", ")})`;

function narrow({ controls, readout }) {
  const control = anyOf(controls, (name) => `[data-control="${name}"]`);
  const part = anyOf(readout, (id) => `#${id}`);
  return `
    [data-controls] :is(section, [data-control]):not(${control}, :has(${control})),
    #controls:not(:has(${control})),
    :is(#readout > *, #readout .part):not(${part}),
    #beside:not(:has(${part}, ${control})) { display: none !important; }`;
}

function show() {
  const { lesson, tab } = values;
  const step = stepAt(values);
  // A link may name a lesson but no step. It keeps its own view, under the lesson's cover.
  const cover = !step && steps.some((one) => one.lesson === lesson && one.view.tab === tab);
  const left = document.body.dataset.lesson === "step";
  document.body.dataset.lesson = step ? "step" : cover ? "cover" : "none";
  document.body.toggleAttribute("data-means", Boolean(step?.readout.includes("means")));
  document.body.dataset.why = step?.view.why ?? "";
  fill("lesson", step?.html ?? (cover ? boot.covers[lesson] : ""));
  only.textContent = step ? narrow(step) : "";
  // No control would bring back what a step left out of Show why.
  if (left && !step) set({ why: boot.defaults.why });
  if (!step) return;
  const next = steps[steps.indexOf(step) + 1];
  const onward = next?.lesson === lesson ? "Next ›" : "Next lesson ›";
  element("step-next").textContent = step.predict ? "Reveal ›" : next ? onward : "Finish";
  element("step-back").disabled = step === steps[0];
}

function turn(by) {
  const at = steps.indexOf(stepAt(values)) + Number(by);
  if (at === steps.length) set({ lesson: "none", step: "" });
  else if (at >= 0) openView(steps[at].link);
}

// A clicker sends these two keys. A slider in focus would take them too, so they stop here.
document.addEventListener(
  "keydown",
  (event) => {
    const by = { PageDown: 1, PageUp: -1 }[event.key];
    if (!by || !stepAt(values) || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    event.stopPropagation();
    if (!event.repeat) turn(by);
  },
  true,
);

// Run a slider from 0 to 100.
const PLAY_MS = 7000;
let playing;
function play(field) {
  const start = performance.now();
  const mine = (playing = {});
  let last = values[field];
  (function frame() {
    // Anything else that sets the field takes over.
    if (playing !== mine || values[field] !== last) return;
    last = String(Math.min(100, Math.ceil((100 * (performance.now() - start + 1)) / PLAY_MS)));
    set({ [field]: last });
    if (last !== "100") setTimeout(frame, PLAY_MS / 100);
  })();
}

// Playing on would overwrite what is being typed.
document.addEventListener("focusin", ({ target }) => target.matches("input") && (playing = null));

onAction({ step: turn, play });
on("change", (changed) => {
  if (!["tab", "lesson", "step"].some((field) => changed.includes(field))) return;
  playing = null;
  show();
});
