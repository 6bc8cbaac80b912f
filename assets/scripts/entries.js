// A bad entry gets a message beside its control, and the picture is marked, since it is not for that entry.

import { boot } from "./boot.js";
import { element } from "./dom.js";
import { on, onAction } from "./events.js";
import { set } from "./state.js";

// What the picture is for, while some entry is bad.
let inForce = null;

function mark(problems) {
  const [field] = Object.keys(problems);
  element("doubt").hidden = !field;
  if (!field) return;
  const name = boot.bindings[field]?.name ?? field;
  element("doubted").textContent = `The picture leaves out the entry for “${name}”. ${problems[field]}`;
}

function show({ problems, accepted }) {
  const hasProblems = Object.keys(problems).length > 0;
  if (!inForce && !hasProblems) return;
  inForce = hasProblems ? accepted : null;
  for (const message of document.querySelectorAll(".field > .error")) {
    const field = message.id.replace(/-error$/, "");
    const text = problems[field] ?? "";
    if (message.textContent === text) continue;
    message.textContent = text;
    element(field)?.setAttribute("aria-invalid", Boolean(text));
    if (text) message.closest(".fold:not([data-opens])")?.setAttribute("open", "");
  }
  mark(problems);
}

on("accepted", show);
on("change", (changed) => changed.includes("tab") && mark({}));
onAction({ undo: () => set(inForce, "undo") });
