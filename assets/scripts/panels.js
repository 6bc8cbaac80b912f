// Keeps the page around the figure in step with the state: tabs, visible controls, messages.

import { boot } from "./boot.js";
import { adopt } from "./controls.js";
import { element, fill } from "./dom.js";
import { on, onAction } from "./events.js";
import { ask } from "./requests.js";
import { matches, values } from "./state.js";

const decisive = new Set(["tab"]);
// Topics whose controls have not been fetched.
const unloaded = new Set(boot.unloaded);

function showWhatApplies() {
  document.body.dataset.tab = values.tab;
  for (const part of document.querySelectorAll("[data-when]")) {
    part.hidden = !matches(part.dataset.when);
    for (const field of part.dataset.when.match(/\w+(?==)/g)) decisive.add(field);
  }
  for (const tab of document.querySelectorAll("[role=tab]")) {
    const open = matches(tab.dataset.covers);
    tab.setAttribute("aria-selected", open);
    tab.tabIndex = open ? 0 : -1;
  }
}

let hadProblems = false;
function showProblems(problems) {
  if (!hadProblems && !Object.keys(problems).length) return;
  hadProblems = Object.keys(problems).length > 0;
  for (const message of document.querySelectorAll(".field > .error")) {
    const field = message.id.replace(/-error$/, "");
    const text = problems[field] ?? "";
    if (message.textContent === text) continue;
    message.textContent = text;
    element(field)?.setAttribute("aria-invalid", Boolean(text));
  }
}

onAction({
  dialog: (id) => element(id).showModal(),
  close: (_, button) => button.closest("dialog").close(),
});

on("start", () => Object.entries(boot.fixed).forEach(([id, html]) => fill(id, html)));
// A drag changes nothing that is shown or hidden, and should not pay for asking.
on("change", (changed) => changed.some((field) => decisive.has(field)) && showWhatApplies());
on("change", () => {
  const topic = values.tab;
  if (!unloaded.delete(topic)) return;
  ask({ kind: "controls", topic }, ({ slots }) => {
    const arrival = new MutationObserver(() => {
      adopt();
      showWhatApplies();
    });
    for (const [id, children] of Object.entries(slots)) {
      arrival.observe(element(id), { childList: true });
      window.dash_clientside.set_props(id, { children });
    }
  });
});
on("accepted", showProblems);
on("reply", (reply) => {
  fill("headline", reply.headline);
  fill("sequel", reply.sequel);
  fill("readout", reply.readout);
  element("canvas").setAttribute("aria-label", reply.description);
});
