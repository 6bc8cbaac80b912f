// The Your data tab: taking a file, the File panel's own controls, sorting, and picking three.
// The file stays in this page's memory, and goes to the server with each request.

import { boot } from "./boot.js";
import { element } from "./dom.js";
import { on, onAction } from "./events.js";
import { openView } from "./link.js";
import { ask } from "./requests.js";
import { attach } from "./server.js";
import { good, parse, set, values } from "./state.js";
import { say } from "./status.js";

let picked = [];

function load(file, name, done) {
  if (file.size > boot.mostBytes) return say(boot.tooLarge, "failed");
  const reader = new FileReader();
  reader.onerror = () => say(`${name} could not be opened. Choose a file, not a folder.`, "failed");
  reader.onload = () => done(reader.result.replace(/^data:[^,]*,?/, ""));
  reader.readAsDataURL(file);
}

const take = (file, name = file.name) =>
  load(file, name, (content) => set({ ...unsaid, tab: "data", source: "own", file: attach("file", content), file_name: name }));

// A second stage travels with the first, so it has to be small.
function takeSecond(file) {
  if (file.size > boot.mostSecondBytes) return say("The page takes 2 MB of further replications. Use subsetlab plan --second.", "failed");
  load(file, file.name, (content) => set({ file_second: attach("file_second", content) }));
}

const takeText = (text) => text.trim() && take(new Blob([text]), "Pasted data");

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

onAction({
  sort,
  upload: (chooser = "chooser") => element(chooser).click(),
  pasted: () => {
    element("paste").close();
    takeText(element("pasted").value);
  },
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
  if (target.type === "file" && target.files.length) {
    (target.id === "chooser" ? take : takeSecond)(target.files[0]);
    // So that choosing the same file again, after editing it, is a change.
    target.value = "";
  } else if (target.dataset.pick) {
    pick(target);
  } else if ("sets" in target.dataset) {
    set(parse(target.value));
  } else if (field) {
    set({ [field]: target.value });
  }
});

// What was said about one file does not hold for the next, nor for an example.
const unsaid = Object.fromEntries(boot.private.filter((field) => !["file", "file_name"].includes(field)).map((field) => [field, boot.defaults[field]]));
const said = {};
let source = values.source;
on("change", (changed) => {
  const switched = values.source !== source;
  source = values.source;
  if (switched && !changed.includes("file")) {
    // A link names its source and its numbers together.
    set(Object.fromEntries(Object.entries(said[source] ?? unsaid).filter(([field]) => !changed.includes(field))));
  }
  said[source] = Object.fromEntries(Object.keys(unsaid).map((field) => [field, values[field]]));
});

document.addEventListener("paste", ({ target, clipboardData }) => {
  if (values.tab !== "data" || target.matches("textarea, input:not([type=radio], [type=checkbox])")) return;
  // A spreadsheet also puts a picture of the cells on the clipboard, so text comes first.
  const text = clipboardData.getData("text");
  if (text) takeText(text);
  else if (clipboardData.files.length) take(clipboardData.files[0]);
});

for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop" && event.dataTransfer.files.length) take(event.dataTransfer.files[0]);
  });
}
