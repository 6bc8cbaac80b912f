"""Names each curve where it leaves the view, so that no two names touch.

The page does the same for its own screen, in scripts/ends.js and scripts/paper.js.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from components.kit.theme import Figure, Trace

Span = Sequence[float]
LINE = 19


def _exit(trace: Trace, across: Span, up: Span) -> tuple[float, float] | None:
    """Return the rightmost point of a line that is in view. Of several, the last."""
    found = None
    for (x0, y0), (x1, y1) in pairwise(zip(trace["x"], trace["y"], strict=True)):
        if x0 is None or x1 is None:
            continue
        first, last = 0.0, 1.0
        for start, step, (low, high) in ((x0, x1 - x0, across), (y0, y1 - y0, up)):
            still = (0, 1) if low <= start <= high else (2, 2)
            ends = ((low - start) / step, (high - start) / step) if step else still
            first, last = max(first, min(ends)), min(last, max(ends))
        along = first if x1 < x0 else last
        x, y = x0 + along * (x1 - x0), y0 + along * (y1 - y0)
        if first <= last and not (found and x < found[0] - 1e-9 * (across[1] - across[0])):
            found = x, y
    return found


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
    found.sort(key=lambda end: end[1])
    gap = LINE * unit
    heights = _spread([end[1] for end in found], gap, up[0] + gap / 2, up[1] - gap / 2)
    leader = {"xref": "x domain", "xanchor": "left", "ax": 14, "arrowhead": 0, "arrowwidth": 1}
    return [
        leader
        | {"text": f"<b>{label}</b>", "font": {"size": 15, "color": colour}}
        | {"x": (x - across[0]) / (across[1] - across[0]), "y": y, "ay": (y - at) / unit}
        | {"arrowcolor": colour}
        for (x, y, label, colour), at in zip(found, heights, strict=True)
    ]
