// Takes a step's answer, notices when its task is done, and shows what the server makes of either.

import { element } from "./dom.js";
import { on, onAction } from "./events.js";
import { address, visit } from "./link.js";
import { record, recordOf } from "./progress.js";
import { drawRequest } from "./requests.js";
import { exchange } from "./server.js";
import { good, parse, set, values } from "./state.js";
import { EXERCISES, questionBefore, stepAt } from "./steps.js";

const NOTICE_MS = 250;
let timer;
// The step whose solution the page has shown, which is no credit to the student.
let shown = null;

const part = (selector) => element("lesson").querySelector(selector);
const isOpen = (step) => step === stepAt(values);
const mark = (step, more) => exchange({ kind: "mark", lesson: step.lesson, step: step.name, seed: good.seed, ...more });

function showAnswer(step) {
  const { answer, right } = recordOf(step);
  for (const choice of element("lesson").querySelectorAll("[data-choice]")) choice.setAttribute("aria-pressed", choice.dataset.choice === answer);
  if (step.ask === "number") part(".guess input").value = answer ?? "";
  if (step.ask === "click" && answer) part(".clicked").textContent = `Your answer: (${answer.replace(",", ", ").replaceAll("-", "−")})`;
  if (step.isTask) {
    part(".task").classList.toggle("done", Boolean(right));
    part(".tick").textContent = right ? "✓ Done." : "Try it.";
  }
}

async function showFeedback(question, step, place) {
  const { answer } = recordOf(question);
  if (answer === undefined) return;
  const { html = "" } = await mark(question, { answer });
  if (isOpen(step) && recordOf(question).answer === answer) part(place).innerHTML = html;
}

async function take(step, answer) {
  const before = recordOf(step);
  // Kept at once, since Reveal may come before the mark does. A number might not be one.
  if (step.ask !== "number") record(step, { answer, link: address() });
  const link = address();
  const { right, html, problem, failure } = await mark(step, { answer });
  if (problem || failure) {
    if (isOpen(step)) part(".feedback").textContent = problem ?? failure;
    return;
  }
  if (![answer, before.answer].includes(recordOf(step).answer)) return;
  record(step, { answer, right, link });
  if (isOpen(step)) {
    showAnswer(step);
    part(".feedback").innerHTML = !step.predict ? html : step.ask === "number" ? "Saved." : "";
  } else if (stepAt(values) && questionBefore(stepAt(values)) === step) part(".earlier").innerHTML = html;
}

async function notice(step) {
  const link = address();
  const { right } = await mark(step, { values: drawRequest().values });
  if (!right || shown === step) return;
  record(step, { right, link });
  if (isOpen(step)) showAnswer(step);
}

on("step", (step) => {
  clearTimeout(timer);
  shown = null;
  showAnswer(step);
  if (step.ask && !step.predict) showFeedback(step, step, ".feedback");
  if (questionBefore(step)) showFeedback(questionBefore(step), step, ".earlier");
});

on("reply", ({ current }) => {
  clearTimeout(timer);
  const step = stepAt(values);
  if (current && step?.isTask && !recordOf(step).right) timer = setTimeout(() => isOpen(step) && notice(step), NOTICE_MS);
});

on("moved", (at) => {
  const step = stepAt(values);
  if (step?.ask !== "click") return;
  record(step, { answer: at.join(",") });
  showAnswer(step);
});

onAction({
  solve: (solution) => {
    shown = stepAt(values);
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
