// Draws the figure, fitted to this screen and theme.

import { element } from "./dom.js";
import { emit, on, onAction } from "./events.js";
import { darken, resize, scale } from "./fitting.js";

const CONFIG = {
  displaylogo: false,
  doubleClick: false,
  showTips: false,
  // On by default, this button would send the figure to a cloud service.
  showSendToCloud: false,
  modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d"]],
};
const NO_POINTS = { x: 0, y: 0, error_x: 0, error_y: 0, text: 0, customdata: 0 };
const AT_ONCE = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
const narrow = matchMedia("(max-width: 560px)");
const touch = matchMedia("(pointer: coarse)");
const dark = matchMedia("(prefers-color-scheme: dark)");
const root = document.documentElement;
let drawing = false;
let due = false;
let size;
// What Plotly was last given, as text.
let last = {};

// The figure as the server sent it.
let sent;
// The traces that a script is drawing itself for now.
let lifted = [];
const dressers = [];

export const plot = () => element("plot");
export const figureSent = () => sent;
// Have a function change each copy of the figure before it is drawn.
export const dress = (dresser) => dressers.push(dresser);

// A copy, since Plotly writes into the figure it is given.
export function themed(figure) {
  const copy = structuredClone(figure);
  if (dark.matches) darken(copy);
  return copy;
}

function fitted() {
  const figure = structuredClone(sent);
  for (const dresser of dressers) dresser(figure);
  if (dark.matches) darken(figure);
  figure.data = figure.data.map((trace) => (lifted.includes(trace.meta) ? { ...trace, x: [null], y: [null] } : trace));
  if (isPresenting()) scale(figure, parseFloat(getComputedStyle(root).fontSize) / 15);
  if (narrow.matches) {
    scale(figure, 0.8);
    figure.layout.legend.itemwidth = 30;
  }
  // A finger on the plot scrolls the page, until a zoom tool is chosen.
  if (touch.matches) figure.layout.dragmode = false;
  resize(figure, size);
  return figure;
}

// Moving the points of curves costs Plotly far less than a new figure, so do only that if it is all.
function draw({ data, layout }) {
  const drawn = plot();
  const before = last;
  const movable = ({ type, x, y, error_x, error_y, text, customdata }) => type === "scatter" && { x, y, error_x, error_y, text, customdata };
  const look = (trace) => JSON.stringify(movable(trace) ? [trace.x.length, { ...trace, ...NO_POINTS }] : trace);
  last = {
    frame: JSON.stringify([size, layout.xaxis.range, layout.yaxis.range]),
    look: JSON.stringify(layout) + data.map(look),
    points: JSON.stringify(data.map(movable)),
  };
  const axesFixed = Object.entries(layout).every(([name, axis]) => !/^[xy]axis/.test(name) || axis.range);
  if (last.look === before.look && axesFixed) {
    if (last.points === before.points) return;
    // All of them, since Plotly would put some alone behind the rest.
    const traces = [...data.keys()].filter((at) => movable(data[at]));
    return Plotly.animate(drawn, { data: JSON.parse(last.points).filter(Boolean), traces }, AT_ONCE);
  }
  // Given its configuration again, `react` would start afresh.
  if (drawn.data && (last.frame === before.frame || !layout.yaxis.scaleanchor)) return Plotly.react(drawn, data, layout);
  // On equal scales, `react` would stretch a narrowed axis back towards its earlier range.
  const dragmode = drawn.layout?.dragmode ?? layout.dragmode;
  return Plotly.newPlot(drawn, data, { ...layout, dragmode }, CONFIG).then(() => drawn.on("plotly_relayout", zoomed));
}

// One figure at a time, and the newest next. Plotly loads after the rest of the page.
export async function paint() {
  due = true;
  if (drawing || !sent || !window.Plotly || !size) return;
  [drawing, due] = [true, false];
  try {
    // Let the next request leave first, so that the server works while Plotly does.
    await null;
    await draw(fitted());
  } finally {
    drawing = false;
  }
  emit("plotted");
  if (due) paint();
}
export const painted = () => !drawing && !due;

function zoomed(change) {
  const axes = [...new Set(Object.keys(change).flatMap((key) => key.match(/^[xy]axis\d*(?=\.range)/) ?? []))];
  if (!axes.length) return;
  // The plot no longer shows what it was last given.
  last = {};
  emit("zoomed", axes);
}

export function lift(tags) {
  lifted = tags;
  paint();
}

export const isPresenting = () => "present" in root.dataset;

export function present(isOn) {
  root.toggleAttribute("data-present", isOn);
  const button = document.querySelector("[data-do=present]");
  button.textContent = isOn ? "Stop presenting" : "Present";
  // Space is to turn the page, and would press this again.
  if (isOn) button.blur();
  emit("present");
  paint();
}

onAction({ present: () => present(!isPresenting()) });

for (const query of [narrow, dark]) query.addEventListener("change", paint);
document.addEventListener("keydown", ({ key }) => {
  if (key === "Escape" && isPresenting() && !document.querySelector("dialog[open], :popover-open")) present(false);
});

on("start", () => {
  element("plotly").addEventListener("load", paint);
  new ResizeObserver(([{ contentRect }]) => {
    // Plotly refuses a plot with no room, as when the list of topics hides it.
    size = { width: Math.floor(contentRect.width) || 400, height: Math.floor(contentRect.height) || 400 };
    paint();
  }).observe(element("graph"));
  new ResizeObserver(([{ contentRect }]) => element("stage").style.setProperty("--above", `${contentRect.height}px`)).observe(element("headline"));
});

on("reply", ({ figure }) => {
  sent = figure;
  paint();
});
