"""Names each curve where it leaves the view, so that no two names touch.

The page does the same for its own screen, in scripts/ends.js and scripts/paper.js.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from components.kit.theme import CLEAR, Figure, Trace

Span = Sequence[float]
LINE = 19


def _exit(trace: Trace, across: Span, up: Span) -> tuple[float, bool] | None:
    """Return the height of a line's last point in view, and whether that is on the right edge."""
    for (x0, y0), (x1, y1) in reversed([*pairwise(zip(trace["x"], trace["y"], strict=True))]):
        if x0 is None or x1 is None:
            continue
        first, last = 0.0, 1.0
        for start, step, (low, high) in ((x0, x1 - x0, across), (y0, y1 - y0, up)):
            still = (0, 1) if low <= start <= high else (2, 2)
            ends = ((low - start) / step, (high - start) / step) if step else still
            first, last = max(first, min(ends)), min(last, max(ends))
        if first <= last:
            short = across[1] - (x0 + last * (x1 - x0))
            return y0 + last * (y1 - y0), short < 1e-6 * (across[1] - across[0])
    return None


def _spread(heights: Sequence[float], gap: float, low: float, high: float) -> list[float]:
    """Push rising heights apart by `gap`, as little as possible, and within the limits."""

    def start(run: list[float]) -> float:
        length = gap * (len(run) - 1)
        return max(low, min(sum(run) / len(run) - length / 2, high - length))

    runs: list[list[float]] = []
    for height in heights:
        run = [height]
        while runs and start(runs[-1]) + gap * len(runs[-1]) > start(run):
            run = runs.pop() + run
        runs.append(run)
    return [start(run) + gap * at for run in runs for at in range(len(run))]


def names(figure: Figure, unit: float) -> list[dict[str, Any]]:
    """Return an annotation for each named curve in view. A pixel is `unit` high on the plot."""
    layout = figure["layout"]
    labels, across, up = layout["meta"]["names"], layout["xaxis"]["range"], layout["yaxis"]["range"]
    found = [
        (*end, labels[trace["meta"]], trace["line"]["color"])
        for trace in figure["data"]
        if trace.get("meta") in labels and (end := _exit(trace, across, up))
    ]
    found.sort(key=lambda end: end[0])
    gap = LINE * unit
    heights = _spread([end[0] for end in found], gap, up[0] + gap / 2, up[1] - gap / 2)
    edge = {"xref": "x domain", "x": 1, "xanchor": "left", "ax": 14, "arrowhead": 0}
    return [
        edge
        | {"text": f"<b>{label}</b>", "font": {"size": 15, "color": colour}}
        | {"y": y, "ay": (y - at) / unit}
        | {"arrowwidth": 1, "arrowcolor": colour if is_at_edge else CLEAR}
        for (y, is_at_edge, label, colour), at in zip(found, heights, strict=True)
    ]
