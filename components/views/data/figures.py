"""Means and their intervals, kept against dropped."""

import math
from html import escape

import numpy as np

from components.kit import theme
from components.kit.theme import Figure, Trace, numbers
from compute.screening.screen import Screening
from compute.support.arrays import Ints

MOST_NAMED = 30
LOOKS = {True: ("kept", "#0072b2", "circle"), False: ("dropped", theme.AXIS, "x")}


def _plain(name: str, most: int) -> str:
    """Plotly reads labels as markup, and a user's names must stay text."""
    # Long names often differ only at the end.
    short = name if len(name) <= most else f"{name[: most // 2]}…{name[1 - most // 2 :]}"
    return escape(short, quote=False)


def _marks(result: Screening, order: Ints, kept: bool, spec: str) -> Trace:
    ranks = np.flatnonzero(result.kept[order] == kept)
    at, named = order[ranks], len(order) <= MOST_NAMED
    word, colour, symbol = LOOKS[kept]
    value, rank = "xy" if named else "yx"
    return {
        "type": "scatter",
        "mode": "markers",
        "meta": word,
        "name": f"{word} ({len(at):,})",
        "legendrank": 1 if kept else 2,
        value: numbers(result.mean[at]),
        rank: numbers(ranks + 1),
        f"error_{value}": {
            "array": numbers(result.high[at] - result.mean[at]),
            "color": theme.tint(colour, 1 if named else 0.45),
            "thickness": 2 if named else 1,
            "width": 0,
        },
        "marker": {
            "color": colour if kept else theme.MUTED,
            "symbol": symbol,
            "size": 10 if named else 5 if kept else 3,
        },
        "text": [
            f"{_plain(result.names[system], 60)}: {result.mean[system]:{spec}}" for system in at
        ],
        "hoverinfo": "text",
    }


def _span(result: Screening, order: Ints) -> list[float]:
    """Return round limits, so that the axis mostly holds still while α moves the intervals."""
    low, high = float(result.low[order].min()), float(result.high[order].max())
    width = high - low or abs(high) or 1
    step = 2.0 ** math.floor(math.log2(width / 4))
    return [step * math.floor(low / step - 0.1), step * math.ceil(high / step + 0.1)]


def means_figure(result: Screening, order: Ints, spec: str, measure: str | None) -> Figure:
    """Return the systems in `order`: by name if they are few, and by rank if they are many."""
    mean = f"Mean {_plain(measure, 30)}" if measure else "Mean"
    look: Trace = {"zeroline": False, "exponentformat": "power", "minexponent": 5}
    values = theme.axis(f"{mean} (1 − α interval)", range=_span(result, order), **look)
    if len(order) <= MOST_NAMED:
        names = [_plain(result.names[at], 22) for at in order]
        ticks = {"tickvals": list(range(1, len(order) + 1)), "ticktext": names}
        axes = {
            "xaxis": values,
            "yaxis": theme.axis("", range=[len(order) + 0.6, 0.4], zeroline=False, **ticks),
        }
    else:
        # On a logarithmic axis the few contenders get the room.
        scale = {"type": "log", "dtick": "D2"} if len(order) > 200 else {}
        axes = {
            "xaxis": theme.axis("Systems by rank, best first", zeroline=False, **scale),
            "yaxis": values,
        }
    traces = [_marks(result, order, kept, spec) for kept in (False, True)]
    view = f"{len(order)} {result.mean.sum()}"
    return theme.figure(
        traces, margin={"l": 56, "r": 16, "t": 36, "b": 52}, uirevision=view, **axes
    )
