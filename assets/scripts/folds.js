// Folded controls (Fold, in components/kit/controls.py). Each says its value, and opens when set from outside.

import { boot } from "./boot.js";
import { on } from "./events.js";
import { fieldsIn, matches, parse, set, values } from "./state.js";
import { stepAt } from "./steps.js";

let folds = [];

function read(details) {
  const value = details.querySelector("[data-says]");
  const phrases = JSON.parse(value.dataset.says);
  const said = phrases.flat().flatMap(([condition, text]) => [...fieldsIn(condition), ...(text.match(/\w+(?=\})/g) ?? [])]);
  const controls = [...details.querySelectorAll("[data-control]")].map((control) => control.dataset.control);
  return { details, value, phrases, said, controls, opens: details.dataset.opens };
}

function written(field) {
  const text = values[field].slice(0, 12).replace(/^-/, "−");
  return /^\d{5,}$/.test(text) && !field.endsWith("seed") ? Number(text).toLocaleString("en") : text;
}

function say({ value, phrases }) {
  const texts = phrases.flatMap((choices) => choices.find(([condition]) => matches(condition))?.[1] ?? []);
  value.textContent = texts.join(", ").replace(/\{(\w+)\}/g, (_, field) => written(field));
}

// The list of methods is in two parts, so the fold looks only at its own rows.
function isSet({ details }, field) {
  if (field === "methods") return [...details.querySelectorAll("[data-method]")].some((row) => matches(`methods=${row.dataset.method}`));
  return field in values && values[field] !== boot.defaults[field];
}

// A step hides the summaries, and shows the controls that it names.
const isNamed = ({ controls }) => controls.some((name) => stepAt(values)?.controls.includes(name));

on("start", () => {
  folds = [...document.querySelectorAll("[data-controls] .fold")].map(read);
  folds.forEach(say);
});
on("asked", ({ changed, source }) => {
  for (const fold of folds) {
    if (fold.said.some((field) => changed.includes(field))) say(fold);
    if (fold.opens) fold.details.open = matches(fold.opens);
    else if (!source && fold.controls.some((field) => changed.includes(field) && isSet(fold, field))) fold.details.open = true;
  }
});
on("accepted", ({ problems }) => {
  for (const fold of folds) {
    const isBad = fold.controls.some((field) => field in problems);
    if (isBad) fold.value.textContent = "an entry to mend";
    else if (fold.isBad) say(fold);
    fold.isBad = isBad;
  }
});
on("opened", () => {
  for (const fold of folds.filter(({ opens }) => !opens)) {
    fold.details.open = isNamed(fold) || fold.controls.some((field) => isSet(fold, field));
  }
});

document.addEventListener("click", (event) => {
  const fold = event.target.closest(".fold > summary")?.parentNode;
  if (!fold) return;
  const { opens, closes } = fold.dataset;
  if (opens) {
    event.preventDefault();
    set(parse(matches(opens) ? closes : opens));
  }
  requestAnimationFrame(() => fold.open && fold.scrollIntoView({ block: "nearest" }));
});
