"""The objective against a required output, with both intervals and the target's line."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np

from components.kit import theme
from components.kit.theme import Figure, Trace, numbers
from components.views.data.figures import LOOKS
from compute.procedures.looks.requirements import FAILS
from compute.reporting.report import Estimates
from compute.reporting.text import plain
from compute.screening.appraisal import Appraisal
from compute.support.arrays import Floats, Ints, Mask

MOST_LABELS = 6
# Names on one line go above and below by turns. Two on one side are anchored to point apart.
SIDES = {
    2: ("center", "center"),
    3: ("right", "center", "left"),
    4: ("right", "right", "left", "left"),
}
FAILING = ("fails a requirement", "#d55e00", "#d55e00", "triangle-down")


def _bars(middle: Floats, low: Floats, high: Floats, colour: str) -> Trace:
    ends = {"array": numbers(high - middle), "arrayminus": numbers(middle - low)}
    return ends | {"color": theme.tint(colour, 0.6), "thickness": 1.5, "width": 0}


def _beside(seen: Estimates, group: list[int], right: Floats) -> Trace:
    text = ", ".join(plain(seen.names[at], 14) for at in group[:2]) + ", …" * bool(group[2:])
    place = {"x": float(right[group].max()), "y": float(seen.mean[group].mean())}
    return {"text": text, "xanchor": "left", "xshift": 4, **place}


def _above_and_below(seen: Estimates, group: list[int], x: Floats) -> list[Trace]:
    turns = cycle([(seen.high, "bottom", 3), (seen.low, "top", -3)])
    return [
        {"text": plain(seen.names[at], 14), "x": float(x[at]), "y": float(y[at])}
        | {"xanchor": anchor, "yanchor": edge, "yshift": shift}
        for at, anchor, (y, edge, shift) in zip(group, SIDES[len(group)], turns, strict=False)
    ]


def _labels(seen: Estimates, named: list[int], x: Floats, right: Floats) -> list[Trace]:
    """Name some systems, to the right of their bounds or, if they share a line, above and below."""
    line, groups = (seen.high.max() - seen.low.min()) / 21, list[list[int]]()
    for system in sorted(named, key=seen.mean.__getitem__):
        is_near = groups and seen.mean[system] - seen.mean[groups[-1][0]] <= line
        groups += [] if is_near else [[]]
        groups[-1].append(system)
    placed = (
        _above_and_below(seen, group, x) if len(group) in SIDES else [_beside(seen, group, right)]
        for group in (sorted(group, key=x.__getitem__) for group in groups)
    )
    return [label | {"showarrow": False, "font": {"size": 12}} for some in placed for label in some]


def _target(appraisal: Appraisal, span: list[float]) -> tuple[list[Trace], Trace]:
    """Return the line, the shading of its wrong side, and its label."""
    one = appraisal.requirements[0]
    wrong = {"x0": one.target, "x1": span[one.sign < 0], "y0": 0, "y1": 1, "yref": "paper"}
    look = {"fillcolor": theme.tint(FAILING[1], 0.06), "line": {"width": 0}, "layer": "below"}
    value = f"{100 * one.target:.10g}%" if appraisal.is_share(0) else f"{one.target:.10g}"
    label = {
        "text": f"at {'least' if one.sign > 0 else 'most'} {value}",
        **{"x": one.target, "y": 1, "yref": "paper", "yanchor": "top", "showarrow": False},
        "borderpad": 4,
        "xanchor": "right" if one.target > sum(span) / 2 else "left",
    }
    line = theme.guide("y", one.target, "x", theme.INK, "dash")
    return [{"type": "rect", **wrong, **look}, line], label


def target_figure(
    seen: Estimates,
    appraisal: Appraisal,
    kept: Mask,
    order: Ints,
    measure: str | None,
    words: Mapping[str, str],
) -> Figure:
    """Return the systems in `order`, against the first of the requirements."""
    one, (x, left, right) = appraisal.requirements[0], appraisal.required[0]
    fails = ~kept & (appraisal.status == FAILS)
    traces = []
    for tag, which in {"failed": fails, "dropped": ~kept & ~fails, "kept": kept}.items():
        at, (word, bars, colour, symbol) = order[which[order]], LOOKS.get(tag, FAILING)
        name = f"{words.get(tag, word)} ({len(at):,})" * bool(len(at))
        look = {
            "error_x": _bars(x[at], left[at], right[at], bars),
            "error_y": _bars(seen.mean[at], seen.low[at], seen.high[at], bars),
            "marker": {"color": colour, "symbol": symbol, "size": 11 if tag == "kept" else 8},
            "text": [plain(seen.names[system], 60) for system in at],
            "hoverinfo": "text+x+y",
            "legendrank": 1 if tag == "kept" else 2,
        }
        traces.append(theme.scatter(tag, name, x[at], seen.mean[at], "markers", **look))
    low, high = min(left.min(), one.target), max(right.max(), one.target)
    room = high - low or abs(high) or 1
    span = [float(low - 0.05 * room), float(high + 0.16 * room)]
    shapes, target = _target(appraisal, span)
    named = np.flatnonzero(np.equal(seen.names, appraisal.baseline or "")).tolist()
    labels = _labels(seen, list({*named, *order[kept[order]][:MOST_LABELS].tolist()}), x, right)
    ticks = {"tickformat": ".3~%"} if appraisal.is_share(0) else {}
    return theme.figure(
        traces,
        margin={"l": 64, "r": 16, "t": 36, "b": 46},
        xaxis=theme.axis(
            f"Mean {plain(one.output, 30)}, with its bounds", range=span, zeroline=False, **ticks
        ),
        yaxis=theme.axis(f"Mean {plain(measure or '', 30)}", zeroline=False),
        shapes=shapes,
        annotations=[target, *labels],
        uirevision=f"{one} {seen.mean.sum()}",
    )
