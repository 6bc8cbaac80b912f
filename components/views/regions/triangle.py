"""The Bayesian region as a polygon in the triangle of posterior probabilities."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from components.kit import theme
from components.kit.spreadsheet import Row
from components.kit.theme import STYLES, numbers
from components.kit.view import Picture
from components.views.regions.figures import area
from components.views.regions.scene import Scene
from compute import posterior_pcs
from compute.numerics.known.bayes_region import polygon
from compute.numerics.known.geometry import means_at
from compute.plane.triangle import CORNERS, Lens, lenses, place

EDGES = ["p₂ = 1 − α", "p₁ = p₃", "p₁ = α", "p₁ = p₂", "p₃ = 1 − α"]


def _edge_labels(vertices: list[list[float]]) -> list[theme.Trace]:
    """Name each edge from below the triangle, where there is room however short it is."""
    names = EDGES if len(vertices) == 6 else EDGES[:2] + EDGES[3:]
    labels = []
    for at, (name, (start, end)) in enumerate(zip(names, pairwise(vertices), strict=True)):
        x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        spot = {"ax": 0.02 + 0.96 * at / (len(names) - 1), "ay": -0.075, "axref": "x", "ayref": "y"}
        arrow = {"showarrow": True, "arrowhead": 0, "arrowwidth": 1, "arrowcolor": theme.AXIS}
        labels.append(theme.note(name, x, y, **spot, **arrow))
    return labels


def _lens(lens: Lens, vertices: list[list[float]], point: list[float]) -> list[theme.Trace]:
    """Return a magnified view of two corners, with the point if it is near them."""
    corners, edge = numbers(CORNERS), {"color": theme.AXIS, "width": 1}
    rim: theme.Trace = {"mode": "lines", "line": edge}
    ring = {"color": theme.PAPER, "size": 11, "line": {"color": theme.INK, "width": 2}}

    def trace(meta: str, points: ArrayLike, **look: Any) -> theme.Trace:
        x, y = np.transpose(points)
        return theme.scatter(meta, "", x, y, hoverinfo="skip", **look)

    return [
        trace("link", [lens.centre, lens.shown_at], line=edge | {"dash": "dot"}),
        area(lens.rim(shown=False), theme.CLEAR, **rim),
        area(lens.rim(shown=True), theme.GRID, **rim),
        area(lens.through(corners, "polygon"), theme.PAPER, **rim),
        area(lens.through([*vertices, corners[0]], "polygon"), STYLES["bayes"].tint(0.2)),
        trace("lens", lens.through(vertices, "line"), line=STYLES["bayes"].line),
        trace("seen", lens.through(point, "point"), mode="markers", marker=ring),
    ]


def draw(scene: Scene) -> Picture:
    """Draw the triangle, with the posterior at the observed point."""
    settings = scene.settings
    shares = polygon(settings.alpha)
    vertices, corners = numbers(place(shares)), numbers(CORNERS)
    posterior = posterior_pcs(
        means_at(settings.point), settings.trio_variances, correlation=settings.rho
    )
    x, y = zip(*vertices, strict=True)
    frame = {"mode": "lines", "line": {"color": theme.AXIS, "width": 1.25}}
    traces = [
        area([*corners, corners[0]], theme.PAPER, **frame),
        area([*vertices, corners[0]], STYLES["bayes"].tint(0.2)),
        theme.method_trace("bayes", x=x, y=y, hoverinfo="skip", showlegend=False),
    ]
    for lens in lenses(settings.alpha):
        traces += _lens(lens, vertices, numbers(place(posterior)))
    notes = [
        theme.note("p₁ = 1", *corners[0], yanchor="bottom"),
        theme.note("p₂ = 1", *corners[1], xanchor="right", xshift=-4),
        theme.note("p₃ = 1", *corners[2], xanchor="left", xshift=4),
        theme.note("System 1 kept<br>by Bayes (shaded)", 0.5, 0.5),
        *_edge_labels(vertices),
    ]
    hidden = {"visible": False, "fixedrange": True, "constrain": "domain"}
    figure = theme.figure(
        traces,
        xaxis=hidden | {"range": [-0.13, 1.13]},
        yaxis=hidden | {"range": [-0.13, 0.94], "scaleanchor": "x"},
        margin={"l": 4, "r": 4, "t": 44, "b": 4},
        title=theme.title("Posterior probabilities of being best"),
        annotations=notes,
        uirevision="triangle",
    )

    def rows() -> Iterator[Row]:
        yield "point", "p1", "p2", "p3"
        yield from (("boundary", *vertex) for vertex in shares)
        yield "observed", *posterior

    handle = {
        "kind": "posterior",
        "at": numbers(place(posterior)),
        "label": "Posterior at the point",
    }
    description = (
        "The triangle of posterior probabilities, and the polygon in which Bayes keeps System 1."
    )
    words = scene.words("triangle", verdicts=scene.verdicts(), posterior=posterior)
    return Picture(figure, description, rows=rows, handle=handle, **words)
