// Keeps the page around the figure in step with the state: tabs, layout and visible controls.

import { boot } from "./boot.js";
import { adopt } from "./controls.js";
import { closeDialogs, element, fill } from "./dom.js";
import { on, onAction } from "./events.js";
import { ask } from "./requests.js";
import { fieldsIn, matches, values } from "./state.js";

const decisive = new Set(Object.values(boot.layouts).flatMap(fieldsIn));
// Topics whose controls have not been fetched.
const unloaded = new Set(boot.unloaded);

function showWhatApplies() {
  document.body.dataset.tab = values.tab;
  // A rule for a body with no tab would restyle the whole page at each change of tab.
  document.body.toggleAttribute("data-ready", true);
  for (const [name, condition] of Object.entries(boot.layouts)) document.body.toggleAttribute(name, matches(condition));
  for (const part of document.querySelectorAll("[data-when]")) {
    part.hidden = !matches(part.dataset.when);
    for (const field of fieldsIn(part.dataset.when)) decisive.add(field);
  }
  for (const tab of document.querySelectorAll("[role=tab]")) {
    const open = matches(tab.dataset.covers);
    tab.setAttribute("aria-selected", open);
    tab.tabIndex = open ? 0 : -1;
  }
}

onAction({
  dialog: (id) => {
    closeDialogs();
    element(id).showModal();
  },
  close: (_, button) => button.closest("dialog").close(),
});
// A press on a menu's backdrop lands on the menu itself.
document.addEventListener("click", ({ target }) => target.matches("dialog.menu") && target.close());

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
on("blank", (tab) => tab in boot.blanks && fill("headline", boot.blanks[tab]));
on("reply", (reply) => {
  fill("headline", reply.headline);
  fill("sequel", reply.sequel);
  fill("readout", reply.readout);
  element("canvas").setAttribute("aria-label", reply.description);
});
