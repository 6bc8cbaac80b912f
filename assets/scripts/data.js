// The Your data tab's panels: the controls that depend on the file, sorting, and picking three.

import { sheetChoices, withColumn } from "./choices.js";
import { element } from "./dom.js";
import { onAction } from "./events.js";
import { openView } from "./link.js";
import { ask } from "./requests.js";
import { good, parse, set } from "./state.js";

let picked = [];

function sort(_, button) {
  const header = button.closest("th");
  const rising = header.ariaSort !== "ascending";
  for (const other of header.parentNode.children) other.ariaSort = null;
  header.ariaSort = rising ? "ascending" : "descending";
  const body = header.closest("table").tBodies[0];
  const words = new Intl.Collator(undefined, { numeric: true });
  const compare = (first, second) => {
    const [a, b] = [first, second].map((row) => row.cells[header.cellIndex]);
    return "key" in a.dataset ? a.dataset.key - b.dataset.key : words.compare(a.textContent, b.textContent);
  };
  body.append(...[...body.rows].sort((a, b) => (rising ? compare(a, b) : compare(b, a))));
}

function pick(...boxes) {
  picked = [...picked, ...boxes].filter((one, at, all) => one.isConnected && one.checked && all.indexOf(one) === at);
  if (picked.length > 3) picked.shift().checked = false;
  const ready = picked.length === 3;
  const textContent = ready ? "Open these three on Regions" : `Tick ${3 - picked.length} more to open on Regions`;
  Object.assign(element("handover"), { disabled: !ready, textContent });
}

function requireAsTyped() {
  const rows = [...document.querySelectorAll("[data-requirement]")].map((row) => [...row.querySelectorAll("select, input")].map(({ value }) => value.trim()));
  set({ data_require: rows.flatMap((parts) => (parts[2] ? parts.join("") : [])).join("\n") });
}

onAction({
  sort,
  handover: () => {
    if (!element("systems").classList.contains("picking")) {
      element("systems").classList.add("picking");
      element("systems").querySelector("input").focus();
      return pick();
    }
    const systems = picked.map((box) => JSON.parse(box.dataset.pick));
    const request = { kind: "handover", systems, minimize: good.better === "smaller", alpha: good.data_alpha };
    ask(request, ({ query }) => openView(query));
  },
});

document.addEventListener("change", ({ target }) => {
  const { field } = target.dataset;
  if (target.dataset.pick) {
    pick(target);
  } else if (target.closest("[data-requirement]")) {
    requireAsTyped();
  } else if ("sets" in target.dataset) {
    set(withColumn(parse(target.value)));
  } else if (field) {
    set(field === "sheet" ? sheetChoices(target.value) : withColumn({ [field]: target.value }));
  }
});
