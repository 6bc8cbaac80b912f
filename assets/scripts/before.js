// Before and after. While a setting moves, and for a while after, the curves stay faintly where they were.
// Pin hands those settings to the server, which then draws the faint curves itself.

import { boot } from "./boot.js";
import { nearestStop } from "./controls.js";
import { element } from "./dom.js";
import { on, onAction } from "./events.js";
import { dress, paint } from "./figure.js";
import { pack, unpack } from "./snapshots.js";
import { set, values } from "./state.js";

const LINGER_MS = 5000;
// The picture on screen, and the one that stays faint: each a reply, with the settings that it is for.
let latest = null;
let before = null;
let isHeld = false;
let isNewGrab = false;
let timer;

const pinOf = (reply) => reply?.figure.layout.meta?.pin;

function forget() {
  clearTimeout(timer);
  if (!before) return;
  before = null;
  paint();
  markSliders();
}

// They wait while a hand is on the slider, or on its way to Pin.
function linger() {
  clearTimeout(timer);
  const isWanted = () => isHeld || element("pin-button").matches(":hover, :focus-visible") || document.body.dataset.busy === "true";
  if (before) timer = setTimeout(() => (isWanted() ? linger() : forget()), LINGER_MS);
}

// A hollow mark on each slider that has moved shows where it was.
function markSliders() {
  const name = pinOf(latest);
  const then = name && (values[name] ? unpack(values[name]) : before?.accepted);
  for (const field of new Set(Object.values(boot.snapshots).flat())) {
    const track = element(`${field}-slider`)?.closest(".track");
    if (!track) continue;
    const { stops } = boot.bindings[`${field}-slider`];
    const hasMoved = then && boot.snapshots[name].includes(field) && then[field] !== values[field];
    const at = hasMoved ? String(nearestStop(stops, then[field]) / (stops.length - 1)) : "";
    if (track.style.getPropertyValue("--was") === at) continue;
    track.classList.toggle("marked", Boolean(at));
    track.style.setProperty("--was", at);
  }
}

dress(({ data, layout }) => {
  if (!before || layout.meta?.pin !== pinOf(before) || data.some(({ meta }) => meta?.endsWith(" before"))) return;
  // The axes may have been refitted since, so the ends are drawn out again.
  const [wasFar, far] = [before.figure.layout.meta.far, layout.meta.far];
  const reaching = (points) => points.map((value) => (value >= wasFar ? Math.max(value, far) : value));
  for (const { meta, type, x, y, line } of before.figure.data.filter(({ meta }) => boot.methods.includes(meta))) {
    const now = data.find((trace) => trace.meta === meta);
    const look = { ...structuredClone(boot.faint), line: { ...line, ...boot.faint.line }, ...(now?.yaxis && { yaxis: now.yaxis }) };
    if (now) data.push({ type, x: reaching(x), y: reaching(y), meta: `${meta} before`, ...look });
  }
});

function showButton() {
  const label = values[pinOf(latest)] ? "Unpin" : "Pin";
  if (element("pin-button").textContent !== label) element("pin-button").textContent = label;
}

on("change", (changed) => {
  const name = pinOf(latest);
  if (["tab", "picture", "size_picture"].some((field) => changed.includes(field))) {
    latest = null;
    markSliders();
    return forget();
  }
  if (!name || ![name, ...boot.snapshots[name]].some((field) => changed.includes(field))) return;
  if (!values[name] && !changed.includes(name) && (!before || isNewGrab)) [before, isNewGrab] = [latest, false];
  showButton();
  markSliders();
  linger();
});
on("reply", (reply) => {
  const isNewView = pinOf(reply) !== pinOf(latest);
  latest = reply;
  if (reply.current && values[pinOf(reply)]) forget();
  if (isNewView) markSliders();
  showButton();
  linger();
});
on("opened", forget);

document.addEventListener("pointerdown", ({ target }) => (isHeld = isNewGrab = Boolean(target.closest(".track"))), true);
for (const type of ["pointerup", "pointercancel"]) {
  window.addEventListener(type, () => {
    if (isHeld) linger();
    isHeld = false;
  });
}

onAction({
  pin: () => {
    const name = pinOf(latest);
    if (!name) return;
    set({ [name]: values[name] ? "" : pack(name, (before ?? latest).accepted) });
  },
});
