// A student's answers, kept in this browser alone. The format is in docs/links.md.

import { element } from "./dom.js";
import { emit, onAction } from "./events.js";
import { good, values } from "./state.js";
import { stepsOf } from "./steps.js";

const NAME = "subsetlab-progress";
const SHOWN = "subsetlab-shown";
const FORMAT = 1;
const MOST_SHOWN = 8;
// Stands in where a browser keeps nothing.
let unsaved = {};
let unsavedShown = {};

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

function readShown() {
  try {
    return { ...JSON.parse(localStorage.getItem(SHOWN)), ...unsavedShown };
  } catch {
    return unsavedShown;
  }
}

// Remember settings that Show me gave, so that they earn nothing after a reload either.
export function recordShown(step, settings) {
  const all = [...solutionsShown(step).filter((one) => JSON.stringify(one) !== JSON.stringify(settings)), settings].slice(-MOST_SHOWN);
  try {
    localStorage.setItem(SHOWN, JSON.stringify({ ...readShown(), [step.key]: all }));
  } catch {
    unsavedShown[step.key] = all;
  }
}

const solutionsShown = (step) => [readShown()[step.key] ?? []].flat();
// A link writes 4.0 as 4.
const isSame = (one, other) => one === other || (Boolean(one && other) && Number(one) === Number(other));
const isNow = ([field, text]) => isSame(values[field], text) || isSame(good[field], text);
export const shownNow = (step) => solutionsShown(step).find((settings) => Object.entries(settings).every(isNow));

function showTotals() {
  const records = read();
  for (const total of document.querySelectorAll("[data-progress]")) {
    const things = stepsOf(total.dataset.progress).filter((step) => (step.ask || step.isTask) && !step.isAside);
    const done = things.filter((step) => Object.keys(records[step.key] ?? {}).length).length;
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
    unsavedShown = {};
    try {
      localStorage.removeItem(NAME);
      localStorage.removeItem(SHOWN);
    } catch {
      // Nothing was kept.
    }
    element("forgotten").textContent = "Cleared.";
    showTotals();
    emit("forgotten");
  },
});
