// The point may go anywhere, so its verdicts are not recorded. They are read off the recorded regions.

// Nearer to a boundary than this share of the view, its drawn line cannot decide.
const TOO_CLOSE = 0.002;

const make = (html) => Object.assign(document.createElement("div"), { innerHTML: html });
const listed = (items) => [items.slice(0, -1).join(", "), items.at(-1)].filter(Boolean).join(" and ");

// Whether a point is inside some rings, which null parts, or undefined if it is within `margin` of one.
function isInside([px, py], { x, y }, margin) {
  let inside = false;
  for (let at = 0, first = 0; at < x.length; at++) {
    if (x[at] === null) {
      first = at + 1;
      continue;
    }
    const next = (x[at + 1] ?? null) === null ? first : at + 1;
    const [dx, dy] = [x[next] - x[at], y[next] - y[at]];
    const along = Math.min(1, Math.max(0, ((px - x[at]) * dx + (py - y[at]) * dy) / (dx * dx + dy * dy) || 0));
    if (Math.hypot(x[at] + along * dx - px, y[at] + along * dy - py) < margin) return undefined;
    if (y[at] > py !== y[next] > py && px < x[at] + ((py - y[at]) * dx) / dy) inside = !inside;
  }
  return inside;
}

function sentence(point, verdicts, names) {
  const against = (lead, rival) => (lead ? `${lead < 0 ? "trails" : "leads"} System ${rival} by <b>${Math.abs(lead).toFixed(2)}</b>` : `ties with System ${rival}`);
  const says = (verdict, one, many) => {
    const some = Object.keys(verdicts).filter((method) => verdicts[method] === verdict);
    return some.length ? ` ${listed(some.map((method) => names[method]))} ${some[1] ? many : one}.` : "";
  };
  const outcome = says(true, "keeps it", "keep it") + says(false, "screens it out", "screen it out") + says(undefined, "has it on the boundary", "have it on the boundary");
  return `System 1 ${against(point[0], 2)} and ${against(point[1], 3)}.${outcome || " Tick a method to see its region."}`;
}

// Reword a reply for a point, and for the methods that its figure names.
export function judge(reply, point) {
  const { layout } = reply.figure;
  const { far, names } = layout.meta;
  const isRecorded = `${point}` === `${reply.handle.at}`;
  const margin = TOO_CLOSE * (layout.yaxis.range[1] - layout.yaxis.range[0]);
  // The regions are closed far away, where their boundaries have long been straight.
  const within = point.map((lead) => Math.min(lead, 0.9 * far));
  const [headline, readout] = [reply.headline, reply.readout].map(make);
  const verdicts = {};
  for (const method of Object.keys(names)) {
    const { cells } = readout.querySelector(`#verdicts [data-method="${CSS.escape(method)}"]`);
    const verdict = (verdicts[method] = isRecorded ? cells[2].className === "kept" : isInside(within, reply.regions[method], margin));
    if (isRecorded) continue;
    cells[1].textContent = reply.regions[method].cutoff;
    Object.assign(cells[2], verdict === undefined ? { className: "", textContent: "too close to call" } : verdict ? { className: "kept", textContent: "✓ kept" } : { className: "out", textContent: "✕ screened out" });
  }
  if (!isRecorded) {
    readout.querySelector("#verdicts").tHead.rows[0].cells[1].textContent = "Cutoff";
    layout.annotations = layout.annotations.filter(({ name }) => name !== "hint");
  }
  const line = headline.querySelector("#sentence");
  line.innerHTML = `${line.querySelector(".lead-in")?.outerHTML ?? ""} ${sentence(point, verdicts, names)}`;
  Object.assign(reply, { headline: headline.innerHTML, readout: readout.innerHTML, handle: { ...reply.handle, at: point } });
}

// Lay the figures of the ticked methods over that of the shaded one, and leave out what is said of the others.
export function overlay(reply, ticked, shade) {
  const { figures } = reply;
  const drawn = ticked.filter((method) => Object.hasOwn(figures, method));
  const figure = figures[drawn.includes(shade) ? shade : ""];
  const curves = drawn.map((method) => figures[method].data.find(({ meta }) => meta === method));
  const [under, over] = [(meta) => !meta || meta === "shade", (meta) => meta === "notch"].map((fits) => figure.data.filter(({ meta }) => fits(meta)));
  figure.layout = {
    ...figure.layout,
    meta: { ...figure.layout.meta, names: Object.assign({}, ...drawn.map((method) => figures[method].layout.meta.names)) },
    margin: { ...figure.layout.margin, r: Math.max(...["", ...drawn].map((method) => figures[method].layout.margin.r)) },
  };
  figure.data = [...under, ...curves.sort((one, other) => other.line.width - one.line.width), ...over];
  const readout = make(reply.readout);
  for (const part of readout.querySelectorAll("[data-method]")) if (!ticked.includes(part.dataset.method)) part.remove();
  if (over.length) readout.querySelector("#about-adaptive button")?.replaceWith("The arrow shows where.");
  Object.assign(reply, { figure, readout: readout.innerHTML });
}
