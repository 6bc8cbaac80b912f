// Offers the line of Python that draws the view on screen. components/publishing/asking.py reads it.

import { boot } from "./boot.js";
import { closeDialogs, element } from "./dom.js";
import { onAction } from "./events.js";
import { zoomToShare } from "./ranges.js";
import { readAll } from "./requests.js";
import { good, values } from "./state.js";

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e-?\d+)?$/;
// Settings that are lists even with one item, and those that are text whatever they hold.
const LISTS = ["methods", "only"];
const TEXT = /^(name\d|data_require|data_baseline)$/;
// The user's own come after every built-in method.
const OWN = boot.methods.slice(boot.methods.indexOf("pnorm") + 1);

const item = (text) => (NUMBER.test(text) || OWN.includes(text) ? text : JSON.stringify(text));

function literal(field, text) {
  if (TEXT.test(field) || text.includes(":")) return JSON.stringify(text);
  if (text === "yes" || boot.defaults[field] === "yes") return text ? "True" : "False";
  return LISTS.includes(field) || text.includes(",") ? `[${text.split(",").filter(Boolean).map(item).join(", ")}]` : item(text);
}

// The line, if one can draw this view, and what else the user must know.
function offer() {
  const { tab } = values;
  if (tab === "data" && good.source === "own") {
    return { note: "This view is of your own file, which no line of settings holds. Save it as SVG or PNG, or pass the file to subsetlab.screen for the answer." };
  }
  const settings = { ...good, ...zoomToShare(), tab };
  const changed = ["tab", ...boot.fields[tab], "ranges"].filter((field) => settings[field] !== boot.defaults[field]);
  const fields = changed.filter((field) => !boot.unlinked.includes(field));
  const notes = OWN.filter((name) => fields.some((field) => !TEXT.test(field) && settings[field].split(",").includes(name))).map(
    (name) => `${name} is your own method. First set it to what subsetlab.discrepancy returns for its cost.`,
  );
  const isReading = (field) => boot.private.includes(field) && boot.unlinked.includes(field) && !field.startsWith("file");
  if (changed.some(isReading)) notes.push("The line leaves out what you have said about how to read the example.");
  const given = fields.map((field) => `${field}=${literal(field, settings[field])}`);
  return { line: `import subsetlab; subsetlab.figure(${given.join(", ")})`, note: notes.join(" ") };
}

async function copy(box) {
  box.select();
  // The clipboard API exists only on https and localhost.
  const copied = await (navigator.clipboard?.writeText(box.value) ?? Promise.reject()).then(
    () => true,
    () => document.execCommand("copy"),
  );
  element("python-copied").textContent = copied ? "Copied." : "Copy the line from the box above.";
}

onAction({
  python: async () => {
    closeDialogs();
    await readAll();
    const { line = "", note } = offer();
    const box = Object.assign(element("python-line"), { value: line, hidden: !line });
    Object.assign(element("python-note"), { textContent: note, hidden: !note });
    element("python-copied").textContent = "";
    element("python").showModal();
    if (line) copy(box);
  },
});
