// Keeps the page around the figure in step with the state: tabs, visible controls, messages.
(() => {
  const decisive = new Set(["tab"]);

  function showWhatApplies() {
    document.body.dataset.tab = lab.values.tab;
    for (const part of document.querySelectorAll("[data-when]")) {
      part.hidden = !lab.matches(part.dataset.when);
      for (const field of part.dataset.when.match(/\w+(?==)/g)) decisive.add(field);
    }
    for (const tab of document.querySelectorAll("[role=tab]")) {
      const open = lab.matches(tab.dataset.covers);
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
      lab.element(field)?.setAttribute("aria-invalid", Boolean(text));
    }
  }

  // Replace a panel's HTML only if it differs, and keep what was open or in focus.
  const filled = {};
  lab.fill = (id, html) => {
    if (filled[id] === html) return;
    filled[id] = html;
    const panel = lab.element(id);
    const stops = () => [...panel.querySelectorAll("button, summary, a, select, input, [tabindex]")];
    const focus = stops().indexOf(document.activeElement);
    const open = [...panel.querySelectorAll("details[id][open]")].map((details) => details.id);
    panel.innerHTML = html;
    for (const details of open) lab.element(details)?.setAttribute("open", "");
    if (focus >= 0) (stops()[focus] ?? stops().at(-1))?.focus({ preventScroll: true });
  };

  Object.assign(lab.actions, {
    dialog: (id) => lab.element(id).showModal(),
    close: (_, button) => button.closest("dialog").close(),
  });

  lab.on("start", () => Object.entries(lab.fixed).forEach(([id, html]) => lab.fill(id, html)));
  // A drag changes nothing that is shown or hidden, and should not pay for asking.
  lab.on("change", (changed) => changed.some((field) => decisive.has(field)) && showWhatApplies());
  lab.on("change", () => {
    const topic = lab.values.tab;
    if (!lab.unloaded.includes(topic)) return;
    lab.unloaded = lab.unloaded.filter((name) => name !== topic);
    lab.ask({ kind: "controls", topic }, ({ slots }) => {
      const arrival = new MutationObserver(() => {
        lab.adopt();
        showWhatApplies();
      });
      for (const [id, children] of Object.entries(slots)) {
        arrival.observe(lab.element(id), { childList: true });
        window.dash_clientside.set_props(id, { children });
      }
    });
  });
  lab.on("accepted", showProblems);
  lab.on("reply", (reply) => {
    lab.fill("headline", reply.headline);
    lab.fill("sequel", reply.sequel);
    lab.fill("readout", reply.readout);
    lab.element("canvas").setAttribute("aria-label", reply.description);
  });
})();
