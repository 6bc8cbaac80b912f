// Saves or prints the figure, or saves its numbers. Each is for the settings at the press, however long it takes.

import { closeDialogs, download, downloadText, element } from "./dom.js";
import { on, onAction } from "./events.js";
import { forPaper } from "./paper.js";
import { drawRequest, isCurrent } from "./requests.js";
import { visitor } from "./server.js";
import { values } from "./state.js";
import { say } from "./status.js";
import { fittedReplyTo, replyTo } from "./stills.js";
import { applyRanges } from "./zoom.js";

// In CSS pixels, within the margins.
const A4_WIDTH = 690;
let latest;
let isPrintDue = false;
let saving = new AbortController();
let saved = 0;

// The byte-order mark makes Excel read UTF-8.
const TEXTS = { csv: { start: "\ufeff", type: "text/csv", extension: "csv" }, report: { start: "", type: "text/html", extension: "html" } };

function zoomedForPaper(picture, ranges, fit) {
  const figure = structuredClone(picture.figure);
  applyRanges(figure, ranges);
  return forPaper({ ...picture, figure }, fit);
}

async function save(format, signal) {
  const { ranges } = values;
  const stem = `subsetlab-${values.tab === "regions" ? values.picture : values.tab}`;
  // Under a name of its own, or the server would drop it for whatever the page asks next.
  const request = { ...drawRequest(), visitor: `${visitor}-export-${++saved}` };
  if (format in TEXTS) {
    const { start, type, extension } = TEXTS[format];
    if (format === "report") request.values.shell = navigator.userAgent.includes("Windows") ? "windows" : "posix";
    const reply = await replyTo({ ...request, [format]: true }, signal);
    return downloadText(start + reply[format], type, `${stem}.${extension}`);
  }
  const { data, layout } = zoomedForPaper(isCurrent() ? latest : await fittedReplyTo(request, signal), ranges);
  const size = { width: layout.width, height: layout.height };
  download(await Plotly.toImage({ data, layout }, { format, ...size, scale: format === "png" ? 3 : 1 }), `${stem}.${format}`);
}

// The browser does not wait, so the figure for paper is drawn at once, beside the one on screen.
window.addEventListener("beforeprint", () => {
  if (!latest || !window.Plotly || values.handout !== "none") return;
  const { data, layout } = zoomedForPaper(latest, values.ranges, (size) => ({ ...size, width: Math.min(size.width, A4_WIDTH) }));
  Plotly.newPlot(element("printed"), data, layout, { staticPlot: true });
});
window.addEventListener("afterprint", () => window.Plotly?.purge(element("printed")));

function printIfDue() {
  if (!isPrintDue || !isCurrent()) return;
  isPrintDue = false;
  window.print();
}

on("reply", (reply) => {
  latest = reply;
  if (isPrintDue) setTimeout(printIfDue);
});
on("blank", () => (latest = undefined));
on("change", (changed) => changed.includes("tab") && (isPrintDue = false));

onAction({
  print: () => {
    closeDialogs();
    isPrintDue = true;
    printIfDue();
  },
  export: (format) => {
    closeDialogs();
    const { signal } = saving;
    save(format, signal).catch(({ message }) => signal.aborted || say(`Nothing was saved. ${message}`, "failed"));
  },
  cancel: () => {
    isPrintDue = false;
    saving.abort();
    saving = new AbortController();
  },
});
