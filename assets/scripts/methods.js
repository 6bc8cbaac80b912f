// The one list of methods: its tick boxes, the numbers beside them, and the curve that is brought forward.

import { boot } from "./boot.js";
import { element } from "./dom.js";
import { on } from "./events.js";
import { dress, paint } from "./figure.js";
import { set, values } from "./state.js";

const ROW = ".methods tr[data-method]";
const DIMMED = 0.13;
let pointed = null;
let focused = null;
let listed = "";

const rows = () => [...document.querySelectorAll(ROW)];
const ticked = () => values.methods.split(",").filter(Boolean);
const tick = (method, isOn, source) => set({ methods: boot.methods.filter((one) => (one === method ? isOn : ticked().includes(one))).join(",") }, source);

// A definition would cover the rows or their curves, so the list has one button for them all.
function copied(part) {
  const copy = part.cloneNode(true);
  for (const term of copy.querySelectorAll(".term")) for (const name of ["class", "role", "tabindex", "data-term"]) term.removeAttribute(name);
  for (const named of [copy, ...copy.querySelectorAll("[id]")]) named.removeAttribute("id");
  return copy;
}

// The readout's table is what lessons and paper show. Here its cells go beside the tick boxes.
function list(table) {
  if ((table?.innerHTML ?? "") === listed) return;
  listed = table?.innerHTML ?? "";
  const { tHead, tFoot } = element("methods").firstElementChild;
  for (const row of [tHead.rows[0], ...rows()]) {
    const source = row.dataset.method ? table?.querySelector(`[data-method="${CSS.escape(row.dataset.method)}"]`) : table?.tHead.rows[0];
    while (row.cells.length > 1) row.deleteCell(-1);
    row.append(...[...(source?.cells ?? [])].slice(1).map(copied));
    if (!source) row.append(Object.assign(document.createElement("td"), { colSpan: 2 }));
  }
  tFoot.replaceChildren(...[...(table?.tFoot?.rows ?? [])].map(copied));
}

function bringForward(byPointer, byFocus) {
  const before = pointed ?? focused;
  [pointed, focused] = [byPointer, byFocus];
  if ((pointed ?? focused) !== before) paint();
}

dress(({ data }) => {
  const method = pointed ?? focused;
  if (!data.some(({ meta, line }) => meta === method && line)) return;
  for (const trace of data) {
    if (trace.meta === method) trace.line.width += 1.5;
    else if (boot.methods.includes(trace.meta?.split(" ")[0]) && trace.meta !== `${method} before`) trace.opacity = DIMMED;
  }
});

const methodAt = (target) => target.closest?.(ROW)?.dataset.method ?? null;
// A finger has no hover, so its tap on a row's numbers holds until the next tap.
document.addEventListener("pointerover", ({ target, pointerType }) => bringForward(pointerType === "touch" && target.closest("label") ? null : methodAt(target), focused));
document.documentElement.addEventListener("mouseleave", () => bringForward(null, focused));
document.addEventListener("focusin", ({ target }) => bringForward(pointed, target.matches(":focus-visible") ? methodAt(target) : null));
document.addEventListener("focusout", () => bringForward(pointed, null));
document.addEventListener("change", ({ target }) => methodAt(target) && tick(target.value, target.checked, "methods"));

on("asked", ({ changed, source }) => {
  if (changed.includes("methods")) for (const row of rows()) row.querySelector("input").checked = ticked().includes(row.dataset.method);
  // A method has to be drawn to be shaded.
  if (source === "shade" && changed.includes("shade")) tick(values.shade, true, source);
});
on("blank", () => list(null));
on("reply", () => list(element("readout").querySelector("table.listed")));
