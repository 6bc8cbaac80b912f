// The lessons' steps, in order.

import { boot } from "./boot.js";

export const steps = boot.steps;
export const stepAt = ({ lesson, step }) => steps.find((one) => one.lesson === lesson && one.name === step);
