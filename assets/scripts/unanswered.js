// Until a user's new file has an answer, the headline says why, and no other file's answer shows.

import { element, fill, make } from "./dom.js";
import { on } from "./events.js";
import { values } from "./state.js";

let isBlank = false;

function headline(text, isFailure) {
  const line = Object.assign(make("p", text), { className: isFailure ? "notice" : "aside" });
  fill("headline", line.outerHTML);
}

function blank(is) {
  isBlank = is;
  document.body.toggleAttribute("data-unanswered", is);
}

on("blank", (tab) => {
  blank(tab === "data" && Boolean(values.file_name));
  if (!isBlank) return;
  ["sequel", "readout"].forEach((id) => fill(id, ""));
  explain(element("saying").textContent, element("status").className);
});

function explain(text, kind) {
  if (!isBlank) return;
  const isFailure = Boolean(text) && ["failed", "stopped"].includes(kind);
  const names = values.source === "own" ? values.file_name.split("\n") : ["the example"];
  const what = names.length > 1 ? `${names.length} files` : names[0];
  headline(isFailure ? `No answer for ${what} yet. ${text}` : `Reading ${what}…`, isFailure);
}

on("said", explain);
on("reply", () => blank(false));
