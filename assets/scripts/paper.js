// A picture as a figure that stands alone: on white, at a paper's proportions, with its handles and names drawn in.
// components/publishing/paper.py does the same with no browser.

import { endsOf } from "./ends.js";
import { resize, roomIn } from "./fitting.js";

function names(figure) {
  const { range } = figure.layout.yaxis;
  const [left, right] = figure.layout.xaxis.range;
  const unit = (range[1] - range[0]) / roomIn(figure.layout)[1];
  return endsOf(figure, 19 * unit).map(({ name, colour, x, y, at }) => {
    const leader = { ax: 14, ay: (y - at) / unit, arrowhead: 0, arrowwidth: 1, arrowcolor: colour };
    return { text: `<b>${name}</b>`, xref: "x domain", x: (x - left) / (right - left), y, xanchor: "left", font: { size: 15, color: colour }, ...leader };
  });
}

// `fit` returns the size to draw at, given the usual one.
export function forPaper({ figure: sent, handle, grips, caption }, fit = (size) => size) {
  const figure = structuredClone(sent);
  const { layout } = figure;
  const ink = layout.font.color;
  const mark = (points, marker) => figure.data.push({ x: points.map(([x]) => x), y: points.map(([, y]) => y), mode: "markers", marker, showlegend: false });
  if (grips.length) mark(grips, { color: ink, size: 10 });
  if (handle) mark([handle.at], { color: "#ffffff", size: 13, line: { color: ink, width: 2.5 }, symbol: handle.kind === "truth" ? "diamond" : "circle" });
  layout.annotations = (layout.annotations ?? []).filter(({ name }) => name !== "hint");
  if (caption) {
    const below = { xref: "paper", yref: "paper", x: 0.5, y: 0, yanchor: "top", yshift: -layout.margin.b - 6 };
    layout.annotations.push({ text: caption, showarrow: false, font: { ...layout.font, size: 12 }, ...below });
    layout.margin.b += 16 * caption.split("<br>").length + 14;
  }
  const usual = layout.yaxis?.scaleanchor ? { width: 640, height: layout.meta?.far ? 600 : 660 } : { width: 760, height: 500 };
  resize(figure, fit(layout.meta?.exported ?? usual));
  if (layout.meta?.names) layout.annotations.push(...names(figure));
  return figure;
}
