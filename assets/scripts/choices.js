// What is said about some data holds for them alone: not for the next file, another sheet or an example.

import { boot } from "./boot.js";
import { element } from "./dom.js";
import { on } from "./events.js";
import { set, values } from "./state.js";

const pick = (settings, fields) => Object.fromEntries(fields.map((field) => [field, settings[field]]));
// How to read the data, and the numbers in their units.
const READING = boot.private.filter((field) => !["file", "file_name", "file_is_too_large"].includes(field));
// How to judge them. The plain examples share these, so that one choice can be shown on each.
const JUDGING = ["better", "data_method", "data_paired", "data_rule", "known"];

const said = {};
const judged = {};
const kindOf = (name) => (name === "own" || name in boot.presets ? name : "examples");
const atFirst = (name) => ({ ...boot.defaults, ...boot.presets[name] });
let source = values.source;
let linked = pick(values, JUDGING);

export const ownChoices = () => ({ ...said.own, ...judged.own });
export const sheetChoices = (sheet) => ({ ...pick(boot.defaults, [...READING, "better"]), sheet });

// The direction, and the numbers in its unit, were for the column that the answer on screen compares.
export function withColumn(changes) {
  const isAnother = "value_column" in changes && changes.value_column !== values.value_column && element("answer");
  return { ...(isAnother && pick(boot.defaults, ["better", "is_larger_meant", "data_delta", "data_beta", "sigma2"])), ...changes };
}

// The choices for a new file. A link's, and those made while waiting for a file, were meant for it.
export function freshChoices() {
  const isMeant = (field) => !values.file_name && (values.source === "own" || values[field] === linked[field]);
  return { ...pick(boot.defaults, [...READING, ...JUDGING]), ...pick(values, JUDGING.filter(isMeant)) };
}

// Those that a new file would drop.
export const droppedBy = (fresh) => pick(values, JUDGING.filter((field) => values[field] !== fresh[field]));

on("opened", () => (linked = pick(values, JUDGING)));

on("change", (changed, control) => {
  const before = source;
  source = values.source;
  if (source !== before && !changed.includes("file")) {
    // A link names its source and its numbers together.
    const unnamed = READING.filter((field) => !changed.includes(field));
    const isByMenu = control === "source" && kindOf(source) !== kindOf(before);
    const reading = said[source] ?? (isByMenu ? atFirst(source) : boot.defaults);
    set({ ...pick(reading, unnamed), ...(isByMenu && pick(judged[kindOf(source)] ?? atFirst(source), JUDGING)) }, control);
  }
  said[source] = pick(values, READING);
  judged[kindOf(source)] = pick(values, JUDGING);
});
