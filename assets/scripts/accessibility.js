// What Dash's controls lack for keyboards and screen readers.

import { boot } from "./boot.js";
import { element } from "./dom.js";
import { on } from "./events.js";
import { mendControl, THUMB } from "./internals.js";
import { values } from "./state.js";

function mend(control, binding) {
  const target = mendControl(control, binding);
  target?.setAttribute("aria-label", binding.name);
  // A slider would otherwise read out its position on the track.
  if (binding.kind === "slider") target?.setAttribute("aria-valuetext", values[binding.field]);
  if (binding.field) target?.setAttribute("aria-describedby", `${binding.field}-error`);
}

let due = false;
function mendSoon() {
  if (due) return;
  due = true;
  setTimeout(() => {
    due = false;
    for (const [id, binding] of Object.entries(boot.bindings)) if (element(id)) mend(element(id), binding);
  }, 40);
}

document.addEventListener("keydown", ({ target, key }) => {
  if (target.role !== "tab") return;
  const tabs = [...target.parentNode.children];
  const at = tabs.indexOf(target);
  const next = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[key];
  if (next === undefined) return;
  tabs.at(next).click();
  tabs.at(next).focus();
});

on("change", (changed) => {
  for (const field of changed) {
    element(`${field}-slider`)?.querySelector(THUMB)?.setAttribute("aria-valuetext", values[field]);
  }
});
on("start", () => {
  // Sliders and menus load after the rest of the page.
  const observer = new MutationObserver(mendSoon);
  for (const part of document.querySelectorAll("[data-controls]")) {
    observer.observe(part, { childList: true, characterData: true, subtree: true, attributeFilter: ["aria-selected"] });
  }
});
