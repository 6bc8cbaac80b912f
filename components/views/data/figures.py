"""Means, their intervals and the replications themselves, kept against screened out."""

import math
from collections.abc import Collection, Mapping

import numpy as np

from components.kit import theme
from components.kit.theme import Figure, Trace, numbers
from compute.reporting.dots import MOST_DOTS, scattered
from compute.reporting.report import Estimates
from compute.reporting.text import plain
from compute.support.arrays import Ints, Mask

MOST_NAMED = 30
# By each trace's tag: its name, the colours of its bars and its markers, and its symbol.
LOOKS = {
    "dropped": ("screened out", theme.AXIS, theme.MUTED, "x"),
    "kept": ("kept", "#0072b2", "#0072b2", "circle"),
    "doubted": ("screened out, but in doubt", "#d55e00", "#d55e00", "x"),
}


def _marks(
    seen: Estimates, order: Ints, which: Mask, tag: str, specs: list[str], word: str
) -> Trace:
    ranks = np.flatnonzero(which[order])
    at, named = order[ranks], len(order) <= MOST_NAMED
    _, bars, colour, symbol = LOOKS[tag]
    value, rank = "xy" if named else "yx"
    return {
        "type": "scatter",
        "mode": "markers",
        "meta": tag,
        "name": f"{word} ({len(at):,})",
        "legendrank": 1 if tag == "kept" else 2,
        value: numbers(seen.mean[at]),
        rank: numbers(ranks + 1),
        f"error_{value}": {
            "array": numbers(seen.high[at] - seen.mean[at]),
            "color": theme.tint(bars, 1 if named else 0.45),
            "thickness": 2 if named else 1,
            "width": 0,
        },
        "marker": {
            "color": colour,
            "symbol": symbol,
            "size": 10 if named else 3 if tag == "dropped" else 5,
        },
        "text": [
            f"{plain(seen.names[system], 60)}: {seen.mean[system]:{specs[system]}}" for system in at
        ],
        "hoverinfo": "text",
    }


def _replications(seen: Estimates, order: Ints) -> Trace:
    """Return each system's replications, just beside its interval."""
    values, places = list[float | None](), list[float | None]()
    named = len(order) <= MOST_NAMED
    shown = [(rank, at) for rank, at in enumerate(order.tolist(), 1) if at in seen.dots]
    for rank, system in shown:
        beside = rank + (0.3 + 0.1 * scattered(len(seen.dots[system]))).round(2)
        values += numbers(seen.dots[system])
        places += numbers(beside)
    is_thinned = any(seen.n[at] > MOST_DOTS for _, at in shown)
    name = f"{MOST_DOTS} replications, by rank" if is_thinned else "replications"
    look = {"size": 4.5 if named else 3, "color": theme.MUTED, "opacity": 0.55}
    x, y = (values, places) if named else (places, values)
    return theme.scatter("replications", name, x, y, "markers", marker=look, hoverinfo="skip")


def _span(seen: Estimates, order: Ints) -> list[float]:
    """Return round limits, so that the axis mostly holds still while α moves the intervals."""
    ends = np.concatenate([seen.low[order], seen.high[order], *seen.dots.values()])
    low, high = float(ends.min()), float(ends.max())
    width = high - low or abs(high) or 1
    step = 2.0 ** math.floor(math.log2(width / 8))
    return [step * math.floor(low / step - 0.1), step * math.ceil(high / step + 0.1)]


def means_figure(
    seen: Estimates,
    kept: Mask,
    doubted: Collection[str],
    order: Ints,
    specs: list[str],
    measure: str | None,
    words: Mapping[str, str],
) -> Figure:
    """Return the systems in `order`: by name if they are few, and by rank if they are many."""
    mean = f"Mean {plain(measure, 30)}" if measure else "Mean"
    look: Trace = {"zeroline": False, "exponentformat": "power", "minexponent": 5}
    values = theme.axis(f"{mean}, with its interval", range=_span(seen, order), **look)
    if len(order) <= MOST_NAMED:
        names = [plain(seen.names[at], 22) for at in order]
        ticks = {"tickvals": list(range(1, len(order) + 1)), "ticktext": names}
        axes = {
            "xaxis": values,
            "yaxis": theme.axis("", range=[len(order) + 0.6, 0.5], zeroline=False, **ticks),
        }
    else:
        # On a logarithmic axis the few contenders get the room.
        scale = {"type": "log", "dtick": "D2"} if len(order) > 200 else {}
        axes = {
            "xaxis": theme.axis("Systems by rank, best first", zeroline=False, **scale),
            "yaxis": values,
        }
    is_doubted = np.array([name in doubted for name in seen.names])
    groups = {"dropped": ~kept & ~is_doubted, "kept": kept}
    groups |= {"doubted": is_doubted} if doubted else {}
    traces = [
        _marks(seen, order, which, tag, specs, words.get(tag, LOOKS[tag][0]))
        for tag, which in groups.items()
    ]
    traces += [_replications(seen, order)] if seen.dots else []
    view = f"{len(order)} {seen.mean.sum()}"
    return theme.figure(
        traces, margin={"l": 56, "r": 16, "t": 36, "b": 46}, uirevision=view, **axes
    )
