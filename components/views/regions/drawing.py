"""The user's own boundary: whether it keeps the promise, and how it scores beside the methods."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from components.kit import theme
from components.kit.methods import FLOOR
from components.kit.settings import as_text
from components.kit.spreadsheet import Row
from components.kit.theme import STYLES, Figure, Trace, numbers
from components.kit.view import Picture
from components.views.regions import power
from components.views.regions.figures import (
    TRUE_AXES,
    area,
    curves,
    far_edge,
    plane,
    true_handle,
)
from components.views.regions.scene import Scene
from components.views.regions.settings import STARTS, RegionSettings
from compute.plane.drawing import Drawing, straight, traced
from compute.plane.power import Map
from compute.plane.regions import region

YOURS = "yours"


def drawing_of(settings: RegionSettings) -> Drawing:
    """Return the drawing in the settings, or the shape that it starts from."""
    variances, alpha, rho = settings.trio_variances, settings.alpha, settings.rho
    if settings.drawing:
        found = Drawing(np.reshape(settings.drawing, (-1, 2)), variances, rho)
    elif settings.start in STARTS:
        aim = {"line": (0, 0), "upright": (-1, 1e7)}.get(settings.start)
        aim = aim or true_handle(settings)["at"]
        found = straight(settings.frame, variances, alpha, rho, aim)
    else:
        rule = settings.selection_rule(settings.drawn[-1])
        outline = region(variances, alpha, rule, settings.rule, rho=rho)
        found = traced(outline, settings.frame, variances, alpha, rho)
    return found.slid_to(1 - alpha) if settings.fit else found


def _name(settings: RegionSettings) -> str:
    """Return what the rule is called. It is the user's only once they have moved a dot."""
    return "Your rule" if settings.drawing else "Ready-made rule"


def _line(settings: RegionSettings, drawing: Drawing) -> Trace:
    x, y = numbers(drawing.line(far_edge(settings.frame)).T)
    look = {"color": theme.INK, "width": 3.5, "simplify": False}
    return theme.scatter(YOURS, _name(settings), x, y, line=look, hoverinfo="skip", showlegend=True)


def _boundary(scene: Scene, drawing: Drawing, rival: str) -> Figure:
    settings, far = scene.settings, far_edge(scene.settings.frame)
    line = drawing.line(far)
    top = abs(line).max()
    kept = [*line, (top, line[-1, 1]), (top, top), (line[0, 0], top)]
    traces = [
        area([(0, 0), (far, 0), (far, far), (0, far)], STYLES["bayes"].tint(0.13)),
        area(kept, theme.tint(theme.COOL, 0.1), meta="shade"),
        *curves({rival: scene.regions[rival]}, settings),
        _line(settings, drawing),
    ]
    inside = {"xref": "x domain", "yref": "y domain"}
    notes = [
        theme.note(
            "System 1 kept<br>(shaded)", 0.98, 0.98, xanchor="right", yanchor="top", **inside
        ),
        theme.note("System 1 screened out", 0.01, 0.01, xanchor="left", yanchor="bottom", **inside),
    ]
    return plane(traces, settings.frame, annotations=notes)


def _map(settings: RegionSettings, drawing: Drawing, maps: list[tuple[str, Map]]) -> Figure:
    (_, (x, y, z)), *others = maps
    own = "yours" if settings.drawing else "ready-made"
    if others:
        rival, (_, _, theirs) = others[0]
        traces, names = power.difference((x, y, z - theirs)), f"{own} minus {STYLES[rival].label}"
    else:
        target = 1 - settings.alpha
        level = theme.level_line(x, y, z, target, f"1 − α = {target:.6g}")
        traces, names = [theme.probability_map(x, y, z), level], _name(settings).lower()
    traces += [power.quadrant(settings.frame), _line(settings, drawing)]
    return plane(traces, settings.frame, TRUE_AXES, title=theme.title(f"P(System 1 kept): {names}"))


def _point_rows(drawing: Drawing) -> Iterator[Row]:
    yield "curve", "mean1_minus_mean2", "mean1_minus_mean3"
    yield from ((YOURS, x, y) for x, y in drawing.points.tolist())


def draw(scene: Scene) -> Picture:
    """Draw the user's boundary, alone or over its power map."""
    settings = scene.settings
    drawing, rival, handle = drawing_of(settings), settings.drawn[0], true_handle(settings)
    if settings.score == "boundary":
        figure, rows = _boundary(scene, drawing, rival), partial(_point_rows, drawing)
    else:
        maps = [(YOURS, drawing.power_map(settings.frame, power.CELLS))]
        if settings.score == "minus":
            maps.append((rival, power.method_map(settings, rival, settings.frame)))
        figure, rows = _map(settings, drawing, maps), partial(power.map_rows, maps)
    refused = settings.refusals(settings.methods, settings.trio_variances)
    scored = [name for name in (rival, *settings.methods, FLOOR) if name not in refused]
    words = scene.words(
        "drawing",
        name=_name(settings),
        mass=drawing.kept(),
        is_valid=drawing.is_valid(settings.alpha),
        yours=drawing.kept(handle["at"]),
        others={name: power.kept_at(settings, name, handle["at"]) for name in scored},
        rival=rival,
        truth=handle["at"],
    )
    points = drawing.points.tolist()
    refit = (
        {"drawing": as_text(tuple(drawing.points.ravel().tolist())), "fit": ""}
        if settings.fit
        else {}
    )
    description = "Your own boundary for System 1, with a handle at each of its points."
    return Picture(
        figure, description, rows=rows, handle=handle, grips=points, refit=refit, **words
    )
