// Asks for the open tab's picture. One request is in flight at a time, and the newest settings go next.

import { boot } from "./boot.js";
import { emit, on, onAction } from "./events.js";
import { exchange, rest } from "./server.js";
import { good, set, trust, values } from "./state.js";
import { say } from "./status.js";

const CROWDED_MS = 100;
const SLOW_MS = 400;
const LONG_MS = 1500;
// Each tab's last reply, with the settings that it answered.
const answers = {};
// The picture waits for a link to be opened, or for its topic's controls.
let errands = 0;
let flying = null;
let held = false;
// While a long job runs: the settings that it is for, and when to ask about it again.
let waiting = null;

const pick = (settings, tab) => Object.fromEntries(boot.fields[tab].map((field) => [field, settings[field]]));
const wanted = (tab) => JSON.stringify(pick(values, tab));

// Whether the picture on screen is for the present settings, and whether there is a whole one for others.
export const isCurrent = () => answers[values.tab]?.key === wanted(values.tab) && !answers[values.tab].reply.failure;
function isBehind() {
  const { figure, pending, isPart } = answers[values.tab]?.reply ?? {};
  return Boolean(figure) && !pending && !isPart && !isCurrent();
}
const tell = (text, kind, fraction = null) => say(text, kind, fraction, isBehind());

export function drawRequest(tab = values.tab) {
  const asked = pick(values, tab);
  if (asked.file && asked.source !== "own") Object.assign(asked, { file: "", file_name: "", file_is_too_large: "" });
  return { kind: "draw", tab, values: asked, good: pick(good, tab) };
}

// Any other request: opening a link, sharing one, a download. It does not wait for the picture.
export async function ask(request, done) {
  errands += 1;
  document.body.dataset.busy = true;
  const slow = setTimeout(() => waiting || tell("Computing…", "working"), SLOW_MS);
  try {
    const reply = await exchange(request);
    clearTimeout(slow);
    if (reply.failure) return say(reply.failure, "failed");
    if (!waiting && !flying) explain();
    done(reply);
  } finally {
    errands -= 1;
    pump();
  }
}

// Have the server read every entry that it has not accepted yet, on any tab. Return what is wrong with them.
export async function readAll() {
  const problems = {};
  const seen = new Set(boot.unlinked);
  for (const tab of [values.tab, ...Object.keys(boot.fields)]) {
    const unread = boot.fields[tab].filter((field) => !seen.has(field) && values[field] !== good[field]);
    if (!unread.length) continue;
    unread.forEach((field) => seen.add(field));
    const linked = (settings) => Object.fromEntries(Object.entries(pick(settings, tab)).filter(([field]) => !boot.unlinked.includes(field)));
    await ask({ kind: "read", tab, values: linked(values), good: linked(good) }, (reply) => {
      trust(Object.fromEntries(unread.map((field) => [field, reply.accepted[field]])));
      Object.assign(problems, reply.problems);
    });
  }
  return problems;
}

async function send(tab, key) {
  const mine = (flying = { tab, key, stop: new AbortController() });
  const { signal } = mine.stop;
  document.body.dataset.busy = true;
  const late = (kind) => waiting || mine.unheard || signal.aborted || tell("Computing…", kind);
  const timers = [setTimeout(late, SLOW_MS, "working"), setTimeout(late, LONG_MS, "job")];
  const reply = await exchange(drawRequest(), signal);
  timers.forEach(clearTimeout);
  // A server with no room answers at once. A drag must not ask again as quickly.
  if (reply?.pending?.fraction === null) await rest(CROWDED_MS);
  if (signal.aborted) return;
  try {
    drawn(tab, key, reply);
  } finally {
    flying = null;
    pump();
  }
}

function abandon() {
  flying?.stop.abort();
  flying = null;
}

on("silence", () => {
  if (flying) flying.unheard = true;
  tell("The server is not answering. Trying again…", "failed");
});

function pump() {
  if (flying || errands) return;
  const { tab } = values;
  const key = wanted(tab);
  if (waiting && waiting.for !== tab + key) {
    waiting = null;
    explain();
  }
  if (waiting?.resting) return;
  if (answers[tab]?.key !== key) return send(tab, key);
  const { refit } = answers[tab].reply;
  document.body.dataset.busy = false;
  if (held) return;
  answers[tab].reply.refit = {};
  set(refit, "refit");
}

function wait(tab, key, { fraction }) {
  const since = waiting?.since ?? performance.now();
  const elapsed = performance.now() - since;
  const mine = (waiting = { for: tab + key, since, resting: true });
  if (elapsed > SLOW_MS) tell(fraction === null ? "Waiting for its turn…" : "Computing…", "job", fraction);
  setTimeout(
    () => {
      mine.resting = false;
      pump();
    },
    Math.min(60 + elapsed / 8, 600),
  );
}

onAction({
  cancel: () => {
    const { tab } = values;
    abandon();
    // Two views of one experiment are cancelled together.
    for (const view of Object.keys(boot.fields).filter((other) => wanted(other) === wanted(tab))) {
      const { pending } = answers[view]?.reply ?? {};
      drawn(view, wanted(view), { failure: `Cancelled.${pending ? " The picture is incomplete." : ""}`, isPart: Boolean(pending) });
    }
    ask({ kind: "cancel" }, () => {});
  },
  retry: () => {
    for (const answer of Object.values(answers)) if (answer.reply.failure) answer.key = null;
    say("");
    pump();
  },
});

function explain() {
  tell(answers[values.tab]?.reply.failure ?? "", "stopped");
}

function drawn(tab, key, reply) {
  if (reply.pending) {
    // A part of the picture is shown, but answers no settings, so the rest is still asked for.
    if (reply.figure) answers[tab] = { key: null, reply };
    if (tab === values.tab) {
      accept(reply, key === wanted(tab));
      if (reply.figure) present(reply, false);
    }
    return wait(tab, key, reply.pending);
  }
  waiting = null;
  // After a failure the last good picture stays.
  answers[tab] = { key, reply: { ...answers[tab]?.reply, pending: undefined, failure: undefined, isPart: false, refit: {}, ...reply } };
  if (tab === values.tab) show();
}

function show() {
  const { tab } = values;
  const reply = answers[tab]?.reply;
  const current = isCurrent();
  // Until a tab has been drawn once, the previous tab's picture stands, dimmed, unless it has a blank one.
  document.body.dataset.stale = !reply?.figure && !(tab in boot.blanks);
  explain();
  if (!reply?.figure) return emit("blank", tab);
  accept(reply, current);
  present(reply, current);
}

function present(reply, current) {
  document.body.dataset.stale = false;
  emit("reply", { ...reply, current });
}

function accept({ accepted: all, problems }, current) {
  // The server fills in defaults for what the tab does not send, and those are no news.
  const accepted = Object.fromEntries(Object.entries(all).filter(([field]) => boot.fields[values.tab].includes(field)));
  for (const [field, text] of Object.entries(accepted)) {
    if (current || (!(field in problems) && text === values[field])) trust({ [field]: text });
  }
  emit("accepted", { accepted, problems });
}

on("settled", (changed) => {
  // An answer belongs to its file, so it does not stand in for another's, as the last good picture does.
  const hasOtherData = Boolean(values.file) && ["file", "source"].some((field) => changed.includes(field));
  if (hasOtherData) delete answers.data;
  const hasLeft = flying && (flying.tab !== values.tab || (hasOtherData && flying.tab === "data"));
  if (hasLeft) abandon();
  // A request that nobody heard need not be repeated once it is out of date.
  if (flying?.unheard && flying.key !== wanted(values.tab)) abandon();
  if (changed.includes("tab") || hasOtherData) show();
  pump();
  // A new request tells the server to drop the old one. Without one, it must be told.
  if (hasLeft && !flying) exchange({ kind: "cancel" });
});

// The axes may move only once the slider has been let go.
for (const type of ["pointerdown", "keydown"]) {
  document.addEventListener(type, ({ target }) => (held = Boolean(target.closest?.(".track"))), true);
}
for (const type of ["pointerup", "pointercancel", "keyup"]) {
  window.addEventListener(type, () => {
    if (!held) return;
    held = false;
    pump();
  });
}
