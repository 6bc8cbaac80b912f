// Fits a figure from the server to a theme and a size, on the screen or on paper.
// components/publishing/paper.py does as `resize` does, with no browser.

import { boot } from "./boot.js";

const POINTS = ["x", "y", "z", "customdata"];
// The curves reach only so far past the view.
const MOST_STRETCH = 2.5;
// A letter of a wide font, in ems.
const LETTER = 0.54;
const LEAST_TYPE = 9;

const lettersIn = (text) => text.replace(/<.*?>|\p{M}/gu, "").length;

// Multiply the sizes of text, lines, markers and margins; not, say, the step between contours.
export function scale(part, factor, name) {
  for (const [key, value] of Object.entries(part)) {
    if (typeof value === "number") {
      if (name === "margin" || /(font|marker) size$|(line|error_.) width$|standoff$/.test(`${name} ${key}`)) {
        part[key] *= factor;
      }
    } else if (value && typeof value === "object" && !POINTS.includes(key)) {
      scale(value, factor, key);
    }
  }
}

// Only colours are swapped: a system may well be named like one.
export function darken(part, name = "") {
  for (const [key, value] of Object.entries(part)) {
    const holder = Array.isArray(part) ? name : key;
    if (value && typeof value === "object" && !POINTS.includes(key)) darken(value, holder);
    else if (holder.includes("color") && Object.hasOwn(boot.dark, value)) part[key] = boot.dark[value];
  }
}

// The pixels across and up, inside the margins.
export const roomIn = ({ width, height, margin }) => [width - margin.l - margin.r, height - margin.t - margin.b];

// On equal scales a square view would leave the sides blank, so the plane shows more of itself.
function stretch(layout) {
  const axes = [layout.xaxis, layout.yaxis];
  const room = roomIn(layout).map((pixels) => Math.max(pixels, 1));
  const spans = axes.map(({ range }) => range[1] - range[0]);
  const unit = Math.max(...spans.map((span, which) => span / room[which]));
  axes.forEach((axis, which) => {
    const extra = (Math.min(unit * room[which], MOST_STRETCH * spans[which]) - spans[which]) / 2;
    axis.range = [axis.range[0] - extra, axis.range[1] + extra];
  });
}

// Shrink a title to `room`. Rather than make it tiny, break it at its comma, if the margin can grow.
function fitTitle({ title, automargin }, room) {
  const size = () => room / (LETTER * Math.max(...title.text.split("<br>").map(lettersIn)));
  if (automargin && size() < LEAST_TYPE + 1) title.text = title.text.replace(", ", ",<br>");
  title.font.size = Math.max(LEAST_TYPE, Math.min(title.font.size, size()));
}

// An axis's title is centred on the plotting area, and must not run off the figure.
function fitTitles(layout) {
  const { margin, xaxis, yaxis, font } = layout;
  const [across, up] = roomIn(layout);
  // Names along the upright axis widen its margin.
  const names = Math.max(0, ...(yaxis?.ticktext ?? []).map((name) => LETTER * font.size * lettersIn(String(name)) + 20 - margin.l));
  if (xaxis?.title?.font) fitTitle(xaxis, across - names + 2 * Math.min(margin.l, margin.r));
  for (const [name, axis] of Object.entries(layout)) {
    if (!name.startsWith("yaxis") || !axis.title?.font) continue;
    // One that shares the height may borrow a little of the gap to the next.
    fitTitle(axis, axis.domain ? up * (axis.domain[1] - axis.domain[0]) + font.size : up + 2 * Math.min(margin.t, margin.b));
  }
}

export function resize({ layout }, size) {
  Object.assign(layout, size);
  if (layout.meta?.far) stretch(layout);
  fitTitles(layout);
  const { xaxis, font } = layout;
  if (xaxis?.nticks) xaxis.nticks = Math.min(xaxis.nticks, Math.ceil(roomIn(layout)[0] / (3.2 * font.size)));
}
