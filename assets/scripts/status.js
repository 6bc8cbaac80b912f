// The line over the figure that says what the page is doing, or what went wrong.

import { element } from "./dom.js";
import { emit } from "./events.js";

// `isBehind` adds that the picture is for earlier settings.
export function say(text, kind = "", fraction = null, isBehind = false) {
  element("status").className = text ? kind : "";
  // Not :has() on the body, with which each label that Plotly measures restyles every button.
  document.body.toggleAttribute("data-stopped", element("status").className === "stopped");
  document.body.toggleAttribute("data-behind", Boolean(text) && isBehind);
  if (element("saying").textContent !== text) element("saying").textContent = text;
  if (fraction === null) element("progress").removeAttribute("value");
  else element("progress").value = fraction;
  emit("said", text, kind);
}
