// Keeps the page around the figure in step with the state: tabs, visible controls, messages.
(() => {
  function showWhatApplies() {
    document.body.dataset.tab = lab.values.tab;
    for (const part of document.querySelectorAll("[data-when]")) part.hidden = !lab.matches(part.dataset.when);
    for (const tab of document.querySelectorAll("[role=tab]")) {
      const open = lab.matches(tab.dataset.set);
      tab.setAttribute("aria-selected", open);
      tab.tabIndex = open ? 0 : -1;
    }
  }

  // Dash gives its controls no accessible names, and a slider would read out its position.
  function nameControls() {
    for (const [id, { kind, name, field }] of Object.entries(lab.bindings)) {
      const control = kind === "slider" ? lab.element(id)?.querySelector("[role=slider]") : lab.element(id);
      if (!control) continue;
      control.setAttribute("aria-label", name);
      control.setAttribute("aria-describedby", `${field}-error`);
      if (kind === "slider") control.setAttribute("aria-valuetext", lab.values[field]);
    }
  }

  function showProblems(problems) {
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
    const stops = () => [...panel.querySelectorAll("button, summary, a")];
    const focus = stops().indexOf(document.activeElement);
    const open = [...panel.querySelectorAll("details[id][open]")].map((details) => details.id);
    panel.innerHTML = html;
    for (const details of open) lab.element(details)?.setAttribute("open", "");
    if (focus >= 0) (stops()[focus] ?? stops().at(-1))?.focus({ preventScroll: true });
  };

  document.addEventListener("keydown", ({ target, key }) => {
    if (target.role !== "tab") return;
    const tabs = [...target.parentNode.children];
    const at = tabs.indexOf(target);
    const next = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[key];
    if (next === undefined) return;
    tabs.at(next).click();
    tabs.at(next).focus();
  });

  lab.on("start", () => {
    // Sliders and menus load after the rest of the page.
    new MutationObserver(nameControls).observe(lab.element("controls"), { childList: true, subtree: true });
  });
  lab.on("change", showWhatApplies);
  lab.on("change", nameControls);
  lab.on("reply", (reply) => {
    lab.fill("readout", reply.readout);
    lab.element("picture").setAttribute("aria-label", reply.description);
    showProblems(reply.problems);
  });
})();
