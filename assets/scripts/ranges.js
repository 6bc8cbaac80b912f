// The ends of the axes, as links hold them.

import { figureSent, plot } from "./figure.js";
import { good } from "./state.js";

export const parts = (ranges) => ranges.split(";").filter(Boolean).map((part) => part.split(":"));

export function rounded(axis) {
  const { range } = plot().layout[axis];
  const decimals = Math.min(100, Math.max(0, 3 - Math.floor(Math.log10(Math.abs(range[1] - range[0])))));
  return range.map((edge) => Number(edge.toFixed(decimals))).join(",");
}

// A site cuts its plane by `ranges`. Links and Python are given that as the plane's own zoom.
export function zoomToShare() {
  if (!good.ranges || !figureSent()?.layout.meta?.isCutPlane) return { zoom: good.zoom, ranges: good.ranges };
  const { x = rounded("xaxis"), y = rounded("yaxis") } = Object.fromEntries(parts(good.ranges));
  return { zoom: `${x},${y}`, ranges: "" };
}
