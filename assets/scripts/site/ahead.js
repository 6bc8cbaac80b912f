// Fetches the pictures on either side of the slider in hand, so that its next notch waits for no file.

import { boot } from "../boot.js";
import { on } from "../events.js";
import { values } from "../state.js";
import { file } from "./files.js";
import { gridsAt, locate } from "./grids.js";

const AFTER_DRAWING_MS = 30;
let slider;

function fetchNeighbours() {
  const { field, stops } = boot.bindings[slider] ?? {};
  const at = stops?.indexOf(values[field]) ?? -1;
  if (at < 0) return;
  for (const stop of stops.slice(Math.max(0, at - 2), at + 3)) {
    const found = locate({ ...values, [field]: stop }, gridsAt(values));
    // The page will say so if it ever needs this one.
    if (found) file(found.name).catch(() => {});
  }
}

for (const type of ["focusin", "pointerdown"]) {
  document.addEventListener(type, ({ target }) => {
    slider = target.closest("[id$=-slider]")?.id;
    fetchNeighbours();
  });
}
on("plotted", () => slider && setTimeout(fetchNeighbours, AFTER_DRAWING_MS));
