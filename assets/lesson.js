// Shows a lesson's step, and of the controls and the readout only what the step names.
(() => {
  const only = document.head.appendChild(document.createElement("style"));

  lab.stepAt = ({ lesson, step }) => lab.steps.find((one) => one.lesson === lesson && one.name === step);

  const anyOf = (names, selector) => `:is(${names.map(selector).join(", ")})`;

  function narrow({ controls, readout }) {
    const control = anyOf(controls, (name) => `[data-control="${name}"]`);
    const part = anyOf(readout, (id) => `#${id}`);
    return `
      [data-controls] :is(section, [data-control]):not(${control}, :has(${control})),
      #controls:not(:has(${control})),
      :is(#readout > *, #readout .part):not(${part}),
      #beside:not(:has(${part}, ${control})) { display: none !important; }`;
  }

  function show() {
    const { lesson, tab } = lab.values;
    const step = lab.stepAt(lab.values);
    // A link may name a lesson but no step. It keeps its own view, under the lesson's cover.
    const cover = !step && lab.steps.some((one) => one.lesson === lesson && one.view.tab === tab);
    const left = document.body.dataset.lesson === "step";
    document.body.dataset.lesson = step ? "step" : cover ? "cover" : "none";
    document.body.toggleAttribute("data-means", Boolean(step?.readout.includes("means")));
    document.body.dataset.why = step?.view.why ?? "";
    lab.fill("lesson", step?.html ?? (cover ? lab.covers[lesson] : ""));
    only.textContent = step ? narrow(step) : "";
    // No control would bring back what a step left out of Show why.
    if (left && !step) lab.set({ why: lab.defaults.why });
    if (!step) return;
    const next = lab.steps[lab.steps.indexOf(step) + 1];
    const onward = next?.lesson === lesson ? "Next ›" : "Next lesson ›";
    lab.element("step-next").textContent = step.predict ? "Reveal ›" : next ? onward : "Finish";
    lab.element("step-back").disabled = step === lab.steps[0];
  }

  function turn(by) {
    const at = lab.steps.indexOf(lab.stepAt(lab.values)) + Number(by);
    if (at === lab.steps.length) lab.set({ lesson: "none", step: "" });
    else if (at >= 0) lab.open(lab.steps[at].link);
  }

  // A clicker sends these two keys. A slider in focus would take them too, so they stop here.
  document.addEventListener(
    "keydown",
    (event) => {
      const by = { PageDown: 1, PageUp: -1 }[event.key];
      if (!by || !lab.stepAt(lab.values) || document.querySelector("dialog[open]")) return;
      event.preventDefault();
      event.stopPropagation();
      if (!event.repeat) turn(by);
    },
    true,
  );

  // Run a slider from 0 to 100.
  const PLAY_MS = 7000;
  let playing;
  function play(field) {
    const start = performance.now();
    const mine = (playing = {});
    let last = lab.values[field];
    (function frame() {
      // Anything else that sets the field takes over.
      if (playing !== mine || lab.values[field] !== last) return;
      last = String(Math.min(100, Math.ceil((100 * (performance.now() - start + 1)) / PLAY_MS)));
      lab.set({ [field]: last });
      if (last !== "100") setTimeout(frame, PLAY_MS / 100);
    })();
  }

  // Playing on would overwrite what is being typed.
  document.addEventListener("focusin", ({ target }) => target.matches("input") && (playing = null));

  Object.assign(lab.actions, { step: turn, play });
  lab.on("change", (changed) => {
    if (!["tab", "lesson", "step"].some((field) => changed.includes(field))) return;
    playing = null;
    show();
  });
})();
