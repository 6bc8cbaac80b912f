// The line over the figure that says what the page is doing, or what went wrong.

import { element } from "./dom.js";

export function say(text, kind = "", fraction = null) {
  element("status").className = text ? kind : "";
  if (element("saying").textContent !== text) element("saying").textContent = text;
  if (fraction === null) element("progress").removeAttribute("value");
  else element("progress").value = fraction;
}
