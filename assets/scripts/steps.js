// The lessons' steps, in order. The exercises' steps depend on a seed, so they come with their link.

import { boot } from "./boot.js";
import { values } from "./state.js";

export const EXERCISES = "exercises";
let exercises = [];

export const takeExercises = (cards) => (exercises = cards);
export const stepsOf = (lesson) => (lesson === EXERCISES ? exercises : boot.steps.filter((one) => one.lesson === lesson));
export const stepAt = ({ lesson, step }) => stepsOf(lesson).find((one) => one.name === step);

// The settings that the open step holds still, as it has them.
export function held() {
  const step = stepAt(values);
  return Object.fromEntries(step?.hold.map((field) => [field, step.view[field] ?? boot.defaults[field]]) ?? []);
}

// The step that Next (1) or Back (−1) leads to: past asides, and past lessons that are off the route.
export function neighbour(step, by) {
  // A lecturer's own lessons lead to each other, and are no sequel to the rest.
  const isOwn = ({ lesson }) => boot.own.includes(lesson);
  const all = step.lesson === EXERCISES ? exercises : boot.steps.filter((one) => isOwn(one) === isOwn(step));
  const route = boot.routes[values.route];
  const isOnPath = (one) => !one.isAside && (one.lesson === step.lesson || !route || route.includes(one.lesson));
  const at = all.indexOf(step);
  return by > 0 ? all.slice(at + 1).find(isOnPath) : all.slice(0, at).findLast(isOnPath);
}

// The question that a step reveals the answer to, if any.
export function questionBefore(step) {
  const before = neighbour(step, -1);
  return before?.predict && !step.isAside ? before : undefined;
}
