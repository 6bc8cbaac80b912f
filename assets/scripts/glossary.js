// Opens a term's definition, on hover, tap or Enter. The definitions are those in the Glossary dialog.

import { element } from "./dom.js";
import { on } from "./events.js";

const HOVER_MS = 450;
const GAP = 6;
let shown = null;
let pinned = false;
let timer;

function close() {
  clearTimeout(timer);
  if (!shown) return;
  shown = null;
  pinned = false;
  element("definition").hidePopover();
}

function open(term) {
  clearTimeout(timer);
  if (!term.isConnected) return;
  const box = element("definition");
  shown = term;
  box.showPopover();
  box.innerHTML = `<dl>${term.dataset.term.split(" ").map((name) => element(`term-${name}`).innerHTML).join("")}</dl>`;
  const { left, top, bottom } = term.getBoundingClientRect();
  const below = innerHeight - bottom > top;
  box.style.maxHeight = `${(below ? innerHeight - bottom : top) - 2 * GAP}px`;
  box.style.left = `${Math.max(GAP, Math.min(left, innerWidth - box.offsetWidth - GAP))}px`;
  box.style.top = `${below ? bottom + GAP : top - GAP - box.offsetHeight}px`;
  box.scrollTop = 0;
}

function toggle(term) {
  if (pinned && shown === term) return close();
  open(term);
  pinned = true;
}

document.addEventListener("pointerover", ({ target, pointerType, buttons }) => {
  if (pointerType !== "mouse" || pinned || buttons) return;
  clearTimeout(timer);
  const term = target.closest("[data-term]");
  if (target.closest("#definition") || term === shown) return;
  timer = term ? setTimeout(open, HOVER_MS, term) : setTimeout(close, HOVER_MS / 3);
});
document.addEventListener("pointerdown", ({ target }) => target.closest(".term, #definition") || close(), true);
document.addEventListener("click", ({ target }) => target.closest(".term") && toggle(target.closest(".term")));
document.addEventListener("focusin", ({ target }) => target.closest(".term, #definition") || close());
document.addEventListener("scroll", ({ target }) => target.id === "definition" || close(), true);
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") close();
  const scroll = { ArrowDown: 60, ArrowUp: -60 }[event.key];
  const press = ["Enter", " "].includes(event.key);
  if (!event.target.matches(".term") || !(press || (scroll && shown))) return;
  event.preventDefault();
  if (press) toggle(event.target);
  else element("definition").scrollBy(0, scroll);
});
on("change", close);
