"""The figures of the topic on when to stop."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from components.kit import theme
from components.kit.theme import INK, MUTED, STYLES, Figure, Trace, numbers
from components.views.topics.stopping.settings import RULES
from compute.procedures.posterior.quantities import Rule
from compute.support.arrays import Floats
from compute.topics.stopping.pair import Performance

BLUE, ORANGE, GREEN, PINK = (STYLES[method].colour for method in ("d1", "d2", "dinf", "dp"))
DASHES = {"pcs": "dot", "pgs": "dash", "eoc": "dashdot"}
# The most systems that each part of the bounds' picture goes to.
MOST_SYSTEMS = {"unnamed": 10, "few": 10, "one": 100}


def _line(colour: str, width: float = 3, dash: str = "solid") -> dict[str, Any]:
    return {"color": colour, "width": width, "dash": dash}


def _dots(colour: str, symbol: str) -> dict[str, Any]:
    return {"color": colour, "symbol": symbol, "size": 12}


def regions(
    rounds: Floats, edges: Mapping[str, Floats], chosen: str, paths: Sequence[Floats], named: bool
) -> Figure:
    """Return the chosen rule's continuation region, any others, and paths running into it."""
    traces = []
    for name, edge in edges.items():
        open_for = slice(np.count_nonzero(edge) + 1)
        n, top = rounds[open_for], edge[open_for]
        if name == chosen:
            look: Trace = {
                "line": _line(BLUE),
                "fill": "toself",
                "fillcolor": theme.tint(BLUE, 0.12),
            }
        else:
            look = {"line": _line(MUTED, 1.25, DASHES[name])}
        outline = np.r_[n[::-1], n], np.r_[top[::-1], -top]
        label = RULES[name] if named else "continuation region"
        traces.append(theme.scatter(name, label, *outline, hoverinfo="skip", **look))
    for wrong, label, colour, symbol in (
        (0, "picks 1", GREEN, "triangle-up"),
        (1, "picks 2", PINK, "triangle-down"),
    ):
        group = [path for path in paths if (path[-1] < 0) == wrong]
        x = [n for path in group for n in (*range(len(path)), None)]
        y = [total for path in group for total in (*path.round(3).tolist(), None)]
        ends = [len(path) - 1 for path in group], [path[-1] for path in group]
        line = _line(theme.tint(colour, 0.6), 1.25 if len(paths) > 3 else 3)
        traces.append(theme.scatter(f"paths {label}", "", x, y, line=line, hoverinfo="skip"))
        hover = {"hovertemplate": "stops at round %{x}<extra></extra>"}
        traces.append(
            theme.scatter(label, label, *ends, "markers", marker=_dots(colour, symbol), **hover)
        )
    seen = max(np.abs(path[: int(rounds[-1]) + 1]).max() for path in paths)
    reach = 1.1 * max(1.5 * edges[chosen].max(), seen)
    return theme.figure(
        traces,
        xaxis=theme.axis("Rounds, n", range=[0, 0.995 * rounds[-1]]),
        yaxis=theme.axis("System 1’s total lead, n(μ̂₁ − μ̂₂)", range=[-reach, reach]),
        uirevision=f"stop regions {rounds[-1]} {reach}",
    )


def truth(found: Performance, rule: Rule, here: int, one_panel: bool) -> Figure:
    """Return the frequentist PGS and EOC, or just the rule's own, and where it is missed."""
    x, traces = found.differences, []
    chance, cost = theme.axis("PGS" if rule.delta else "PCS"), theme.axis("EOC", rangemode="tozero")
    panels = [("pgs", found.pgs, "y"), ("eoc", found.eoc, "y2")]
    layout: dict[str, Any] = {
        "yaxis": chance | {"domain": [0.54, 1]},
        "yaxis2": cost | {"domain": [0, 0.46]},
    }
    if one_panel:
        panels = [("eoc", found.eoc, "y")] if rule.on_cost else panels[:1]
        layout = {"yaxis": cost if rule.on_cost else chance}
    if rule.delta:
        spot = {"yref": "y domain", "xanchor": "left", "yanchor": "top", "xshift": 4}
        text = "← δ: from here, only<br>System 1 is good"
        layout["annotations"] = [theme.note(text, rule.delta, 1, align="left", **spot)]
        layout["shapes"] = [theme.guide("y", rule.delta, "x")]
    for name, y, axis in panels:
        on: Trace = {"yaxis": axis, "hovertemplate": "%{y:.3f} at %{x:.2f}<extra></extra>"}
        if (name == "eoc") == rule.on_cost:
            level = np.full_like(x, rule.target)
            missed = np.where(rule.met(y), level, y)
            shade: Trace = {
                "fill": "toself",
                "fillcolor": theme.tint(ORANGE, 0.3),
                "line": {"width": 0},
            }
            quiet: Trace = {"yaxis": axis, "hoverinfo": "skip"}
            outline = np.r_[x, x[::-1]], np.r_[missed, level]
            traces.append(theme.scatter("missed", "missed", *outline, **shade | quiet))
            dashed = _line(INK, 2, "dash")
            traces.append(
                theme.scatter("target", "Bayesian target", x, level, line=dashed, **quiet)
            )
        label = "achieved" if axis == "y" else ""
        traces.append(theme.scatter(name, label, x, y, line=_line(BLUE), **on))
        mark = _dots(INK, "diamond")
        traces.append(
            theme.scatter(f"here {name}", "", [x[here]], [y[here]], "markers", marker=mark, **on)
        )
    figure = theme.figure(
        traces,
        xaxis=theme.axis("True difference, μ₁ − μ₂", anchor=panels[-1][2], range=[0, x[-1]]),
        uirevision=f"stop truth {one_panel}",
        **layout,
    )
    figure["layout"]["legend"]["traceorder"] = "reversed"
    return figure


def slack(
    sizes: Sequence[int], found: Mapping[str, Floats], rule: Rule, part: str, marked: int | None
) -> Figure:
    """Return the bounds against k, where the exact value just meets the rule."""
    sizes = [k for k in sizes if k <= MOST_SYSTEMS.get(part, k)]
    hover = {"hovertemplate": "%{y:.3f} at k = %{x:,}<extra></extra>"}
    curves = {
        "exact": (np.full(len(sizes), rule.target), _line(INK, 2)),
        "Slepian": (found["slepian"], _line(BLUE, 3, "dash")),
        "Bonferroni": (found["bonferroni"], _line(ORANGE, 3, "dot")),
    }
    if part in ("unnamed", "one"):
        del curves["Bonferroni"]
    if part == "unnamed":
        curves["a quick bound"] = curves.pop("Slepian")
    traces = [
        theme.scatter(name.lower(), name, sizes, y[: len(sizes)], line=line, **hover)
        for name, (y, line) in curves.items()
    ]
    scale: Trace = {} if part in MOST_SYSTEMS else {"type": "log", "dtick": 1, "tickformat": ","}
    marks: dict[str, Any] = {}
    if marked:
        spot = {"yref": "paper", "xanchor": "left", "yanchor": "bottom", "xshift": 3}
        marks["shapes"] = [theme.guide("y", marked, "x")]
        text = f"leader and {marked - 1} rival{'s' * (marked > 2)}"
        marks["annotations"] = [theme.note(text, marked, 0, **spot)]
    up = theme.axis("pEOC, and upper bounds", rangemode="tozero")
    return theme.figure(
        traces,
        xaxis=theme.axis("Systems, k", **scale),
        yaxis=up if rule.on_cost else theme.axis("pPGS, and lower bounds"),
        uirevision=f"stop slack {rule.on_cost} {part}",
        **marks,
    )


def savings(saved: Floats, published: float | None) -> Figure:
    """Return the histogram of the percentage saved, with its mean and the published one."""
    # Savings such as 1/5 are common, and must not fall either side of an edge by rounding.
    counts, edges = np.histogram((100 * saved).round(6), np.arange(0, 101, 5))
    shares = 100 * counts / len(saved)
    bars = {
        "type": "bar",
        "meta": "saved",
        "showlegend": False,
        "x": numbers(edges[:-1] + 2.5),
        "y": numbers(shares),
        "marker": {"color": theme.COOL},
        "hovertemplate": "%{y:.1f}% of runs<extra></extra>",
    }
    height = [0, 1.08 * shares.max()]
    means = {"mean here": (100 * float(saved.mean()), _line(INK))}
    if published is not None:
        means["published mean"] = published, _line(ORANGE, 3, "dash")
    lines = [
        theme.scatter(
            name, name, [at, at], height, line=line, hovertemplate="%{x:.1f}%<extra></extra>"
        )
        for name, (at, line) in means.items()
    ]
    return theme.figure(
        [bars, *lines],
        xaxis=theme.axis("Replications saved", range=[-1, 100], ticksuffix="%", zeroline=False),
        yaxis=theme.axis("Share of runs", range=height, ticksuffix="%"),
        bargap=0.06,
        uirevision="stop savings",
    )
