// Keeps the controls and the state in step, both ways.

import { boot } from "./boot.js";
import { element } from "./dom.js";
import { emit, on } from "./events.js";
import { onProps, propsOf } from "./internals.js";
import { good, matches, parse, set, values } from "./state.js";

export const nearestStop = (stops, text) => {
  // Infinity is far from every number, but not from itself.
  const place = (number) => (/^(∞|inf)/i.test(number) ? 1e300 : Number(number.replace(",", ".")));
  const distances = stops.map((stop) => Math.abs(place(stop) - place(text)));
  const nearest = distances.indexOf(Math.min(...distances));
  return text.trim() && nearest >= 0 ? nearest : undefined;
};
const KINDS = {
  one: { read: (value) => value ?? "", write: (text) => text },
  many: { read: (value) => value.join(","), write: (text) => text.split(",").filter(Boolean) },
  preset: { write: (_, { options }) => options.find(matches) ?? null },
  slider: { read: (value, { stops }) => stops[value], write: (text, { stops }) => nearestStop(stops, text) },
};

// What each control is known to show, so that our own updates are not taken for the user's.
const shown = {};
const valueOf = (id) => propsOf(id).value;

function sync(id, binding, more) {
  const value = KINDS[binding.kind].write(values[binding.field], binding);
  if (!more && (value === undefined || JSON.stringify(value) === shown[id])) return;
  shown[id] = JSON.stringify(value);
  window.dash_clientside.set_props(id, { value, ...more });
}

// Give a control other stops or options.
export const resync = (id, props) => sync(id, boot.bindings[id], props);

// A slider's track may end at another setting's value.
const lastStop = ({ stops, most }) => (most ? nearestStop(stops, good[most]) : stops.length - 1);
function shorten(id, binding) {
  if (binding.most && id in shown && propsOf(id).max !== lastStop(binding)) resync(id, { max: lastStop(binding) });
}
on("accepted", () => Object.entries(boot.bindings).forEach(([id, binding]) => shorten(id, binding)));

// Boxes are plain inputs: each follows a drag, and telling Dash would cost as much as the picture.
const TYPING_MS = 400;
function addBox(place) {
  const { box: id, keyboard: inputMode } = place.dataset;
  const box = Object.assign(document.createElement("input"), { id, inputMode, type: "text", autocomplete: "off", value: values[id] });
  let timer;
  const enter = () => {
    clearTimeout(timer);
    set({ [id]: box.value }, id);
  };
  box.addEventListener("change", enter);
  box.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(enter, TYPING_MS);
  });
  place.append(box);
}

// Take charge of controls that have just joined the page.
export function adopt() {
  document.querySelectorAll("[data-box]:empty").forEach(addBox);
  for (const [id, binding] of Object.entries(boot.bindings)) {
    if (id in shown || !propsOf(id)) continue;
    shown[id] = JSON.stringify(valueOf(id));
    sync(id, binding);
    shorten(id, binding);
  }
  emit("adopted");
}

on("asked", ({ changed, source }) => {
  for (const [id, binding] of Object.entries(boot.bindings)) {
    if (id === source || (binding.field && !changed.includes(binding.field))) continue;
    if (id in shown) sync(id, binding);
    else if (binding.kind === "text" && element(id)) element(id).value = values[id];
  }
});

function edited(id) {
  const binding = boot.bindings[id];
  const value = valueOf(id);
  if (JSON.stringify(value) === shown[id]) return;
  shown[id] = JSON.stringify(value);
  set(binding.field ? { [binding.field]: KINDS[binding.kind].read(value, binding) } : parse(value), id);
}

// An arrow key's effect is known beforehand, so the server can work while Dash moves the slider.
function anticipate({ target, key, shiftKey }) {
  const id = target.role === "slider" && !shiftKey && target.closest("[id$=-slider]")?.id;
  const way = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[key];
  const stop = id && way && boot.bindings[id].stops[valueOf(id) + way];
  if (stop && valueOf(id) + way <= lastStop(boot.bindings[id])) set({ [boot.bindings[id].field]: stop }, id);
}
document.addEventListener("keydown", anticipate, true);

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-set], [data-step]");
  const { set: settings, step } = button?.dataset ?? {};
  if (settings) set(parse(settings));
  if (step) {
    const [field, by, most] = step.split(",");
    const now = /^\d+$/.test(values[field]) ? values[field] : good[field];
    set({ [field]: String(Math.min(Number(now) + Number(by), most)) });
  }
});

on("start", () => {
  adopt();
  onProps(() => Object.keys(shown).forEach(edited));
});
