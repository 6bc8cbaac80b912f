// Talks to the server. One request is in flight at a time, and the newest settings go next.
(() => {
  const RETRY_MS = 1500;
  const SLOW_MS = 400;
  // Each tab's last reply, with the settings that it answered.
  const answers = {};
  let flying = null;
  let tickets = 0;
  let held = false;
  let slow;

  const pick = (values, tab) => Object.fromEntries(lab.fields[tab].map((field) => [field, values[field]]));
  const wanted = (tab) => JSON.stringify(pick(lab.values, tab));
  const say = (text, kind = "") => Object.assign(lab.element("status"), { textContent: text, className: kind });

  function pump() {
    if (flying) return;
    const { tab } = lab.values;
    const answer = answers[tab];
    const fresh = answer?.key === wanted(tab);
    if (fresh && !held && Object.keys(answer.reply.refit ?? {}).length) {
      const { refit } = answer.reply;
      answer.reply.refit = {};
      return lab.set(refit);
    }
    document.body.dataset.busy = !fresh;
    if (fresh) return;
    flying = { tab, key: wanted(tab), ticket: ++tickets };
    slow ??= setTimeout(() => say("Computing…", "working"), SLOW_MS);
    const request = { ticket: flying.ticket, tab, values: pick(lab.values, tab), good: pick(lab.good, tab) };
    window.dash_clientside.set_props("request", { data: request });
  }

  function land() {
    const landed = flying;
    flying = null;
    clearTimeout(slow);
    slow = undefined;
    return landed;
  }

  lab.receive = (reply) => {
    if (reply.ticket !== flying?.ticket) return;
    const { tab, key } = land();
    // After a failure the last good picture stays.
    answers[tab] = { key, reply: { ...answers[tab]?.reply, failure: undefined, refit: {}, ...reply } };
    Object.assign(lab.good, reply.accepted);
    const refitting = !held && Object.keys(reply.refit ?? {}).length;
    if (tab === lab.values.tab && !refitting) show();
    pump();
  };

  function show() {
    const reply = answers[lab.values.tab]?.reply;
    // Until a tab has been drawn once, the previous tab's picture stands, dimmed.
    document.body.dataset.stale = !reply?.figure;
    if (reply) say(reply.failure ?? "", "failed");
    if (reply?.figure) lab.emit("reply", reply);
  }

  // Dash tells a page nothing when a callback fails, so watch the request itself.
  const plainFetch = window.fetch;
  window.fetch = (address, ...rest) => {
    const response = plainFetch(address, ...rest);
    if (String(address).includes("_dash-update-component")) response.then(({ ok }) => ok || lost(), lost);
    return response;
  };

  function lost() {
    clearTimeout(slow);
    say("The server is not answering. Trying again…", "failed");
    setTimeout(() => {
      flying = null;
      pump();
    }, RETRY_MS);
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
