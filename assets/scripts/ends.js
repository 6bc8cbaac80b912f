// Where each named curve leaves the view, and where its name goes so that no two touch.
// components/publishing/ends.py does the same with no browser.

// The rightmost point of a line that is in view. Of several, the last.
function exit({ x, y }, [left, right], [bottom, top]) {
  let found;
  for (let at = 1; at < x.length; at++) {
    const [x0, y0, x1, y1] = [x[at - 1], y[at - 1], x[at], y[at]];
    if (x0 === null || x1 === null) continue;
    let [from, to] = [0, 1];
    for (const [start, step, low, high] of [[x0, x1 - x0, left, right], [y0, y1 - y0, bottom, top]]) {
      const ends = step ? [(low - start) / step, (high - start) / step] : low <= start && start <= high ? [0, 1] : [2, 2];
      [from, to] = [Math.max(from, Math.min(...ends)), Math.min(to, Math.max(...ends))];
    }
    const along = x1 < x0 ? from : to;
    const end = { x: x0 + along * (x1 - x0), y: y0 + along * (y1 - y0) };
    if (from <= to && !(end.x < found?.x - 1e-9 * (right - left))) found = end;
  }
  return found;
}

// Push rising heights apart by `gap`, as little as possible, and keep them within the limits.
function spread(heights, gap, [low, high]) {
  const runs = [];
  for (const height of heights) {
    let run = { count: 1, sum: height };
    const start = ({ count, sum }) => Math.max(low, Math.min(sum / count - (gap * (count - 1)) / 2, high - gap * (count - 1)));
    while (runs.length && runs.at(-1).start + gap * runs.at(-1).count > start(run)) {
      const { count, sum } = runs.pop();
      run = { count: run.count + count, sum: run.sum + sum };
    }
    runs.push({ ...run, start: start(run) });
  }
  return runs.flatMap(({ start, count }) => Array.from({ length: count }, (_, at) => start + gap * at));
}

// Each name with its curve's colour, the point at which the curve ends, and its own height. `gap` is in the plot's units.
export function endsOf({ data, layout: { meta, xaxis, yaxis } }, gap) {
  const found = data.flatMap((trace) => {
    const end = Object.hasOwn(meta?.names ?? {}, trace.meta) && exit(trace, xaxis.range, yaxis.range);
    return end ? [{ ...end, method: trace.meta, name: meta.names[trace.meta], colour: trace.line.color, opacity: trace.opacity ?? 1 }] : [];
  });
  found.sort((one, other) => one.y - other.y);
  const heights = spread(found.map(({ y }) => y), gap, [yaxis.range[0] + gap / 2, yaxis.range[1] - gap / 2]);
  return found.map((end, at) => ({ ...end, at: heights[at] }));
}
