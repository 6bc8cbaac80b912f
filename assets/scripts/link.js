// Keeps the address in step with the settings, and opens links. The format is in docs/links.md.

import { boot } from "./boot.js";
import { closeDialogs, element, fill } from "./dom.js";
import { emit, on, onAction } from "./events.js";
import { zoomToShare } from "./ranges.js";
import { ask, readAll } from "./requests.js";
import { good, parse, set, trust, values } from "./state.js";
import { EXERCISES, stepAt, takeExercises } from "./steps.js";

// Safari refuses more than 100 changes of address in 30 seconds.
const PAUSE_MS = 350;
let timer;
// The address is not ours to rewrite until the server has read it.
let opening = false;

const encode = (text) => encodeURIComponent(text).replace(/%2C|%3A|%3B/g, decodeURIComponent).replaceAll("%20", "+");

const here = () => ({ tab: values.tab, lesson: values.lesson, step: values.step });
const linked = (source) =>
  Object.keys(boot.defaults).filter((field) => !boot.unlinked.includes(field) && !(source === "own" && boot.private.includes(field)));

// In a lesson, the step's name stands for its view, and the other tabs are left out.
export function address(place = here()) {
  const view = stepAt(place)?.view;
  const carried = ["route", "handout", "ranges", ...(place.lesson === EXERCISES ? ["seed"] : [])];
  const base = { ...boot.defaults, ...view };
  const fields = linked(good.source).filter((field) => !view || field in place || carried.includes(field) || boot.fields[place.tab].includes(field));
  // The ends of an axis would tell of a user's own numbers.
  const zoom = place.tab === "data" && good.source === "own" ? { ranges: "" } : zoomToShare();
  const query = Object.entries({ ...place, ...good, ...place, route: values.route, handout: values.handout, ...zoom })
    .filter(([field, text]) => text !== base[field] && fields.includes(field))
    .map(([field, text]) => `${field}=${encode(text)}`)
    .join("&");
  return location.origin + location.pathname + (query && `?${query}`);
}

// A link to this page as others are to have it: at the address that --url gave, if it gave one.
export const handedOut = (link) => (boot.url ? boot.url + new URL(link, location.href).search : link);

function write() {
  clearTimeout(timer);
  if (opening) return;
  timer = setTimeout(() => history.replaceState(null, "", address()), PAUSE_MS);
}

// Each tab and step is an entry in the browser's history. Other changes rewrite the entry.
let visited = here();
function follow() {
  if (JSON.stringify(visited) === JSON.stringify(here())) return write();
  history.replaceState(null, "", address(visited));
  history.pushState(null, "", address());
  visited = here();
}

// Apply trusted settings, with the defaults for the rest of `fields`.
function restore(fields, settings) {
  const restored = { ...Object.fromEntries(fields.map((field) => [field, boot.defaults[field]])), ...settings };
  trust(restored);
  visited = { tab: restored.tab, lesson: restored.lesson, step: restored.step };
  set(restored);
  emit("opened");
}

function openAddress() {
  clearTimeout(timer);
  opening = true;
  ask({ kind: "open", query: location.search }, ({ values: settings, notice, exercises }) => {
    if (exercises) takeExercises(exercises);
    fill("notice", notice);
    // A user's file and what they said of it are in no link, and must outlive this one.
    const passing = boot.unlinked.filter((field) => !boot.private.includes(field));
    restore([...linked(settings.source), ...passing], settings);
  }).finally(() => {
    opening = false;
    write();
  });
}

// Open a link as the server reads it, without loading the page again.
export function visit(query) {
  clearTimeout(timer);
  closeDialogs();
  history.replaceState(null, "", address());
  history.pushState(null, "", `?${query}`);
  openAddress();
}

// Reset keeps a user's file, which Back could not restore, and what belongs to another tab.
function fieldsToReset({ tab, step }) {
  const own = boot.fields[tab].filter((field) => !field.startsWith("file") && (step || !boot.borrowed[tab].includes(field)));
  return [...own, "ranges"];
}

function showReset() {
  const start = { ...boot.defaults, ...stepAt(values)?.view };
  const isHidden = fieldsToReset(values).every((field) => values[field] === start[field]);
  if (element("reset").hidden !== isHidden) element("reset").hidden = isHidden;
}

// Set up one tab or step afresh. The browser's Back button undoes it.
export function openView(query) {
  const settings = { ...stepAt(parse(query))?.view, ...parse(query) };
  history.replaceState(null, "", address());
  closeDialogs();
  restore([...fieldsToReset(settings), "lesson", "step"], settings);
  history.pushState(null, "", address());
  for (const id of ["side", "beside"]) element(id).scrollTo(0, 0);
  window.scrollTo(0, 0);
}

async function copy() {
  const box = element("address");
  box.select();
  // The clipboard API exists only on https and localhost.
  const copied = await (navigator.clipboard?.writeText(box.value) ?? Promise.reject()).then(
    () => true,
    () => document.execCommand("copy"),
  );
  element("copied").textContent = copied ? "Copied." : "Copy the link from the box above.";
}

onAction({
  reset: () => openView(stepAt(here())?.link ?? `tab=${values.tab}`),
  dismiss: () => fill("notice", ""),
  share: async () => {
    closeDialogs();
    await readAll();
    ask({ kind: "share", address: handedOut(address()) }, ({ html }) => {
      element("share-body").innerHTML = html;
      element("share").showModal();
      copy();
    });
  },
});

document.addEventListener("click", ({ target }) => {
  const asked = target.closest("[data-open], [data-visit]")?.dataset;
  if (asked?.open) openView(asked.open);
  else if (asked) visit(asked.visit);
});
window.addEventListener("popstate", openAddress);
on("start", () => location.search && openAddress());
on("accepted", write);
on("change", showReset);
on("change", (changed) => changed.length < Object.keys(values).length && follow());
