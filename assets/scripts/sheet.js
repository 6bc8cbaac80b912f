// The answer sheet that a student downloads: one page of HTML, with links to their work.

import { downloadText } from "./dom.js";
import { onAction } from "./events.js";
import { handedOut } from "./link.js";
import { recordOf } from "./progress.js";
import { good } from "./state.js";
import { EXERCISES, stepsOf } from "./steps.js";

const make = (tag, ...children) => {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
};

function row(step) {
  const { answer, right, link } = recordOf(step);
  const tried = answer !== undefined || right;
  const work = link ? Object.assign(make("a", "Open my work"), { href: handedOut(link) }) : "";
  const cells = [step.title, answer ?? (right ? "Done" : "Not answered"), !tried ? "" : right ? "✓ right" : "✕ not yet", work];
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

onAction({ sheet: () => downloadText(sheet(), "text/html", `subsetlab-answers-${good.seed}.html`) });
