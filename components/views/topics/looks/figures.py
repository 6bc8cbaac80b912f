"""The figures of the topic on looking more than once."""

from collections.abc import Mapping

import numpy as np
from markupsafe import Markup

from components.kit import theme
from components.kit.theme import INK, MUTED, Figure, Style, Trace, numbers
from components.views.regions.figures import area, far_edge, plane
from compute.plane.regions import Region
from compute.support.arrays import Floats, Ints, Mask
from compute.support.intervals import Estimate

FRAME = (-2.0, 1.0, -2.0, 1.0)
BLUE, ORANGE, GREEN = "#0072b2", "#d55e00", "#009e73"
WAYS = {
    "single": Style(Markup("One look’s cutoff"), ORANGE, "9px,5px", 2.5, "square"),
    "joint": Style(Markup("Joint cutoff"), BLUE, "solid", 3.5, "circle"),
    "split": Style(Markup("α split"), GREEN, "2px,4px", 2.5, "diamond"),
}
PROCEDURES = {
    "bechhofer": "Bechhofer",
    "kn": "KN",
    "biz": "BIZ",
    "pb": "P*<sub>B</sub>",
    "envelope": "Envelope",
}


def walk(points: Floats, now: Mapping[str, Region], before: list[Region], title: str) -> Figure:
    """Return the point's path so far, this look's boundaries, and one way's earlier ones."""
    far, quiet = far_edge(FRAME), {"hoverinfo": "skip"}
    faint = {"color": theme.AXIS, "width": 1.5}
    traces = [area([(0, 0), (far, 0), (far, far), (0, far)], theme.tint(theme.AXIS, 0.2))]
    for at, earlier in enumerate(before):
        line, name = earlier.reaching(far, far).T, "" if at else "at earlier looks"
        traces.append(theme.scatter(f"look {at + 1}", name, *line, line=faint, **quiet))
    for way, region in now.items():
        look, line = WAYS[way], region.reaching(far, far).T
        traces.append(theme.scatter(way, str(look.label), *line, line=look.line, **quiet))
    sizes = [17] * (len(points) - 1) + [24]
    path: Trace = {
        "line": {"color": INK, "width": 1.5},
        "marker": {
            "color": theme.PAPER,
            "size": sizes,
            "opacity": 1,
            "line": {"color": INK, "width": 2},
        },
        "text": [str(at + 1) for at in range(len(points))],
        "textfont": {"color": INK, "size": 12},
    }
    traces.append(
        theme.scatter("walk", "", points[:, 0], points[:, 1], "lines+markers+text", **path, **quiet)
    )
    corner = {"xref": "x domain", "yref": "y domain", "xanchor": "left", "yanchor": "bottom"}
    notes = [theme.note("System 1 screened out", 0.01, 0.01, **corner)]
    margin = {"l": 64, "r": 16, "t": 84, "b": 56}
    layout: Trace = {"annotations": notes, "title": theme.title(title), "margin": margin}
    return plane(traces, FRAME, uirevision="looks walk", **layout)


def race(sizes: Ints, kept: Mask, looks: tuple[int, ...]) -> Figure:
    """Return how far each system was simulated in one race, against simulating all to the end."""
    systems = np.arange(1, len(sizes) + 1)

    def bars(name: str, heights: Ints, colour: str) -> Trace:
        named = {"type": "bar", "meta": name, "name": name, "marker": {"color": colour}}
        return named | {"x": numbers(systems), "y": numbers(heights), "hovertemplate": "%{y}"}

    cross = {"symbol": "x", "size": 9, "color": INK}
    traces = [
        bars("kept", sizes * kept, BLUE),
        bars("simulated", sizes * ~kept, theme.WARM),
        bars("saved", looks[-1] - sizes, theme.GRID),
        theme.scatter(
            "fell", "screened out", systems[~kept], sizes[~kept], "markers", marker=cross
        ),
    ]
    return theme.figure(
        traces,
        xaxis=theme.axis(
            "System, from the truly best to the worst",
            range=[0.4, len(sizes) + 0.6],
            tickvals=[1, 5, 10, 15, 20],
        ),
        yaxis=theme.axis(
            "Replications, at each look", range=[0, 1.04 * looks[-1]], tickvals=list(looks)
        ),
        barmode="stack",
        uirevision="looks race",
    )


def picks(costs: Mapping[str, Estimate]) -> Figure:
    """Return each procedure's mean replications, beside the fixed sample's."""
    means, margins = np.transpose(list(costs.values()))
    bars = {
        "type": "bar",
        "meta": "replications",
        "showlegend": False,
        "x": [PROCEDURES[name] for name in costs],
        "y": numbers(means),
        "error_y": {"array": numbers(margins), "color": INK, "thickness": 1.25},
        "marker": {"color": [theme.AXIS if name == "bechhofer" else theme.COOL for name in costs]},
        "hovertemplate": "%{y:,.0f}<extra></extra>",
    }
    fixed = costs["bechhofer"][0]
    label = theme.note("a fixed sample", 0.5, fixed, xref="paper", yanchor="bottom")
    return theme.figure(
        [bars],
        xaxis=theme.axis("", showgrid=False, range=[-0.6, len(costs) - 0.4]),
        yaxis=theme.axis("Replications in all, on average", range=[0, 2.25 * fixed]),
        shapes=[theme.guide("x", fixed, "y", MUTED, "dash")],
        annotations=[label],
        uirevision="looks pick",
    )
