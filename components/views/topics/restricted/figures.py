"""The figures of the restricted subsets topic."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from components.kit import theme
from components.kit.theme import AXIS, INK, MUTED, STYLES, Figure, Trace, numbers
from compute.support.arrays import Floats
from compute.topics.restricted import Plan
from compute.topics.restricted.experiments import LEAD, MEANS, K, Performance

BLUE, ORANGE, GREEN = (STYLES[method].colour for method in ("d1", "d2", "dinf"))
VERDICTS = {
    "kept": ("kept", BLUE, "circle"),
    "capped": ("screened out by the cap", ORANGE, "square"),
    "behind": ("too far behind", MUTED, "x"),
}
PROCEDURES = {
    "R_E": ("R<sub>E</sub>, for independent output", ORANGE, "dash", "square"),
    "R_S": ("R<sub>S</sub>, for correlated output", BLUE, "solid", "circle"),
    "DZ": ("Dudewicz and Zaino", "#009e73", "dot", "diamond"),
}
MEASURES = {"pcs": "P(best kept)", "size": "Subset size", "cost": "Replications"}
# The panels that a part of the trade-off has. Each part sets one cap beside `LOOSE_CAP`, or alone.
PANELS = {"cost": ["cost"], "pcs": ["pcs"], "prices": ["pcs", "cost"]}
LOOSE_CAP = K // 2
SYSTEMS = list(range(1, K + 1))
FAR = 1000


def region_outline(d: float) -> dict[str, tuple[list[float], list[float]]]:
    """Return the corners of the capped region, and of the square that the cap removes."""
    return {
        "kept": ([-d, -d, 0, 0, FAR, FAR], [FAR, 0, 0, -d, -d, FAR]),
        "capped": ([-d, -d, 0, 0, -d], [0, -d, -d, 0, 0]),
    }


def region(d: float, delta: float | None) -> Figure:
    """Return where System 1 is kept, for three systems and a cap of two, and any lead of δ."""
    outline = region_outline(d)
    area: Trace = {"fill": "toself", "hoverinfo": "skip"}
    hatch = {"shape": "/", "fgcolor": ORANGE, "bgcolor": theme.CLEAR, "solidity": 0.15}
    lost = {"fillpattern": hatch, "line": {"color": ORANGE, "width": 2.5, "dash": "dash"}}
    kept = {"fillcolor": theme.tint(BLUE, 0.16), "line": {"color": BLUE, "width": 3}}
    traces = [
        theme.scatter("capped", "lost to the cap", *outline["capped"], "lines", **area | lost),
        theme.scatter("kept", "kept", *outline["kept"], "lines", **area | kept),
    ]
    # A few fixed frames, so that the region is seen to move with δ.
    far = max(d, 1.3 * (delta or 0))
    reach = next(size for size in (1.1, 2.4, 5.5, 2 * far) if far < 0.85 * size)
    fixed: dict[str, Any] = {
        "range": [-reach, 0.8 * reach],
        "constrain": "domain",
        "automargin": False,
    }
    fixed["nticks"] = 7
    notes = [
        theme.note("System 1 leads", 0.4 * reach, 0.72 * reach),
        theme.note("second", -d / 2, 0.4 * reach, textangle=-90),
        theme.note("second", 0.4 * reach, -d / 2),
        theme.note("screened out", -0.97 * reach, -0.95 * reach, xanchor="left"),
        theme.note("−d", -d, 0.75 * reach, xanchor="right", xshift=-3),
        theme.note("−d", 0.75 * reach, -d, yanchor="top", yshift=-3),
    ]
    if delta:
        dotted: Trace = {"line": {"color": INK, "width": 1.5, "dash": "dot"}, "hoverinfo": "skip"}
        traces += [
            theme.scatter("to delta", "", [0, delta, delta], [delta, delta, 0], **dotted),
            _marks("delta", "a true lead of δ", [delta], [delta], INK, "diamond", 12),
        ]
        notes += [
            theme.note("δ", delta / 2, delta, yanchor="bottom"),
            theme.note("δ", delta, delta / 2, xanchor="left", xshift=3),
        ]
    return theme.figure(
        traces,
        xaxis=theme.axis("System 1’s lead over 2, μ̂₁ − μ̂₂", **fixed),
        yaxis=theme.axis("Its lead over 3, μ̂₁ − μ̂₃", scaleanchor="x", **fixed),
        annotations=notes,
        uirevision=f"cap region {reach}",
    )


def _marks(meta: str, name: str, x: Any, y: Any, colour: str, symbol: str, size: int) -> Trace:
    marker = {"color": colour, "symbol": symbol, "size": size}
    if symbol.startswith("line"):
        marker["line"] = {"color": colour, "width": 2}
    return theme.scatter(meta, name, x, y, "markers", marker=marker, hovertemplate="%{y:.2f}")


def _by_system(traces: list[Trace], up: str, step: int, **layout: Any) -> Figure:
    return theme.figure(
        traces,
        xaxis=theme.axis("System", range=[0.4, K + 0.6], dtick=1, showgrid=False),
        yaxis=theme.axis(up, zeroline=False),
        uirevision=f"cap step {step}",
        **layout,
    )


def first_stage(first: Floats) -> Figure:
    """Return every replication of the first stage, and each system's mean."""
    spread = np.add.outer(SYSTEMS, np.linspace(-0.2, 0.2, first.shape[1]))
    dots = _marks("draws", "replication", spread.ravel(), first.ravel(), AXIS, "circle", 6)
    means = _marks("first", "first-stage mean", SYSTEMS, first.mean(axis=1), BLUE, "diamond", 13)
    return _by_system([dots, means], "Output", 1)


def sample_sizes(plan: Plan) -> Figure:
    """Return the replications that each system has, and those it still needs."""
    bar = {"type": "bar", "x": SYSTEMS, "hovertemplate": "%{y:,}"}
    has = {"meta": "n0", "name": "first stage", "y": [plan.n0] * K, "marker": {"color": AXIS}}
    more = numbers(plan.total - plan.n0)
    needs = {"meta": "more", "name": "second stage", "y": more, "marker": {"color": BLUE}}
    labels = {"texttemplate": "+%{y:,}", "textposition": "outside", "cliponaxis": False}
    return _by_system([bar | has, bar | needs | labels], "Replications", 2, barmode="stack")


def _truth() -> Trace:
    return _marks("truth", "true mean", SYSTEMS, MEANS, INK, "line-ew", 24)


def second_stage(first: Floats, second: Floats, weighted: Floats) -> Figure:
    """Return the mean of each stage, and their weighted mean."""
    x = np.array(SYSTEMS)
    traces = [
        _truth(),
        _marks("first", "first stage", x - 0.25, first, MUTED, "diamond-open", 9),
        _marks("second", "second stage", x + 0.25, second, MUTED, "triangle-up-open", 9),
        _marks("weighted", "weighted", x, weighted, BLUE, "circle", 12),
    ]
    return _by_system(traces, "Mean", 3)


def subset(weighted: Floats, verdicts: list[str], d: float) -> Figure:
    """Return the weighted means against the allowance, marked by verdict."""
    traces = [_truth()]
    for verdict, (name, colour, symbol) in VERDICTS.items():
        if (at := np.flatnonzero(np.array(verdicts) == verdict)).size:
            traces.append(_marks(verdict, name, at + 1, weighted[at], colour, symbol, 12))
    top = float(weighted.max())
    band = theme.guide("x", top, "y") | {"type": "rect", "y0": top - d, "line": {"width": 0}}
    label = theme.note("within d of the leader", 0.99, top - d / 2, xref="paper", xanchor="right")
    shapes = [band | {"fillcolor": theme.tint(BLUE, 0.16)}]
    return _by_system(traces, "Weighted mean", 4, shapes=shapes, annotations=[label])


def _curve(
    meta: str, name: str, x: Sequence[float], found: list[Performance], measure: str, **look: Any
) -> Trace:
    values, margins = np.array([getattr(one, measure) for one in found]).T
    digits = {"pcs": ".3f", "size": ".2f", "cost": ",.3~r"}[measure]
    more = {"hovertemplate": f"%{{y:{digits}}}<extra>{name}</extra>", **look}
    if "marker" in look:
        more["error_y"] = {"array": numbers(margins), "thickness": 1, "width": 0}
        more["error_y"]["color"] = look["line"]["color"]
    mode = "lines+markers" if "marker" in look else "lines"
    return theme.scatter(f"{meta} {measure}", name, x, values, mode, **more)


def _stacked(
    panels: dict[str, list[Trace]], across: dict[str, Any], at: float, p_star: float, **layout: Any
) -> Figure:
    """Return panels one above another, with the slider's place and the target marked."""
    traces, height = [], 1 / len(panels)
    for row, (measure, curves) in enumerate(panels.items(), start=1):
        name = f"{row}" if row > 1 else ""
        for curve in curves:
            shown = curve["showlegend"] and row == 1
            traces.append(curve | {"yaxis": f"y{name}", "showlegend": shown})
        domain = [max(0, 1 - row * height), 1 - (row - 1) * height - 0.04 * (row > 1)]
        scale = {"type": "log", "dtick": "D2", "tickformat": "~s"} if measure == "cost" else {}
        up = theme.axis(MEASURES[measure], domain=domain, zeroline=False, **scale)
        up["title"]["font"] = {"size": 13 if len(panels) > 1 else 16}
        layout[f"yaxis{name}"] = up | layout.get(f"yaxis{name}", {})
    notes, shapes = [], [theme.guide("y", at, "x", INK, "solid") | {"layer": "above"}]
    if "pcs" in panels:
        spot = {"xref": "paper", "xanchor": "left", "yanchor": "top"}
        notes.append(theme.note(f"P* = {p_star:g}", 0, p_star, **spot))
        shapes.append(theme.guide("x", p_star, "y"))
    layout["annotations"] = notes + layout.get("annotations", [])
    layout["shapes"] = shapes + layout.get("shapes", [])
    return theme.figure(traces, xaxis=across | {"anchor": f"y{len(panels)}"}, **layout)


def tradeoff(
    deltas: Sequence[float],
    found: dict[int, list[Performance]],
    m: int,
    delta: float,
    p_star: float,
    part: str,
) -> Figure:
    """Return the measures against δ, with the chosen cap in front of the others."""
    others = [cap for cap in found if cap != m]
    behind: Trace = {"line": {"color": AXIS, "width": 1}}
    if part in PANELS:
        others = [cap for cap in others if cap == LOOSE_CAP and part != "pcs"]
        behind = {"line": {"color": GREEN, "width": 3, "dash": "dash"}}
    bold = {"line": {"color": BLUE, "width": 3}, "marker": {"size": 5}}
    panels = {}
    for measure in PANELS.get(part, MEASURES):
        curves = [_curve(f"m{c}", f"m = {c}", deltas, found[c], measure, **behind) for c in others]
        if len(curves) > 1:
            for curve in curves:
                curve["showlegend"] = curve is curves[0]
            curves[0]["name"] = f"other caps, {min(found)} to {max(found)}"
        panels[measure] = [*curves, _curve("chosen", f"m = {m}", deltas, found[m], measure, **bold)]
    shapes = []
    if part == "cost":
        notes = [theme.note(f"δ = {delta:g}", delta, 1, yref="paper", xanchor="left", xshift=4)]
        for cap in (m, *others):
            cost, side = found[cap][deltas.index(delta)].cost[0], 1 if cap == m else -1
            arrow = {"showarrow": True, "arrowcolor": MUTED, "ax": 50 * side, "ay": -40 * side}
            # A label on a logarithmic axis is placed by its logarithm.
            notes.append(theme.note(f"{cost:,.0f}", delta, float(np.log10(cost)), **arrow))
    else:
        strip = theme.guide("y", LEAD, "x") | {"type": "rect", "x0": 0, "line": {"width": 0}}
        shapes.append(strip | {"fillcolor": theme.tint(BLUE, 0.1)})
        spot = {"yref": "y domain", "yanchor": "bottom"}
        notes = [
            theme.note("P* is<br>promised", (0.15 + LEAD) / 2, 0.02, **spot),
            theme.note(f"← true lead, {LEAD:g}", LEAD, 0.02, xanchor="left", xshift=3, **spot),
        ]
    return _stacked(
        panels,
        theme.axis("δ, the smallest lead worth detecting", range=[0.15, 2.05]),
        delta,
        p_star,
        shapes=shapes,
        annotations=notes,
        uirevision=f"cap tradeoff {part}",
    )


def series(outputs: Floats) -> Figure:
    """Return one system's outputs in order, around its true mean."""
    order = np.arange(1, len(outputs) + 1)
    look: Trace = {"line": {"color": BLUE, "width": 1.5}, "marker": {"size": 5}}
    level = {"color": INK, "width": 2}
    traces = [
        theme.scatter("outputs", "output", order, outputs, "lines+markers", **look),
        theme.scatter("truth", "true mean", order[[0, -1]], [0, 0], line=level, hoverinfo="skip"),
    ]
    reach = max(3.5, float(np.abs(outputs).max()) + 0.2)
    return theme.figure(
        traces,
        xaxis=theme.axis("Outputs of one system, in order", range=[0, len(outputs) + 1]),
        yaxis=theme.axis("Output", range=[-reach, reach], hoverformat=".2f"),
        uirevision=f"cap series {len(outputs)} {reach}",
    )


def correlated(
    phis: Sequence[float], found: dict[str, list[Performance]], phi: float, p_star: float
) -> Figure:
    """Return each procedure's P(best kept) against φ, and their costs if there are two."""
    panels: dict[str, list[Trace]] = {"pcs": []}
    axes: dict[str, Any] = {"yaxis": {"range": [0, 1.04]}}
    if len(found) > 1:
        panels["cost"] = []
        axes["yaxis"]["domain"] = [0.4, 1]
        axes["yaxis2"] = {"domain": [0, 0.35], "title": {"text": "Outputs", "font": {"size": 13}}}
    for measure, curves in panels.items():
        for procedure, results in found.items():
            name, colour, dash, symbol = PROCEDURES[procedure]
            line = {"color": colour, "width": 2.5, "dash": dash}
            look = {"line": line, "marker": {"symbol": symbol, "size": 7}}
            curves.append(_curve(procedure, name, phis, results, measure, **look))
    return _stacked(
        panels,
        theme.axis("φ, the correlation of neighbours", range=[-0.55, 1], zeroline=False),
        phi,
        p_star,
        uirevision=f"cap correlated {len(found)}",
        **axes,
    )
