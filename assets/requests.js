// Talks to the server. One request is in flight at a time, and the newest settings go next.
(() => {
  const RETRY_MS = 1500;
  const SLOW_MS = 400;
  // Each tab's last reply, with the settings that it answered.
  const answers = {};
  // Requests other than for the picture: opening a link, sharing one, a download.
  const errands = [];
  let flying = null;
  let tickets = 0;
  let held = false;
  let slow;

  const pick = (values, tab) => Object.fromEntries(lab.fields[tab].map((field) => [field, values[field]]));
  const wanted = (tab) => JSON.stringify(pick(lab.values, tab));
  lab.say = (text, kind = "") => Object.assign(lab.element("status"), { textContent: text, className: kind });

  lab.drawRequest = () => {
    const { tab } = lab.values;
    return { kind: "draw", tab, values: pick(lab.values, tab), good: pick(lab.good, tab) };
  };

  lab.ask = (request, done) => {
    errands.push({ request, done });
    pump();
  };

  function send(request, done) {
    flying = { ticket: ++tickets, done };
    document.body.dataset.busy = true;
    slow = setTimeout(() => lab.say("Computing…", "working"), SLOW_MS);
    window.dash_clientside.set_props("request", { data: { ...request, ticket: tickets } });
  }

  function pump() {
    if (flying) return;
    if (errands.length) {
      return send(errands[0].request, (reply) => {
        const { done } = errands.shift();
        lab.say(reply.failure ?? "", "failed");
        if (!reply.failure) done(reply);
      });
    }
    const { tab } = lab.values;
    const key = wanted(tab);
    if (answers[tab]?.key !== key) return send(lab.drawRequest(), (reply) => drawn(tab, key, reply));
    const { refit } = answers[tab].reply;
    document.body.dataset.busy = false;
    if (held) return;
    answers[tab].reply.refit = {};
    lab.set(refit);
  }

  lab.receive = (reply) => {
    if (reply.ticket !== flying?.ticket) return;
    clearTimeout(slow);
    try {
      flying.done(reply);
    } finally {
      flying = null;
      pump();
    }
  };

  function drawn(tab, key, reply) {
    // After a failure the last good picture stays.
    answers[tab] = { key, reply: { ...answers[tab]?.reply, failure: undefined, refit: {}, ...reply } };
    if (tab === lab.values.tab) show();
  }

  function show() {
    const { tab } = lab.values;
    const reply = answers[tab]?.reply;
    const current = answers[tab]?.key === wanted(tab);
    // Until a tab has been drawn once, the previous tab's picture stands, dimmed.
    document.body.dataset.stale = !reply?.figure;
    if (reply) lab.say(reply.failure ?? "", "failed");
    if (!reply?.figure) return;
    for (const [field, text] of Object.entries(reply.accepted)) {
      if (current || !(field in reply.problems) && text === lab.values[field]) lab.good[field] = text;
    }
    lab.emit("reply", { ...reply, current });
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
    lab.say("The server is not answering. Trying again…", "failed");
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
