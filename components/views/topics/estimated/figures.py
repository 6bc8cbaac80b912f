"""The figures of the topic on estimated variances."""

from collections.abc import Mapping, Sequence

import numpy as np
from markupsafe import Markup

from components.kit import theme
from components.kit.theme import INK, STYLES, Figure, Style, Trace, numbers
from components.views.regions.figures import area, far_edge, plane
from compute.support.arrays import Floats
from compute.topics.estimated import UNIFORM, Curve

# Wide enough for the smallest n, so that the axes never move.
FRAME = (-9.5, 1.5, -9.5, 1.5)
LOOKS = {
    **{
        name: Style(Markup("Uniform ") + look.label, look.colour, look.dash, 2, look.symbol)
        for name, look in STYLES.items()
        if name in UNIFORM
    },
    "esttb": STYLES["esttb"],
    "lean": Style(Markup("Lean rule"), "#e69f00", "solid", 2.5, "star"),
    "plugged": Style(Markup("Plugging in"), STYLES["dp"].colour, "solid", 3.5, "triangle-up"),
    "known": Style(Markup("Variances known"), INK, "solid", 2, "x"),
}


def curve_trace(rule: str, look: Style, x: Sequence[float], curve: Curve, decimals: int) -> Trace:
    """Return a simulated curve, with its margins."""
    bars = {"array": numbers(curve.margins), "color": look.colour, "thickness": 1.25, "width": 3}
    hover = f"%{{y:.{decimals}f}}"
    return theme.scatter(
        rule, str(look.label), x, curve.values, line=look.line, error_y=bars, hovertemplate=hover
    )


def promise_line(across: Sequence[float], alpha: float) -> Trace:
    """Return a dotted line at 1 − α."""
    ends, dots = [across[0], across[-1]], {"color": INK, "width": 1.5, "dash": "dot"}
    name = f"Promised: {1 - alpha:g}"
    return theme.scatter("promise", name, ends, [1 - alpha] * 2, line=dots, hoverinfo="skip")


def log_axis(title: str, ticks: Sequence[float]) -> Trace:
    """Return a logarithmic axis that just holds its `ticks`."""
    span = np.log10([ticks[0], ticks[-1]]) + np.array([-0.04, 0.04])
    return theme.axis(title, type="log", tickvals=list(ticks), range=numbers(span))


def regions(allowances: Mapping[str, Floats]) -> Figure:
    """Return each rule's right angle, with the region for known variances shaded."""
    far = far_edge(FRAME)
    traces: list[Trace] = []
    for rule, allowance in allowances.items():
        x, y = numbers(-allowance)
        corner = [(x, far), (x, y), (far, y)]
        if rule == "known":
            traces.insert(0, area([*corner, (far, far)], LOOKS[rule].tint(0.13)))
        name, line = str(LOOKS[rule].label), LOOKS[rule].line
        traces.append(theme.scatter(rule, name, *np.transpose(corner), line=line, hoverinfo="skip"))
    notes = [
        theme.note("System 1 kept", -0.95, -1.2, bgcolor=theme.VEIL),
        theme.note("System 1 screened out", -9.4, -9.4, xanchor="left", yanchor="bottom"),
    ]
    return plane(traces, FRAME, annotations=notes, uirevision="estimated regions")


def quiet(
    ratios: Sequence[float], curves: Mapping[str, Curve], limit: float, alpha: float, title: str
) -> Figure:
    """Return P(best kept) as the best gets quieter, with the promise and the exact limit."""
    marks: Trace = {}
    if "plugged" in curves:
        place: Trace = {"xref": "paper", "xanchor": "right", "font": {"size": 15, "color": INK}}
        place["yshift"] = -28 if limit > 0.15 else 34
        marks["shapes"] = [theme.guide("x", limit, "y", LOOKS["plugged"].colour, "dash")]
        marks["annotations"] = [theme.note(f"<b>exact limit: {limit:.3f}</b>", 1, limit, **place)]
    return theme.figure(
        [
            promise_line(ratios, alpha),
            *(curve_trace(rule, LOOKS[rule], ratios, curve, 3) for rule, curve in curves.items()),
        ],
        xaxis=log_axis("How much quieter: rival’s σ ÷ best’s σ", [1, 2, 5, 10, 20, 50]),
        yaxis=theme.axis("P(best kept)", range=[0, 1.02], dtick=0.2),
        title=theme.title(title),
        uirevision="estimated quiet",
        **marks,
    )


def sizes(ns: Sequence[int], curves: Mapping[str, Curve]) -> Figure:
    """Return the twenty systems' mean subset size against n."""
    return theme.figure(
        [curve_trace(rule, LOOKS[rule], ns, curve, 1) for rule, curve in curves.items()],
        xaxis=log_axis("Replications of each system, n", ns),
        yaxis=theme.axis("Mean subset size, of 20 systems", range=[0, 20.5]),
        uirevision="estimated sizes",
    )
