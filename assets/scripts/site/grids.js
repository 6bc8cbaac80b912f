// Which settings are recorded (components/publishing/site/grids.py), and which of those is nearest to any others.

import { boot } from "../boot.js";
import { stepAt } from "../steps.js";

const { places } = boot.site;
const number = (text) => (/^(∞|inf)/i.test(text) ? 1e300 : text.trim() ? Number(text.replace("−", "-")) : NaN);
const words = (text) => text.split(",").filter(Boolean);

export const placeOf = (settings) => stepAt(settings)?.key ?? settings.tab;
export const allGridsAt = (settings) => places[placeOf(settings)] ?? [];
export const tabOf = (grid) => grid.base.tab ?? boot.defaults.tab;

// The values that a grid has for a setting.
export const valuesIn = (grid, field) => grid.axes.find(([name]) => name === field)?.[1] ?? [grid.base[field] ?? boot.defaults[field]];
const fieldsOf = (grid) => boot.fields[tabOf(grid)].filter((field) => !grid.free.includes(field));
export const holds = (grid, settings) => fieldsOf(grid).every((field) => valuesIn(grid, field).includes(settings[field]));

// Each example of Your data has settings of its own, and no other control may swap the data.
export function gridsAt(settings) {
  const own = allGridsAt(settings).filter((grid) => tabOf(grid) === "data" && valuesIn(grid, "source").includes(settings.source));
  return own.length ? own : allGridsAt(settings);
}

function distance(field, asked, text) {
  if (asked === text) return 0;
  if (field === "methods") return 1e-9 + [...words(asked), ...words(text)].filter((word) => words(asked).includes(word) !== words(text).includes(word)).length;
  const [from, to] = [asked, text].map((one) => (field === "aim" ? one.split(",") : [one.replace(",", ".")]).map(number));
  const apart = Math.hypot(...to.map((value, at) => value - from[at]));
  // What cannot be read is as far from one value as from another, but for the default.
  return Number.isFinite(apart) ? 1e-9 + apart / (1 + apart) : text === boot.defaults[field] ? 1.5 : 2;
}

// A key or a button must get somewhere, so it passes over the value that it starts from.
function nearestIn(grid, field, asked, from) {
  const all = valuesIn(grid, field);
  const way = Math.sign(number(asked) - number(from ?? ""));
  const onward = way ? all.filter((text) => Math.sign(number(text) - number(from)) === way) : [];
  return (onward.length ? onward : all).reduce((best, text) => (distance(field, asked, text) < distance(field, asked, best) ? text : best));
}

// At the end of a row, staying put is better than going back.
const isOnward = (text, asked, from) => text !== from && !((number(text) - number(from)) * (number(asked) - number(from)) < 0);

// The recorded settings that honour the fields just `changed`, and keep most of the rest.
export function nearest(settings, changed, before) {
  let best = { cost: Infinity };
  for (const grid of gridsAt(settings)) {
    const found = fieldsOf(grid).map((field) => [field, nearestIn(grid, field, settings[field], changed.includes(field) ? before?.[field] : undefined)]);
    const weight = ([field, text]) => (!changed.includes(field) ? 1 : 1000 * (before && !isOnward(text, settings[field], before[field]) ? 1000 : 1));
    const cost = found.reduce((sum, pair) => sum + weight(pair) * distance(pair[0], settings[pair[0]], pair[1]), 0);
    if (cost < best.cost) best = { cost, grid, found: Object.fromEntries(found) };
    if (!cost) break;
  }
  return best;
}

// The file and the row of a picture: from the grids that are `near`, or else one recorded at the very point.
export function locate(settings, near) {
  const fits = (one) => tabOf(one) === settings.tab && holds(one, settings);
  const others = () => Object.values(places).flat().filter(fits);
  const grid = near.find(fits) ?? others().find((one) => holds({ ...one, free: [] }, settings)) ?? others()[0];
  if (!grid) return undefined;
  const at = grid.axes.map(([field, values]) => values.indexOf(settings[field]));
  const row = grid.axes.slice(grid.split).reduce((sum, [, values], axis) => sum * values.length + at[grid.split + axis], 0);
  return { grid, row, name: [grid.name, ...at.slice(0, grid.split)].join("-") };
}
