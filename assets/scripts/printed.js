// A picture for a handout, drawn for the width that it is printed at, so that no text is under 7 pt.

import { forPaper } from "./paper.js";
import { imageOf } from "./stills.js";

// At this scale the least size of type, 13 px, prints at 7.15 pt.
const MM_A_PIXEL = 0.194;
const LEAST_PIXELS = 13;
// In millimetres: beside the words, or under them.
const WIDTHS = { square: 80, wide: 110, whole: 182 };
const TITLE_PIXELS = 26;

function sizeOf({ yaxis, meta }) {
  if (meta?.exported?.width > 760) return "whole";
  return yaxis?.scaleanchor ? "square" : "wide";
}

// Plotly has no setting for the size of a superscript, so the least size is put into its drawing.
function legible(source) {
  const [start, svg] = [source.slice(0, source.indexOf(",")), decodeURIComponent(source.slice(source.indexOf(",") + 1))];
  const raised = svg.replace(/font-size: ?([\d.]+)(px|%)/g, (whole, size, unit) => (unit === "%" || size < LEAST_PIXELS ? `font-size:${LEAST_PIXELS}px` : whole));
  // A larger superscript would touch the line above, if it were lifted as far.
  const lowered = raised.replaceAll('dy="-0.6em"', 'dy="-0.36em"').replaceAll('dy="0.42em"', 'dy="0.36em"').replaceAll('dy="0.3em"', 'dy="0.21em"');
  return `${start},${encodeURIComponent(lowered)}`;
}

export async function printedFigure(picture) {
  const sent = structuredClone(picture.figure);
  const size = sizeOf(sent.layout);
  const figure = document.createElement("figure");
  // As a caption the title can wrap, and a legend of two rows cannot cover it.
  if (sent.layout.title?.text) {
    // Of a title's tags, only those that Plotly would have drawn stay tags.
    const innerHTML = sent.layout.title.text.replace(/<(?!\/?(?:su[bp]|b|i|br)>)/g, "&lt;");
    figure.append(Object.assign(document.createElement("figcaption"), { innerHTML }));
    delete sent.layout.title;
    sent.layout.margin.t = Math.max(8, sent.layout.margin.t - TITLE_PIXELS);
  }
  const width = Math.round(WIDTHS[size] / MM_A_PIXEL);
  // Rows of text need their height, however narrow the figure.
  const fit = (usual) => ({ width, height: Math.round(usual.height * (size === "square" ? width / usual.width : sent.layout.meta?.exported ? 0.85 : 0.74)) });
  const { data, layout } = forPaper({ ...picture, figure: sent, caption: "" }, fit);
  const src = legible(await imageOf({ data, layout }, layout.width, layout.height));
  figure.append(Object.assign(new Image(), { src, alt: picture.description }));
  figure.dataset.size = size;
  figure.style.width = `${WIDTHS[size]}mm`;
  return figure;
}
