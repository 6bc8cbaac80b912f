// Names the curves where they end. As Plotly's annotations, they would cost a whole redraw at every move.

import { element } from "./dom.js";
import { endsOf } from "./ends.js";
import { on } from "./events.js";
import { plot } from "./figure.js";
import { axesOf } from "./internals.js";

function names() {
  const { data, layout } = plot();
  const [across, up] = axesOf(plot()) ?? [];
  if (!layout?.meta?.names || !up) return "";
  const size = 1.15 * layout.font.size;
  const drawn = { data, layout: { meta: layout.meta, xaxis: across, yaxis: up } };
  const marks = endsOf(drawn, up.toValue(0) - up.toValue(1.3 * size)).map(({ method, name, colour, opacity, x, y, at }) => {
    const end = Math.round(across.toPixel(x));
    const [from, to] = [y, at].map((height) => up.toPixel(height).toFixed(1));
    const leader = `<path d="M${end + 1} ${from}L${end + 0.85 * size} ${to}"/>`;
    const text = name.replace("<sup>", '<tspan dy="-0.5em" font-size="72%">').replace("</sup>", "</tspan>");
    return `<g data-name="${method}" style="--colour: ${colour}" opacity="${Math.max(opacity, 0.3)}">${leader}<text x="${end + size}" y="${to}" dy="0.35em">${text}</text></g>`;
  });
  return `<svg width="${layout.width}" height="${layout.height}" font-size="${size}" aria-hidden="true">${marks.join("")}</svg>`;
}

let shown = "";
on("plotted", () => {
  const html = names();
  if (html !== shown) element("names").innerHTML = shown = html;
});
