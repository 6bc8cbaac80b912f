// Shows a lesson's step, and of the controls and the readout only what the step names.

import { boot } from "./boot.js";
import { element, fill } from "./dom.js";
import { emit, on, onAction } from "./events.js";
import { isPresenting, present } from "./figure.js";
import { openView } from "./link.js";
import { recordOf, shownNow } from "./progress.js";
import { parse, set, values } from "./state.js";
import { EXERCISES, held, neighbour, stepAt, stepsOf } from "./steps.js";

const only = document.head.appendChild(document.createElement("style"));

const anyOf = (names, selector) => `:is(${names.map(selector).join(", ")})`;

function narrow({ controls, readout }) {
  const control = anyOf(controls, (name) => `[data-control="${name}"]`);
  const part = anyOf(readout, (id) => `#${id}`);
  return `
    [data-controls] :is(section, .fold, [data-control]):not(${control}, :has(${control})),
    #controls:not(:has(${control})),
    :is(#readout > *, #readout .part, #headline > #sentence):not(${part}),
    #beside:not(:has(${part}, ${control})) { display: none !important; }`;
}

function show() {
  const { lesson, tab } = values;
  const step = stepAt(values);
  // A link may name a lesson but no step. It keeps its own view, under the lesson's cover.
  const cover = !step && lesson in boot.covers && stepsOf(lesson).some((one) => one.view.tab === tab);
  const left = document.body.dataset.lesson === "step";
  document.body.dataset.lesson = step ? "step" : cover ? "cover" : "none";
  document.documentElement.toggleAttribute("data-in-step", Boolean(step));
  document.body.toggleAttribute("data-means", Boolean(step?.readout.includes("means")));
  document.body.dataset.why = step?.view.why ?? "";
  fill("lesson", step?.html ?? (cover ? boot.covers[lesson] : ""));
  only.textContent = step ? narrow(step) : "";
  // On Regions the sentence is above the picture.
  const hasNumbers = Boolean(step?.readout.some((id) => id !== "sentence" || tab !== "regions"));
  element("beside").classList.toggle("unused", !hasNumbers);
  document.body.toggleAttribute("data-numbers", hasNumbers);
  // No control would bring back what a step left out of Why this verdict, or end a route.
  if (left && !step) set({ why: boot.defaults.why, route: "none" });
  if (!step) return;
  labelButtons();
  emit("step", step);
}

function labelButtons() {
  const step = stepAt(values);
  if (!step) return;
  const next = neighbour(step, 1);
  const onward = !next ? "Finish" : next.lesson === step.lesson ? "Next ›" : "Next lesson ›";
  const isSkipped = recordOf(step).answer === undefined && !isPresenting();
  element("step-next").textContent = !step.predict ? onward : isSkipped ? "Skip and reveal ›" : "Reveal ›";
  element("step-next").classList.toggle("primary", !(step.predict && isSkipped));
  element("step-back").disabled = !neighbour(step, -1);
}

// The dots on screen, and each step's drawing as the student left it.
let dots = [];
let drawings = {};

const startOf = (step, field) => step.view[field] ?? boot.defaults[field];

// A shape picked from the menu is the student's too, though no setting holds its dots.
function made(step, field) {
  const isPicked = field === "drawing" && !values.drawing && values.start !== startOf(step, "start") && !shownNow(step);
  return isPicked ? dots.flat().join(",") : values[field];
}

// What a student made in one step, as settings of its neighbour: a drawing, or the point that they clicked.
function brought(step, next, by) {
  const [x, y] = (by > 0 && step.ask === "click" && recordOf(step).answer?.split(",")) || [];
  // Back returns only what the student has made, or a step's own start would leak into the one before.
  const fields = by > 0 ? next.carry : step.carry.filter((field) => made(step, field) !== startOf(step, field));
  const carried = [["x", x], ["y", y], ...fields.map((field) => [field, made(step, field)])];
  return { ...drawings[next.key], ...Object.fromEntries(carried.filter(([, text]) => text)) };
}

function turn(by) {
  const step = stepAt(values);
  // A number that is still being typed is taken as the box is left.
  if (document.activeElement.matches(".guess input")) document.activeElement.blur();
  const next = neighbour(step, Number(by));
  if (step.view.picture === "draw") drawings[step.key] = { drawing: values.drawing, start: values.start };
  if (next) openView(String(new URLSearchParams({ ...parse(next.link), ...brought(step, next, by) })));
  else if (by > 0) set({ lesson: "none", step: "" });
}

const TAKES_ARROWS = "input, textarea, select, [role=slider], [role=tab], [data-controls] *, #canvas button, [data-mean], .term";
function wayOf({ key, target, shiftKey, altKey, ctrlKey, metaKey }) {
  // A clicker sends these two, and they step whatever has the focus.
  if (key.startsWith("Page")) return key === "PageDown" ? 1 : -1;
  if (altKey || ctrlKey || metaKey || target.matches(TAKES_ARROWS)) return 0;
  if (key === " ") return target.matches("button, summary, a") ? 0 : shiftKey ? -1 : 1;
  return { ArrowRight: 1, ArrowLeft: -1, ...(isPresenting() && { ArrowDown: 1, ArrowUp: -1 }) }[key];
}

document.addEventListener(
  "keydown",
  (event) => {
    const by = event.key && stepAt(values) && values.handout === "none" && !document.querySelector("dialog[open]") && wayOf(event);
    if (!by) return;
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
on("reply", ({ figure }) => document.body.toggleAttribute("data-square", Boolean(figure.layout.yaxis?.scaleanchor)));
on("reply", ({ grips }) => (dots = grips));
on("progress", labelButtons);
on("present", labelButtons);
on("forgotten", () => {
  drawings = {};
  fill("lesson", "");
  show();
});
// Whatever moved them: a link from before the step held them, or a sample mean that was dragged.
on("change", () => Object.entries(held()).some(([field, text]) => values[field] !== text) && set(held()));
on("change", (changed) => {
  if (changed.includes("route") && values.route !== "none") present(true);
  if (!["tab", "lesson", "step", "route", ...(values.lesson === EXERCISES ? ["seed"] : [])].some((field) => changed.includes(field))) return;
  playing = null;
  show();
});
