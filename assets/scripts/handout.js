// A lesson, or the core course, laid out for paper. Whatever answers a question goes at the back.

import { boot } from "./boot.js";
import { closeDialogs, element } from "./dom.js";
import { on, onAction } from "./events.js";
import { handedOut } from "./link.js";
import { printedFigure } from "./printed.js";
import { pictureOf, replyTo } from "./stills.js";
import { good, parse, set, values } from "./state.js";
import { EXERCISES, neighbour, questionBefore, stepsOf } from "./steps.js";

let building = null;

const parsed = (html) => Object.assign(document.createElement("div"), { innerHTML: html });
const linkTo = (query) => handedOut(`${location.origin}${location.pathname}?${query}`);
const withSeed = (lesson, query) => (lesson === EXERCISES ? `${query}&seed=${good.seed}` : query);

// Nothing on paper can be pressed.
function flatten(part) {
  part.querySelectorAll(".earlier, .feedback, .task button, .aside:has([data-open]), .sheet, .part button:not(.link), #validity button").forEach((one) => one.remove());
  for (const live of part.querySelectorAll("button, .term")) {
    live.replaceWith(Object.assign(document.createElement("span"), { className: live.dataset.choice ? "choice" : "", innerHTML: live.innerHTML }));
  }
  part.querySelector(".guess")?.replaceWith(parsed('<p class="blank">Your answer:</p>').firstChild);
  part.querySelector(".tick")?.append("Try it on the live page.");
  part.querySelector(".clicked")?.replaceChildren("Mark your point on the figure.");
  for (const stop of part.querySelectorAll("[tabindex]")) stop.removeAttribute("tabindex");
  return part;
}

// The parts of the readout that a step names. Drawings refer to their own parts by id, so each gets its own.
function numbersOf(step, readout) {
  const all = parsed(readout.replace(/(<(?:marker|clipPath) id="|url\(#)/g, `$1${step.lesson}-${step.name}-`));
  for (const part of all.querySelectorAll(":scope > *, .part")) if (!step.readout.includes(part.id)) part.remove();
  // The workings show only in a step, and the page behind the handout may be in none.
  for (const part of all.querySelectorAll(".lesson-only")) part.classList.remove("lesson-only");
  all.className = "numbers";
  return all;
}

async function printed(step, signal) {
  const picture = await pictureOf(step, signal);
  const figure = await printedFigure(picture);
  const words = Object.assign(parsed(step.html), { className: "words" });
  const article = Object.assign(document.createElement("article"), { className: figure.dataset.size });
  article.append(words, figure);
  words.append(numbersOf(step, picture.headline + picture.readout));
  // The steps that follow take the answer for granted, so they begin overleaf.
  if (step.predict || (step.isTask && neighbour(step, 1)?.carry.length)) {
    article.classList.add("question");
    words.append(parsed('<p class="overleaf">Answer before you turn the page.</p>').firstChild);
  }
  // A problem's title has its own number.
  if (step.lesson === EXERCISES) words.querySelector(".kicker")?.remove();
  return flatten(article);
}

// Where a reader of the paper finds the lesson: nowhere, if only this computer can open the address.
async function placeOf(lesson, signal) {
  const shared = await replyTo({ kind: "share", address: linkTo(withSeed(lesson, `lesson=${lesson}`)) }, signal);
  element("handout-local").hidden = !shared.local;
  return shared.local ? null : shared;
}

function heading(lesson, place) {
  const title = boot.titles[lesson] ?? `Exercises, sheet ${good.seed}`;
  const part = parsed(`<div><h2>${title}</h2></div>`);
  if (place) part.firstChild.append(Object.assign(document.createElement("p"), { className: "aside", textContent: `Live at ${place.address}` }));
  if (place?.code) part.append(Object.assign(new Image(), { src: place.code, alt: "QR code of the live page" }));
  part.className = "heading";
  return part;
}

// A task's key is a solution, drawn with its numbers.
async function solved(step, entry, solution, place, signal) {
  const view = { ...step.view, ...parse(solution) };
  const article = await printed({ ...step, name: `${step.name}-key`, view, html: entry.innerHTML, readout: [...step.readout, "sentence"] }, signal);
  const link = article.querySelector("[data-solution]");
  if (place) link.href = new URL(`?${withSeed(step.lesson, `${step.link}&${solution}`)}`, place.address);
  else link.replaceWith(...link.childNodes);
  article.classList.add("key");
  return article;
}

async function keyOf(lesson, place, signal) {
  const { answers } = await replyTo({ kind: "key", lesson, seed: good.seed }, signal);
  const entries = [];
  for (const step of stepsOf(lesson).filter((one) => answers[one.name] && !one.predict && (one.ask || lesson === EXERCISES))) {
    const entry = Object.assign(parsed(`<h3>${step.title}</h3>${answers[step.name]}`), { className: "key" });
    const solution = entry.querySelector("[data-solution]")?.dataset.solution;
    entries.push(solution ? await solved(step, entry, solution, place, signal) : entry);
  }
  return entries;
}

async function build(name, signal) {
  element("handout").innerHTML = boot.handout;
  const lessons = name === "core" ? boot.core : [name];
  const isPrinted = (step) => step.lesson !== EXERCISES || step.ask || step.isTask;
  let left = lessons.flatMap(stepsOf).filter(isPrinted).length;
  const [front, back, status] = ["handout-steps", "handout-answers", "handout-status"].map(element);
  for (const lesson of lessons) {
    const place = await placeOf(lesson, signal);
    front.append(heading(lesson, place));
    for (const step of stepsOf(lesson).filter(isPrinted)) {
      status.textContent = `Drawing: ${left--} to go…`;
      (questionBefore(step) ? back : front).append(await printed(step, signal));
    }
    back.append(...(await keyOf(lesson, place, signal)));
  }
  element("with-answers").parentElement.hidden = back.children.length === 1;
  status.textContent = "Ready.";
  element("handout-print").disabled = false;
}

onAction({ handout: () => set({ handout: values.lesson }) });

on("change", (changed) => {
  if (!changed.includes("handout")) return;
  building?.abort();
  // The handout hides the dialogs, and one that stayed modal would leave every button dead.
  closeDialogs();
  element("handout").replaceChildren();
  document.body.toggleAttribute("data-handout", values.handout !== "none");
  document.documentElement.toggleAttribute("data-on-paper", values.handout !== "none");
  if (values.handout === "none") return;
  const { signal } = (building = new AbortController());
  build(values.handout, signal).catch(({ message }) => {
    if (!signal.aborted) element("handout-status").textContent = `The handout is incomplete. ${message}`;
  });
});
