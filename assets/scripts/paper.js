// A picture as a figure that stands alone: on white, at a paper's proportions, with its handles drawn in.

export function forPaper({ figure: sent, handle, grips, caption }) {
  const figure = structuredClone(sent);
  const ink = figure.layout.font.color;
  const mark = (points, marker) => figure.data.push({ x: points.map(([x]) => x), y: points.map(([, y]) => y), mode: "markers", marker, showlegend: false });
  if (grips.length) mark(grips, { color: ink, size: 10 });
  if (handle) mark([handle.at], { color: "#ffffff", size: 13, line: { color: ink, width: 2.5 }, symbol: handle.kind === "truth" ? "diamond" : "circle" });
  const usual = figure.layout.yaxis?.scaleanchor ? { width: 640, height: 660 } : { width: 760, height: 500 };
  Object.assign(figure.layout, figure.layout.meta?.exported ?? usual);
  if (caption) {
    const { margin, font, annotations = [] } = figure.layout;
    const room = 16 * caption.split("<br>").length + 14;
    const below = { xref: "paper", yref: "paper", x: 0.5, y: 0, yanchor: "top", yshift: -margin.b - 6 };
    annotations.push({ text: caption, showarrow: false, font: { ...font, size: 12 }, ...below });
    Object.assign(figure.layout, { annotations, margin: { ...margin, b: margin.b + room } });
  }
  return figure;
}
