// Saves the figure, on white and at a paper's proportions, or its numbers.

import { closeDialogs, download, downloadText } from "./dom.js";
import { on, onAction } from "./events.js";
import { figureSent } from "./figure.js";
import { handleShown } from "./handle.js";
import { ask, drawRequest } from "./requests.js";
import { values } from "./state.js";

let caption = "";
const named = (extension) => `subsetlab-${values.tab === "regions" ? values.picture : values.tab}.${extension}`;

// The byte-order mark makes Excel read UTF-8.
const TEXTS = { csv: { start: "\ufeff", type: "text/csv", extension: "csv" }, report: { start: "", type: "text/html", extension: "html" } };

function saveText(kind) {
  const { start, type, extension } = TEXTS[kind];
  ask({ ...drawRequest(), [kind]: true }, (reply) => downloadText(start + reply[kind], type, named(extension)));
}

async function saveFigure(format) {
  const figure = structuredClone(figureSent());
  if (handleShown()) {
    const { at, kind } = handleShown();
    const ring = { color: "#ffffff", size: 13, line: { color: figure.layout.font.color, width: 2.5 } };
    const marker = { ...ring, symbol: kind === "truth" ? "diamond" : "circle" };
    figure.data.push({ x: [at[0]], y: [at[1]], mode: "markers", marker, showlegend: false });
  }
  const usual = figure.layout.yaxis?.scaleanchor ? { width: 640, height: 660 } : { width: 760, height: 500 };
  const size = figure.layout.meta?.exported ?? usual;
  if (caption) {
    const { margin, font, annotations = [] } = figure.layout;
    const room = 16 * caption.split("<br>").length + 14;
    const below = { xref: "paper", yref: "paper", x: 0.5, y: 0, yanchor: "top", yshift: -margin.b - 6 };
    annotations.push({ text: caption, showarrow: false, font: { ...font, size: 12 }, ...below });
    Object.assign(figure.layout, { annotations, margin: { ...margin, b: margin.b + room } });
  }
  download(await Plotly.toImage(figure, { format, ...size, scale: format === "png" ? 3 : 1 }), named(format));
}

on("reply", (reply) => (caption = reply.caption));

onAction({
  export: (format) => {
    closeDialogs();
    return format in TEXTS ? saveText(format) : saveFigure(format);
  },
});
