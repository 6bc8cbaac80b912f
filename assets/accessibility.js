// What Dash's controls lack for keyboards and screen readers.
(() => {
  function mend(control, { kind, name, field }) {
    let target = control;
    if (kind === "slider") {
      target = control.querySelector("[role=slider]");
      // It would otherwise read out its position on the track.
      target?.setAttribute("aria-valuetext", lab.values[field]);
    } else if (control.matches(".dash-dropdown")) {
      // The focus goes to a hidden box beside the button.
      const box = control.parentNode.querySelector(".dash-dropdown-focus-target");
      box?.removeAttribute("aria-hidden");
      box?.setAttribute("aria-label", `${name}: ${control.textContent}`);
    } else if (control.matches(".dash-options-list")) {
      // Real checkboxes and radio buttons may not sit inside list-box options.
      control.role = kind === "many" ? "group" : "radiogroup";
      control.removeAttribute("aria-multiselectable");
      for (const option of control.querySelectorAll("[aria-selected]")) {
        option.removeAttribute("role");
        option.removeAttribute("aria-selected");
      }
    }
    target?.setAttribute("aria-label", name);
    if (field) target?.setAttribute("aria-describedby", `${field}-error`);
  }

  let due = false;
  function mendSoon() {
    if (due) return;
    due = true;
    setTimeout(() => {
      due = false;
      for (const [id, binding] of Object.entries(lab.bindings)) if (lab.element(id)) mend(lab.element(id), binding);
    }, 40);
  }

  document.addEventListener("keydown", ({ target, key }) => {
    if (target.role !== "tab") return;
    const tabs = [...target.parentNode.children];
    const at = tabs.indexOf(target);
    const next = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[key];
    if (next === undefined) return;
    tabs.at(next).click();
    tabs.at(next).focus();
  });

  lab.on("change", (changed) => {
    for (const field of changed) {
      lab.element(`${field}-slider`)?.querySelector("[role=slider]")?.setAttribute("aria-valuetext", lab.values[field]);
    }
  });
  lab.on("start", () => {
    // Sliders and menus load after the rest of the page.
    const observer = new MutationObserver(mendSoon);
    for (const part of document.querySelectorAll("[data-controls]")) {
      observer.observe(part, { childList: true, characterData: true, subtree: true, attributeFilter: ["aria-selected"] });
    }
  });
})();
