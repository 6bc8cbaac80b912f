// The page's one state: every setting, as text. Only this module writes to it.

import { boot } from "./boot.js";
import { emit } from "./events.js";

const current = { ...boot.defaults };
const accepted = { ...boot.defaults };
const readOnly = (settings) => new Proxy(settings, { set: () => false });

export const values = readOnly(current);
// The settings as the server last accepted them.
export const good = readOnly(accepted);
export const trust = (settings) => Object.assign(accepted, settings);

export const parse = (query) => Object.fromEntries(new URLSearchParams(query));

// A recorded site has pictures of only some settings, and puts the nearest in place of any others.
let guard = (changes) => changes;
export const guardWith = (given) => (guard = given);

// `source` is the control that made the change, which needs no telling.
export function set(asked, source) {
  // Leaving a tab leaves its lesson.
  const changes = guard(asked.tab && asked.tab !== current.tab ? { lesson: "none", step: "", ...asked } : asked, source);
  const changed = Object.keys(changes).filter((field) => field in current && changes[field] !== current[field]);
  if (!changed.length) return;
  for (const field of changed) current[field] = changes[field];
  announce(changed, source);
}

// A change may bring others. Then the request leaves, and the controls catch up while the server works.
export function announce(changed, source) {
  emit("change", changed, source);
  emit("settled", changed);
  emit("asked", { changed, source });
}

// Conditions are described in components/kit/controls.py.
const holds = ([name, listed]) => name.endsWith("!") !== current[name.replace("!", "")].split(",").some((word) => listed.split(",").includes(word));
export const matches = (condition) => condition.split("|").some((terms) => Object.entries(parse(terms)).every(holds));
export const fieldsIn = (condition) => condition.match(/\w+(?=!?=)/g) ?? [];
