// Saves or prints the figure, or saves its numbers.

import { closeDialogs, download, downloadText, element } from "./dom.js";
import { on, onAction } from "./events.js";
import { forPaper } from "./paper.js";
import { ask, drawRequest } from "./requests.js";
import { values } from "./state.js";

// In CSS pixels, within the margins.
const A4_WIDTH = 690;
let latest;
const named = (extension) => `subsetlab-${values.tab === "regions" ? values.picture : values.tab}.${extension}`;

// The byte-order mark makes Excel read UTF-8.
const TEXTS = { csv: { start: "\ufeff", type: "text/csv", extension: "csv" }, report: { start: "", type: "text/html", extension: "html" } };

function saveText(kind) {
  const { start, type, extension } = TEXTS[kind];
  ask({ ...drawRequest(), [kind]: true }, (reply) => downloadText(start + reply[kind], type, named(extension)));
}

async function saveFigure(format) {
  const { data, layout } = forPaper(latest);
  const size = { width: layout.width, height: layout.height };
  download(await Plotly.toImage({ data, layout }, { format, ...size, scale: format === "png" ? 3 : 1 }), named(format));
}

// The browser does not wait, so the figure for paper is drawn at once, beside the one on screen.
window.addEventListener("beforeprint", () => {
  if (!latest || !window.Plotly || values.handout !== "none") return;
  const { data, layout } = forPaper(latest);
  Plotly.newPlot(element("printed"), data, { ...layout, width: Math.min(layout.width, A4_WIDTH) }, { staticPlot: true });
});
window.addEventListener("afterprint", () => window.Plotly?.purge(element("printed")));

on("reply", (reply) => (latest = reply));

onAction({
  print: () => {
    closeDialogs();
    window.print();
  },
  export: (format) => {
    closeDialogs();
    return format in TEXTS ? saveText(format) : saveFigure(format);
  },
});
