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

export function drawRequest() {
  const { tab } = values;
  const asked = pick(values, tab);
  if (asked.file && asked.source !== "own") Object.assign(asked, { file: "", file_name: "" });
  return { kind: "draw", tab, values: asked, good: pick(good, tab) };
}

// Any other request: opening a link, sharing one, a download. It does not wait for the picture.
export async function ask(request, done) {
  errands += 1;
  document.body.dataset.busy = true;
  const slow = setTimeout(() => waiting || say("Computing…", "working"), SLOW_MS);
  try {
    const reply = await exchange(request);
    clearTimeout(slow);
    if (reply.pending) return say("These numbers are not ready. Try again when the picture is.", "failed");
    if (reply.failure) return say(reply.failure, "failed");
    if (!waiting && !flying) explain();
    done(reply);
  } finally {
    errands -= 1;
    pump();
  }
}

async function send(tab, key) {
  const mine = (flying = { tab, key, stop: new AbortController() });
  const { signal } = mine.stop;
  document.body.dataset.busy = true;
  const tell = (kind) => waiting || mine.unheard || signal.aborted || say("Computing…", kind);
  const timers = [setTimeout(tell, SLOW_MS, "working"), setTimeout(tell, LONG_MS, "job")];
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
  say("The server is not answering. Trying again…", "failed");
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
  set(refit);
}

function wait(tab, key, { fraction }) {
  const since = waiting?.since ?? performance.now();
  const elapsed = performance.now() - since;
  const mine = (waiting = { for: tab + key, since, resting: true });
  if (elapsed > SLOW_MS) say(fraction === null ? "Waiting for its turn…" : "Computing…", "job", fraction);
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
    const key = wanted(tab);
    // Two views of one experiment are cancelled together.
    for (const view of Object.keys(boot.fields).filter((other) => wanted(other) === key)) {
      const { figure, pending } = answers[view]?.reply ?? {};
      const failure = `Cancelled.${pending ? " The picture is incomplete." : figure ? " The picture is for earlier settings." : ""}`;
      drawn(view, key, { failure, cancelled: true });
    }
    ask({ kind: "cancel" }, () => {});
  },
  retry: () => {
    for (const answer of Object.values(answers)) if (answer.reply.cancelled) answer.key = null;
    pump();
  },
});

function explain() {
  const { failure, cancelled } = answers[values.tab]?.reply ?? {};
  say(failure ?? "", cancelled ? "cancelled" : "failed");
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
  answers[tab] = { key, reply: { ...answers[tab]?.reply, pending: undefined, failure: undefined, cancelled: false, refit: {}, ...reply } };
  if (tab === values.tab) show();
}

function show() {
  const { tab } = values;
  const reply = answers[tab]?.reply;
  const current = answers[tab]?.key === wanted(tab) && !reply.failure;
  // Until a tab has been drawn once, the previous tab's picture stands, dimmed.
  document.body.dataset.stale = !reply?.figure;
  explain();
  if (!reply?.figure) return;
  accept(reply, current);
  present(reply, current);
}

function present(reply, current) {
  document.body.dataset.stale = false;
  emit("reply", { ...reply, current });
}

function accept({ accepted, problems }, current) {
  for (const [field, text] of Object.entries(accepted)) {
    if (current || (!(field in problems) && text === values[field])) trust({ [field]: text });
  }
  emit("accepted", problems);
}

on("settled", (changed) => {
  const hasLeft = flying && flying.tab !== values.tab;
  if (hasLeft) abandon();
  // A request that nobody heard need not be repeated once it is out of date.
  if (flying?.unheard && flying.key !== wanted(values.tab)) abandon();
  if (changed.includes("tab")) show();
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
