// Takes a step's answer, notices when its task is done, and shows what the server makes of either.

import { element } from "./dom.js";
import { on, onAction } from "./events.js";
import { address, visit } from "./link.js";
import { record, recordOf, recordShown, shownNow } from "./progress.js";
import { drawRequest } from "./requests.js";
import { exchange } from "./server.js";
import { good, parse, set, values } from "./state.js";
import { EXERCISES, questionBefore, stepAt } from "./steps.js";

const NOTICE_MS = 250;
const SLOW_MS = 1000;
let timer;
let resting;
// What Show me gave is no credit to the student, unless they have since come to it from elsewhere.
let hasLeftSolution = false;

const part = (selector) => element("lesson").querySelector(selector);
const isOpen = (step) => step === stepAt(values);
const mark = (step, more, signal) => exchange({ kind: "mark", lesson: step.lesson, step: step.name, seed: good.seed, ...more }, signal);

function showAnswer(step) {
  const { answer, right } = recordOf(step);
  for (const choice of element("lesson").querySelectorAll("[data-choice]")) choice.setAttribute("aria-pressed", choice.dataset.choice === answer);
  if (step.ask === "number") part(".guess input").value = answer ?? "";
  if (step.ask === "click" && answer) part(".clicked").textContent = `Your answer: (${answer.replace(",", ", ").replaceAll("-", "−")})`;
  if (step.isTask) {
    part(".task").classList.toggle("done", Boolean(right));
    part(".tick").textContent = right ? "✓ Done." : isGiven(step) ? "Shown. Now you:" : "Try it.";
  }
}

// Have the kept answer marked, and keep the mark, so that the page and the sheet cannot differ.
// Return nothing if the answer has changed meanwhile.
export async function settle(step, signal) {
  const { answer } = recordOf(step);
  const reply = answer === undefined ? undefined : await mark(step, { answer }, signal);
  if (!reply || recordOf(step).answer !== answer) return;
  if ("right" in reply) record(step, { ...recordOf(step), right: reply.right });
  return reply;
}

async function showFeedback(question, step, place) {
  const reply = await settle(question);
  if (reply && isOpen(step)) part(place).innerHTML = reply.html ?? "";
}

async function take(step, answer) {
  const before = recordOf(step);
  // Kept at once, since Reveal, a reload or a cut in the network may come before the mark does.
  record(step, { answer, link: address() });
  part(".feedback").textContent = "";
  const slow = setTimeout(() => isOpen(step) && !step.predict && part(".feedback").replaceChildren("Saved. Waiting for its mark…"), SLOW_MS);
  const reply = await settle(step);
  clearTimeout(slow);
  if (!reply) return;
  const { html, problem, failure } = reply;
  // It was no number.
  if (problem) record(step, before);
  if (problem || failure) {
    if (isOpen(step)) part(".feedback").textContent = problem ?? failure;
  } else if (isOpen(step)) {
    showAnswer(step);
    part(".feedback").innerHTML = !step.predict ? html : step.ask === "number" ? "Saved." : "";
  }
}

const isGiven = (step) => !hasLeftSolution && Boolean(shownNow(step));

async function notice(step) {
  if (isGiven(step)) return;
  const link = address();
  const { right } = await mark(step, { values: drawRequest().values });
  if (!right) return;
  record(step, { right, link });
  if (isOpen(step)) showAnswer(step);
}

on("step", (step) => {
  clearTimeout(timer);
  showAnswer(step);
  if (step.ask && !step.predict) showFeedback(step, step, ".feedback");
  if (questionBefore(step)) showFeedback(questionBefore(step), step, ".earlier");
});

on("opened", () => (hasLeftSolution = false));

on("reply", ({ current, refit }) => {
  clearTimeout(timer);
  const step = stepAt(values);
  if (!current || !step?.isTask || recordOf(step).right) return;
  if (!shownNow(step)) hasLeftSolution = true;
  // Make it valid turns a shape into dots, and it is still the shape that was shown.
  else if (isGiven(step) && refit.drawing) recordShown(step, { drawing: refit.drawing });
  showAnswer(step);
  timer = setTimeout(() => isOpen(step) && notice(step), NOTICE_MS);
});

on("moved", (at) => {
  const step = stepAt(values);
  if (step?.ask !== "click") return;
  record(step, { answer: at.join(",") });
  showAnswer(step);
  // A prediction is marked by the next step. Any other click is marked once the hand rests.
  clearTimeout(resting);
  if (!step.predict) resting = setTimeout(showFeedback, NOTICE_MS, step, step, ".feedback");
});

onAction({
  solve: (solution) => {
    hasLeftSolution = false;
    recordShown(stepAt(values), parse(solution));
    set(parse(solution));
  },
});

document.addEventListener("click", ({ target }) => {
  const choice = target.closest("#lesson [data-choice]");
  if (!choice) return;
  take(stepAt(values), choice.dataset.choice);
  showAnswer(stepAt(values));
});

// Leaving the box counts too, so that a typed number is not lost to Reveal.
document.addEventListener("change", ({ target }) => target.matches("#lesson .guess input") && target.value.trim() && take(stepAt(values), target.value.trim()));
document.addEventListener("submit", (event) => {
  event.preventDefault();
  if (event.target.matches(".sheet")) visit(`lesson=${EXERCISES}&seed=${Number(event.target.seed.value)}`);
  else if (event.target.matches(".guess") && !event.target.answer.value.trim()) part(".feedback").textContent = "Type a number first.";
});
