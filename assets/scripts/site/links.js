// Opening a link and sharing one, as components/page/links.py does. Its values are left to the guard.

import { boot } from "../boot.js";
import { parse } from "../state.js";
import { EXERCISES, stepsOf, takeExercises } from "../steps.js";
import { file } from "./files.js";

const { seeds, formerly } = boot.site;
const NUMBER = String.raw`-?\d[\d.e+-]*`;
const ALLOWED = {
  tab: (text) => Object.hasOwn(boot.fields, text),
  lesson: (text) => Object.hasOwn(boot.titles, text) || ["none", EXERCISES].includes(text),
  route: (text) => Object.hasOwn(boot.routes, text) || text === "none",
  handout: (text) => text === "core" || ALLOWED.lesson(text),
  ranges: (text) => new RegExp(`^([xy]\\d*:${NUMBER},${NUMBER}(;|$))*$`).test(text),
};

const make = (tag, properties, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};

function withStep(texts, problems) {
  const lesson = texts.lesson ?? boot.routes[texts.route]?.[0];
  const steps = stepsOf(lesson);
  if (!steps.length) return { ...texts, step: "" };
  const isAlone = Object.keys(texts).every((field) => ["lesson", "route", "handout", lesson === EXERCISES && "seed"].includes(field));
  const step = isAlone ? steps[0] : steps.find(({ name }) => [texts.step, formerly[`${lesson}/${texts.step}`]].includes(name));
  if (texts.step && !step) problems.push(`The lesson has no step “${texts.step}”.`);
  const isElsewhere = !step || (texts.tab ?? step.view.tab) !== step.view.tab;
  return isElsewhere ? { ...texts, lesson, step: "" } : { ...step.view, ...texts, lesson, step: step.name };
}

export async function opened({ query }) {
  const { format = "1", ...asked } = parse(query);
  const problems = format === "1" ? [] : ["The link comes from a later SubsetLab, so it may show something else."];
  const texts = {};
  for (const [field, text] of Object.entries(asked)) {
    if (!Object.hasOwn(boot.defaults, field) || boot.unlinked.includes(field)) problems.push(`“${field}” is not a setting.`);
    else if (ALLOWED[field]?.(text) === false) problems.push(`${field} cannot be “${text}” here.`);
    else texts[field] = text;
  }
  let exercises;
  if ([texts.lesson, texts.handout].includes(EXERCISES)) {
    if (!seeds.includes(texts.seed)) {
      if (texts.seed) problems.push(`This site has no sheet ${texts.seed}. It has ${seeds.join(", ")}.`);
      texts.seed = seeds[0];
    }
    takeExercises((exercises = (await file(`sheet-${texts.seed}`)).cards));
  }
  const values = withStep(texts, problems);
  const list = make("ul", {}, ...problems.slice(0, 8).map((problem) => make("li", {}, problem.slice(0, 200))));
  const notice = `<div class="notice"><b>Part of this link could not be followed.</b> The rest is shown.${list.outerHTML}<button data-do="dismiss">Dismiss</button></div>`;
  return { values, exercises, notice: problems.length ? notice : "" };
}

export async function shared({ address: asked }) {
  const { search, hostname } = new URL(asked);
  const address = boot.url ? boot.url + search : asked;
  const local = !boot.url && /^(127\.|0\.0\.0\.0$|\[::1?\]$)|(^|\.)localhost$/.test(hostname);
  const code = (boot.url && (await file("codes"))[address]) || null;
  const box = make("input", { id: "address", readOnly: true, defaultValue: address, ariaLabel: "Link" });
  const image = code ? make("img", { className: "qr", src: code, alt: "QR code of the link" }).outerHTML : "";
  const warning = local ? '<p class="notice">Only this computer can open this address. Put the folder on a web host, and copy the link there.</p>' : "";
  return { address, code, local, html: `<h2>This view’s link</h2>${image}${box.outerHTML}<p id="copied" role="status"></p>${warning}` };
}
