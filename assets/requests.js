// Talks to the server. One request is in flight at a time, and the newest settings go next.
(() => {
  const RETRY_MS = 1500;
  const CROWDED_MS = 100;
  const SLOW_MS = 400;
  // Each tab's last reply, with the settings that it answered.
  const answers = {};
  // Requests other than for the picture: opening a link, sharing one, a download.
  const errands = [];
  let flying = null;
  let held = false;
  // While a long job runs: the settings that it is for, and when to ask about it again.
  let waiting = null;
  const visitor = crypto.getRandomValues(new Uint32Array(2)).join("");

  const pick = (values, tab) => Object.fromEntries(lab.fields[tab].map((field) => [field, values[field]]));
  const rest = (ms) => new Promise((rested) => setTimeout(rested, ms));
  const wanted = (tab) => JSON.stringify(pick(lab.values, tab));
  lab.say = (text, kind = "", fraction = null) => {
    lab.element("status").className = text ? kind : "";
    if (lab.element("saying").textContent !== text) lab.element("saying").textContent = text;
    if (fraction === null) lab.element("progress").removeAttribute("value");
    else lab.element("progress").value = fraction;
  };

  lab.drawRequest = () => {
    const { tab } = lab.values;
    const values = pick(lab.values, tab);
    if (values.file) Object.assign(values, values.source === "own" ? { file: attachment } : { file: "", file_name: "" });
    return { kind: "draw", tab, values, good: pick(lab.good, tab) };
  };

  // A file is too large to compare at every change, so the state holds a stand-in for it.
  let attachment = "";
  let attachments = 0;
  // What the server made of a large file. It keeps nothing, so this page sends that back instead.
  let digest = "";
  lab.attach = (content) => {
    [attachment, digest] = [content, ""];
    return String(++attachments);
  };

  lab.ask = (request, done) => {
    errands.push({ request, done });
    pump();
  };

  // Try the digest, and send the file itself only if the server asks for it.
  async function exchange(request) {
    const { values } = request;
    const isAttached = () => values?.file && values.file === attachment;
    if (isAttached() && digest) {
      const reply = await post({ ...request, values: { ...values, file: "", digest } });
      if (!reply?.resend) return reply;
    }
    const reply = await post(request);
    if (isAttached() && typeof reply?.digest === "string") digest = reply.digest;
    return reply;
  }

  // The reply, or nothing if the server cannot be reached.
  async function post(request) {
    try {
      const headers = { "Content-Type": "application/json" };
      const response = await fetch(lab.route, { method: "POST", headers, body: JSON.stringify({ ...request, visitor }) });
      if (response.status === 413) return { failure: "This server does not take a file that large." };
      if (response.status === 400) return { failure: "The server could not read that. Change a setting, or reload the page." };
      if (response.ok) return await response.json();
    } catch {
      // Tried again below.
    }
  }

  async function send(request, done) {
    flying = { done };
    document.body.dataset.busy = true;
    const slow = setTimeout(() => waiting || lab.say("Computing…", "working"), SLOW_MS);
    const reply = await exchange(request);
    clearTimeout(slow);
    if (!reply) {
      lab.say("The server is not answering. Trying again…", "failed");
      await rest(RETRY_MS);
    }
    // A server with no room answers at once. A drag must not ask again as quickly.
    if (reply?.pending?.fraction === null) await rest(CROWDED_MS);
    try {
      if (reply) flying.done(reply);
    } finally {
      flying = null;
      pump();
    }
  }

  function pump() {
    if (flying) return;
    if (errands.length) {
      return send(errands[0].request, (reply) => {
        const { done } = errands.shift();
        if (reply.pending) return lab.say("These numbers are not ready. Try again when the picture is.", "failed");
        if (reply.failure) lab.say(reply.failure, "failed");
        else if (!waiting) explain();
        if (!reply.failure) done(reply);
      });
    }
    const { tab } = lab.values;
    const key = wanted(tab);
    if (waiting && waiting.for !== tab + key) {
      waiting = null;
      explain();
    }
    if (waiting?.resting) return;
    if (answers[tab]?.key !== key) return send(lab.drawRequest(), (reply) => drawn(tab, key, reply));
    const { refit } = answers[tab].reply;
    document.body.dataset.busy = false;
    if (held) return;
    answers[tab].reply.refit = {};
    lab.set(refit);
  }

  function wait(tab, key, { fraction }) {
    const since = waiting?.since ?? performance.now();
    const elapsed = performance.now() - since;
    const mine = (waiting = { for: tab + key, since, resting: true });
    if (elapsed > SLOW_MS) lab.say(fraction === null ? "Waiting for its turn…" : "Computing…", "job", fraction);
    setTimeout(
      () => {
        mine.resting = false;
        pump();
      },
      Math.min(60 + elapsed / 8, 600),
    );
  }

  Object.assign(lab.actions, {
    cancel: () => {
      const { tab } = lab.values;
      // An answer already on its way is of no more use.
      if (flying && !errands.length) flying.done = () => {};
      const key = wanted(tab);
      // Two views of one experiment are cancelled together.
      for (const view of Object.keys(lab.fields).filter((other) => wanted(other) === key)) {
        const { figure, pending } = answers[view]?.reply ?? {};
        const failure = `Cancelled.${pending ? " The picture is incomplete." : figure ? " The picture is for earlier settings." : ""}`;
        drawn(view, key, { failure, cancelled: true });
      }
      lab.ask({ kind: "cancel" }, () => {});
    },
    retry: () => {
      for (const answer of Object.values(answers)) if (answer.reply.cancelled) answer.key = null;
      pump();
    },
  });

  function explain() {
    const { failure, cancelled } = answers[lab.values.tab]?.reply ?? {};
    lab.say(failure ?? "", cancelled ? "cancelled" : "failed");
  }

  function drawn(tab, key, reply) {
    if (reply.pending) {
      // A part of the picture is shown, but answers no settings, so the rest is still asked for.
      if (reply.figure) answers[tab] = { key: null, reply };
      if (tab === lab.values.tab) {
        accept(reply, key === wanted(tab));
        if (reply.figure) present(reply, false);
      }
      return wait(tab, key, reply.pending);
    }
    waiting = null;
    // After a failure the last good picture stays.
    answers[tab] = { key, reply: { ...answers[tab]?.reply, pending: undefined, failure: undefined, cancelled: false, refit: {}, ...reply } };
    if (tab === lab.values.tab) show();
  }

  function show() {
    const { tab } = lab.values;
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
    lab.emit("reply", { ...reply, current });
  }

  function accept({ accepted, problems }, current) {
    for (const [field, text] of Object.entries(accepted)) {
      if (current || (!(field in problems) && text === lab.values[field])) lab.good[field] = text;
    }
    lab.emit("accepted", problems);
  }

  lab.on("change", (changed) => {
    if (changed.includes("tab")) show();
    pump();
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
})();
