// A button can take itself off the page. The focus then goes to the lesson or the open tab, and is not lost.

import { element } from "./dom.js";
import { on } from "./events.js";
import { values } from "./state.js";

let pressed = null;

const isGone = (part) => !part.getClientRects().length;

function land() {
  pressed = null;
  if (values.step) element("lesson").focus({ preventScroll: true });
  else document.querySelector("[role=tab][aria-selected=true]").focus();
}

function rescue() {
  if (!pressed) return;
  const active = document.activeElement;
  if (active !== document.body && !isGone(active)) {
    if (active !== pressed) pressed = null;
    return;
  }
  if (isGone(pressed)) land();
}

document.addEventListener("click", ({ target }) => (pressed = target.closest("button")), true);
// After every other listener, and again once the reply has replaced the panels.
window.addEventListener("click", rescue);
on("reply", () => queueMicrotask(rescue));
on("asked", ({ changed }) => changed.includes("tab") && !values.step && pressed && !pressed.closest("header, dialog") && land());
