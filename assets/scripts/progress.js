// A student's answers, kept in this browser alone. The format is in docs/links.md.

import { element } from "./dom.js";
import { emit, onAction } from "./events.js";
import { stepsOf } from "./steps.js";

const NAME = "subsetlab-progress";
const FORMAT = 1;
// Stands in where a browser keeps nothing.
let unsaved = {};

function read() {
  try {
    return { ...JSON.parse(localStorage.getItem(NAME))?.steps, ...unsaved };
  } catch {
    return unsaved;
  }
}

export const recordOf = (step) => read()[step.key] ?? {};

// Read afresh at each write, so that two open pages keep each other's answers.
export function record(step, entry) {
  try {
    localStorage.setItem(NAME, JSON.stringify({ format: FORMAT, steps: { ...read(), [step.key]: entry } }));
  } catch {
    unsaved[step.key] = entry;
  }
  emit("progress");
}

function showTotals() {
  const records = read();
  for (const total of document.querySelectorAll("[data-progress]")) {
    const things = stepsOf(total.dataset.progress).filter((step) => (step.ask || step.isTask) && !step.isAside);
    const done = things.filter((step) => records[step.key]).length;
    total.textContent = !done ? "" : done === things.length ? "✓ done" : `${done} of ${things.length}`;
  }
}

onAction({
  dialog: () => {
    element("forgotten").textContent = "";
    showTotals();
  },
  forget: () => {
    unsaved = {};
    try {
      localStorage.removeItem(NAME);
    } catch {
      // Nothing was kept.
    }
    element("forgotten").textContent = "Cleared.";
    showTotals();
    emit("forgotten");
  },
});
