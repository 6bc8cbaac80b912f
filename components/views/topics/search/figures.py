"""Probabilities against the number of systems, with their intervals."""

import math
from dataclasses import dataclass, replace

import numpy as np
from markupsafe import Markup

from components.kit import theme
from components.kit.spreadsheet import Row
from components.kit.theme import INK, STYLES, Figure, Style, Trace, numbers
from compute.support.arrays import Floats, Ints
from compute.support.intervals import margin, wilson


def _look(like: str, label: str, dash: str) -> Style:
    return replace(STYLES[like], label=Markup(label), dash=dash, width=2)


LOOKS = STYLES | {
    "first": _look("d2", "Reused data", "solid"),
    "all": _look("gupta", "Reused, all in search", "12px,3px,3px,3px"),
    "none": _look("d1", "Fresh data", "9px,6px"),
    "slippage": _look("dinf", "Slippage, no search", "3px,4px"),
    "pcs": _look("d2", "PCS, given a δ lead", "solid"),
    "pgs": _look("dp", "PGS", "12px,3px,3px,3px"),
    "fresh": _look("d1", "PCS, fresh data", "9px,6px"),
}


@dataclass(frozen=True)
class Series:
    """A simulated probability at each k, and the number of runs behind it, which may be 0."""

    k: Ints
    share: Floats
    runs: Ints

    @property
    def interval(self) -> tuple[Floats, Floats]:
        """The ends of the 95% intervals."""
        return wilson(self.share, np.maximum(self.runs, 1))

    def at(self, k: int) -> tuple[float, float]:
        """Return the estimate at k, and its margin."""
        place = numbers(self.k).index(k)
        share = float(self.share[place])
        return share, float(margin(share, max(1, self.runs[place])))

    def falls_short(self, target: float) -> bool:
        """Tell whether the last interval lies wholly below `target`."""
        return bool(self.interval[1][-1] < target)


Published = dict[str, dict[int, float]]


def _trace(name: str, series: Series) -> Trace:
    look, known = LOOKS[name], series.runs > 0
    share, (low, high) = series.share[known], (end[known] for end in series.interval)
    bars = {"array": numbers(high - share), "arrayminus": numbers(share - low)}
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": str(look.label),
        "meta": name,
        "x": numbers(series.k[known]),
        "y": numbers(share),
        "customdata": numbers(np.column_stack([low, high])),
        "error_y": bars | {"color": look.colour, "thickness": 1.25, "width": 3},
        "line": look.line,
        "marker": {"symbol": look.symbol, "color": look.colour, "size": 7},
        "hovertemplate": "%{y:.3f} (%{customdata[0]:.3f} to %{customdata[1]:.3f})",
    }


def against_k(curves: dict[str, Series], published: Published, alpha: float, up: str) -> Figure:
    """Return the curves on a logarithmic k axis, with the guarantee and any published values."""
    traces = [_trace(name, series) for name, series in curves.items()]
    points = [point for values in published.values() for point in values.items()]
    if points:
        x, y = zip(*points, strict=True)
        ring = {"symbol": "circle-open", "color": INK, "size": 15, "line": {"width": 1.5}}
        traces.append(
            {"type": "scatter", "mode": "markers", "name": "Published", "meta": "published"}
            | {"x": list(x), "y": list(y), "marker": ring, "hovertemplate": "%{y:.3f}"}
        )
    target, ks = 1 - alpha, numbers(next(iter(curves.values())).k)
    lowest = min(
        target - 0.03, *(s.interval[0][s.runs > 0].min(initial=1) for s in curves.values())
    )
    room = 0.05 * (1 - lowest)
    label = {"xref": "paper", "xanchor": "left", "yanchor": "top", "yshift": -8}
    return theme.figure(
        traces,
        xaxis=theme.axis(
            "Systems found by the search, k",
            type="log",
            tickvals=ks,
            ticktext=[f"{k:,}" for k in ks],
            range=[math.log10(ks[0]) - 0.1, math.log10(ks[-1]) + 0.1],
        ),
        yaxis=theme.axis(up, range=[lowest - room, 1 + room / 2]),
        shapes=[theme.guide("x", target, "y")],
        annotations=[theme.note(f"1 − α = {target:.6g}", 0, target, **label)],
        hovermode="x unified",
        uirevision=f"search {up} {ks[-1]} {lowest}",
    )


def rows(curves: dict[str, Series], published: Published) -> list[Row]:
    """Return the same numbers as a table."""
    table: list[Row] = [("curve", "k", "estimate", "low", "high", "runs", "published")]
    for name, series in curves.items():
        columns = map(numbers, (series.k, series.share, *series.interval, series.runs))
        for k, *values, runs in zip(*columns, strict=True):
            found = values if runs else ["", "", ""]
            table.append((name, k, *found, runs, published.get(name, {}).get(k, "")))
    return table
