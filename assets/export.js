// Saves the figure, on white and at a paper's proportions, or its numbers.
(() => {
  function save(address, extension) {
    const name = lab.values.tab === "regions" ? lab.values.picture : lab.values.tab;
    Object.assign(document.createElement("a"), { href: address, download: `subsetlab-${name}.${extension}` }).click();
  }

  // The byte-order mark makes Excel read UTF-8.
  const TEXTS = { csv: { start: "\ufeff", type: "text/csv", extension: "csv" }, report: { start: "", type: "text/html", extension: "html" } };

  function saveText(kind) {
    const { start, type, extension } = TEXTS[kind];
    lab.ask({ ...lab.drawRequest(), [kind]: true }, (reply) => {
      const address = URL.createObjectURL(new Blob([start, reply[kind]], { type }));
      save(address, extension);
      setTimeout(() => URL.revokeObjectURL(address), 10_000);
    });
  }

  async function saveFigure(format) {
    const figure = structuredClone(lab.figure);
    if (lab.handle) {
      const { at, kind } = lab.handle;
      const ring = { color: "#ffffff", size: 13, line: { color: figure.layout.font.color, width: 2.5 } };
      const marker = { ...ring, symbol: kind === "truth" ? "diamond" : "circle" };
      figure.data.push({ x: [at[0]], y: [at[1]], mode: "markers", marker, showlegend: false });
    }
    const usual = figure.layout.yaxis?.scaleanchor ? { width: 640, height: 660 } : { width: 760, height: 500 };
    const size = figure.layout.meta?.exported ?? usual;
    if (lab.caption) {
      const { margin, font, annotations = [] } = figure.layout;
      const room = 16 * lab.caption.split("<br>").length + 14;
      const below = { xref: "paper", yref: "paper", x: 0.5, y: 0, yanchor: "top", yshift: -margin.b - 6 };
      annotations.push({ text: lab.caption, showarrow: false, font: { ...font, size: 12 }, ...below });
      Object.assign(figure.layout, { annotations, margin: { ...margin, b: margin.b + room } });
    }
    save(await window.Plotly.toImage(figure, { format, ...size, scale: format === "png" ? 3 : 1 }), format);
  }

  lab.on("reply", ({ caption }) => (lab.caption = caption));

  lab.actions.export = (format) => {
    for (const dialog of document.querySelectorAll("dialog[open]")) dialog.close();
    return format in TEXTS ? saveText(format) : saveFigure(format);
  };
})();
