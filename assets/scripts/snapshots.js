// A snapshot is one setting that holds others as they once were (components/kit/snapshots.py).

import { boot } from "./boot.js";
import { readAll } from "./requests.js";
import { good, parse, set } from "./state.js";
import { say } from "./status.js";

export function pack(name, settings) {
  const kept = boot.snapshots[name].filter((field, at) => !at || settings[field] !== boot.defaults[field]);
  return kept.map((field) => `${field}:${settings[field]}`).join(";");
}

export const unpack = (snapshot) => ({ ...boot.defaults, ...Object.fromEntries(snapshot.split(";").map((part) => part.split(":"))) });

// A button may take a snapshot of what has been entered, and apply more settings with it.
document.addEventListener("click", async ({ target }) => {
  const { snapshot: name, then } = target.closest("[data-snapshot]")?.dataset ?? {};
  if (!name) return;
  const problems = await readAll();
  const bad = boot.snapshots[name].find((field) => field in problems);
  if (bad) say(`Mend this first. ${problems[bad]}`, "failed");
  else set({ [name]: pack(name, good), ...parse(then) });
});
