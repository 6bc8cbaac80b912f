// The user's zoom is a setting, so that links and exports have it.
// The plane's is `zoom`, which the server draws. Any other figure names its view in `uirevision`, and its is `ranges`.

import { element } from "./dom.js";
import { on, onAction } from "./events.js";
import { dress, figureSent, paint } from "./figure.js";
import { parts, rounded } from "./ranges.js";
import { isCurrent } from "./requests.js";
import { set, trust, values } from "./state.js";

// The view that `ranges` is for. A link's is for whichever view it opens.
let view = null;

const isPlane = () => !figureSent()?.layout.uirevision;

function setRanges(text) {
  trust({ ranges: text });
  set({ ranges: text });
  view = figureSent()?.layout.uirevision;
}

// components/publishing/figures.py does the same with no browser.
export function applyRanges({ layout }, text = values.ranges) {
  if (!layout.uirevision) return;
  layout.uirevision += text;
  // These were placed for the whole view.
  if (text && layout.meta?.isCutPlane) layout.annotations = layout.annotations?.filter(({ name, xref }) => name !== "hint" && xref !== "x domain");
  for (const [name, ends] of parts(text)) {
    const axis = layout[name.replace(/^./, "$&axis")];
    if (axis && !axis.fixedrange) Object.assign(axis, { range: ends.split(",").map(Number), autorange: false });
  }
}

dress((figure) => {
  if (view === null && isCurrent()) view = figure.layout.uirevision;
  if (view === figure.layout.uirevision) applyRanges(figure);
});

const showButton = () => (element("unzoom").hidden = !(isPlane() ? values.zoom && values.tab === "regions" : values.ranges));

on("zoomed", (axes) => {
  if (isPlane()) return set({ zoom: ["xaxis", "yaxis"].map(rounded).join(",") });
  const all = new Map([...parts(values.ranges), ...axes.map((axis) => [axis.replace("axis", ""), rounded(axis)])]);
  setRanges([...all].map((pair) => pair.join(":")).join(";"));
});
on("change", (changed) => {
  if (changed.includes("ranges")) {
    view = null;
    paint();
    showButton();
  } else if (changed.includes("tab") && values.ranges) setRanges("");
});
on("reply", ({ figure: { layout } }) => {
  if (view !== null && view !== layout.uirevision && values.ranges) setRanges("");
  showButton();
});
onAction({ unzoom: () => (isPlane() ? set({ zoom: "" }) : setRanges("")) });
