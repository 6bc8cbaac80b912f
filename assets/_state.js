// The page's one state: every setting as text, and the controls that edit it.
// Assets load in alphabetical order; the underscore puts this one first.
// The server puts what the scripts need to know on `lab` (components/page/dash_app.py).
(() => {
  lab.values = { ...lab.defaults };
  // The settings as the server last accepted them.
  lab.good = { ...lab.defaults };

  // What a button can name in `data-do`.
  lab.actions = {};

  lab.on = (name, listener) => document.addEventListener(`lab:${name}`, (event) => listener(event.detail));
  lab.emit = (name, detail) => document.dispatchEvent(new CustomEvent(`lab:${name}`, { detail }));
  lab.element = (id) => document.getElementById(id);
  lab.parse = (query) => Object.fromEntries(new URLSearchParams(query));

  const nearestStop = (stops, text) => {
    // Infinity is far from every number, but not from itself.
    const place = (number) => (/^(∞|inf)/i.test(number) ? 1e300 : Number(number.replace(",", ".")));
    const distances = stops.map((stop) => Math.abs(place(stop) - place(text)));
    const nearest = distances.indexOf(Math.min(...distances));
    return text.trim() && nearest >= 0 ? nearest : undefined;
  };
  const KINDS = {
    one: { read: (value) => value ?? "", write: (text) => text },
    many: { read: (value) => value.join(","), write: (text) => text.split(",").filter(Boolean) },
    preset: { write: (_, { options }) => options.find(lab.matches) ?? null },
    slider: { read: (value, { stops }) => stops[value], write: (text, { stops }) => nearestStop(stops, text) },
  };

  // What each control is known to show, so that our own updates are not taken for the user's.
  const shown = {};
  function mounted(id) {
    try {
      return window.dash_component_api.getLayout(id);
    } catch {
      // Dash throws for a control that is not in the page yet.
      return undefined;
    }
  }
  const valueOf = (id) => mounted(id).props.value;

  function sync(id, binding) {
    const value = KINDS[binding.kind].write(lab.values[binding.field], binding);
    if (value === undefined || JSON.stringify(value) === shown[id]) return;
    shown[id] = JSON.stringify(value);
    window.dash_clientside.set_props(id, { value });
  }

  // Boxes are plain inputs: each follows a drag, and telling Dash would cost as much as the picture.
  const TYPING_MS = 400;
  function addBox(place) {
    const { box: id, keyboard: inputMode } = place.dataset;
    const box = Object.assign(document.createElement("input"), { id, inputMode, type: "text", autocomplete: "off", value: lab.values[id] });
    let timer;
    const enter = () => {
      clearTimeout(timer);
      lab.set({ [id]: box.value }, id);
    };
    box.addEventListener("change", enter);
    box.addEventListener("input", () => {
      clearTimeout(timer);
      timer = setTimeout(enter, TYPING_MS);
    });
    place.append(box);
  }

  // Take charge of controls that have just joined the page.
  lab.adopt = () => {
    document.querySelectorAll("[data-box]:empty").forEach(addBox);
    for (const [id, binding] of Object.entries(lab.bindings)) {
      if (id in shown || !mounted(id)) continue;
      shown[id] = JSON.stringify(valueOf(id));
      sync(id, binding);
    }
  };

  lab.set = (asked, source) => {
    // Leaving a tab leaves its lesson.
    const changes = asked.tab && asked.tab !== lab.values.tab ? { lesson: "none", step: "", ...asked } : asked;
    const changed = Object.keys(changes).filter((field) => field in lab.values && changes[field] !== lab.values[field]);
    if (!changed.length) return;
    for (const field of changed) lab.values[field] = changes[field];
    // The request leaves first; the other controls catch up while the server works.
    lab.emit("change", changed);
    for (const [id, binding] of Object.entries(lab.bindings)) {
      if (id === source || (binding.field && !changed.includes(binding.field))) continue;
      if (id in shown) sync(id, binding);
      else if (binding.kind === "text" && lab.element(id)) lab.element(id).value = lab.values[id];
    }
  };

  lab.edited = (id) => {
    if (!(id in shown)) return;
    const binding = lab.bindings[id];
    const value = valueOf(id);
    if (JSON.stringify(value) === shown[id]) return;
    shown[id] = JSON.stringify(value);
    lab.set(binding.field ? { [binding.field]: KINDS[binding.kind].read(value, binding) } : lab.parse(value), id);
  };

  // An arrow key's effect is known beforehand, so the server can work while Dash moves the slider.
  function anticipate({ target, key, shiftKey }) {
    const id = target.role === "slider" && !shiftKey && target.closest("[id$=-slider]")?.id;
    const way = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[key];
    const stop = id && way && lab.bindings[id].stops[valueOf(id) + way];
    if (stop) lab.set({ [lab.bindings[id].field]: stop }, id);
  }
  document.addEventListener("keydown", anticipate, true);

  // Conditions are described in components/kit/controls.py.
  lab.matches = (condition) =>
    condition.split("|").some((terms) =>
      Object.entries(lab.parse(terms)).every(([field, allowed]) => lab.values[field].split(",").some((word) => allowed.split(",").includes(word))),
    );

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-set], [data-open], [data-step], [data-do]");
    const { set, open, step, do: action } = button?.dataset ?? {};
    if (set) lab.set(lab.parse(set));
    if (open) lab.open(open);
    if (step) {
      const [field, by, most] = step.split(",");
      const now = /^\d+$/.test(lab.values[field]) ? lab.values[field] : lab.good[field];
      lab.set({ [field]: String(Math.min(Number(now) + Number(by), most)) });
    }
    if (action) lab.actions[action.split(" ")[0]](action.split(" ")[1], button);
  });

  lab.start = () => {
    lab.adopt();
    // A slider is heard as it moves on the page; a Dash callback would come several renders later.
    const moved = (changes) => changes.forEach(({ target }) => lab.edited(target.closest("[id$=-slider]")?.id));
    for (const part of document.querySelectorAll("[data-controls]")) {
      new MutationObserver(moved).observe(part, { subtree: true, attributeFilter: ["aria-valuenow"] });
    }
    lab.emit("start");
    lab.emit("change", Object.keys(lab.values));
  };
})();
