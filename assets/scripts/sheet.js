// The answer sheet that a student downloads: one page of HTML, with links to their work.

import { settle } from "./answers.js";
import { boot } from "./boot.js";
import { downloadText, make } from "./dom.js";
import { onAction } from "./events.js";
import { handedOut } from "./link.js";
import { recordOf } from "./progress.js";
import { good } from "./state.js";
import { EXERCISES, stepsOf } from "./steps.js";

const PATIENCE_MS = 3000;

function row(step) {
  const { answer, right, link } = recordOf(step);
  const tried = answer !== undefined || right;
  const work = link ? Object.assign(make("a", "Open my work"), { href: handedOut(link) }) : "";
  const mark = right ? "✓ right" : right === false ? "✕ not yet" : "Not marked: the server could not be reached";
  const blank = boot.site && step.view.picture === "draw" ? "Needs the full product" : "Not answered";
  const cells = [step.title, answer ?? (right ? "Done" : blank), tried ? mark : "", work];
  return make("tr", ...cells.map((cell) => make("td", cell)));
}

function sheet() {
  const title = `SubsetLab exercises, sheet ${good.seed}`;
  const page = document.implementation.createHTMLDocument(title);
  const encoding = make("meta");
  encoding.setAttribute("charset", "utf-8");
  page.documentElement.lang = "en";
  page.head.prepend(encoding, make("style", "body { margin: 2rem; font: 1rem/1.5 system-ui, sans-serif } td, th { padding: 0.3rem 1.5rem 0.3rem 0; text-align: left }"));
  const heading = make("tr", ...["Problem", "My answer", "Mark", "Work"].map((name) => make("th", name)));
  const problems = stepsOf(EXERCISES).filter((step) => step.ask || step.isTask);
  page.body.append(
    make("h1", title),
    make("p", "This is practice, not an examination: the page marked each try."),
    make("table", heading, ...problems.map(row)),
  );
  return `<!DOCTYPE html>\n${page.documentElement.outerHTML}`;
}

onAction({
  sheet: async () => {
    // An answer given while the network was cut has no mark yet.
    const unmarked = stepsOf(EXERCISES).filter((step) => recordOf(step).right === undefined);
    const signal = AbortSignal.timeout(PATIENCE_MS);
    await Promise.all(unmarked.map((step) => settle(step, signal)));
    downloadText(sheet(), "text/html", `subsetlab-answers-${good.seed}.html`);
  },
});
