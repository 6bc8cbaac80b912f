"""Why this verdict: what the shaded method does with the point, drawn on the plane."""

from typing import Any

import numpy as np

from components.kit import theme
from components.kit.settings import Texts, as_text
from components.kit.theme import STYLES, Trace, numbers
from components.views.regions.figures import area
from components.views.regions.scene import Scene
from components.views.regions.settings import RegionSettings
from compute.numerics.known.bayes_region import corners
from compute.plane.balls import Ball, ball, posterior_rings, room_to_slide, shadow, slid
from compute.plane.observation import judge
from compute.plane.regions import Region
from compute.support.arrays import Floats

QUIET = {"hoverinfo": "skip"}


def _nearest(settings: RegionSettings, touching: Ball) -> Trace:
    x, y = numbers(touching.nearest)
    return theme.scatter(
        "nearest",
        "",
        [settings.x, x],
        [settings.y, y],
        "lines+markers",
        line={"color": theme.INK, "width": 1.25, "dash": "dot"},
        marker={"symbol": "star", "size": [0, 15], "color": theme.INK, "opacity": 1},
        **QUIET,
    )


def _ring(points: Floats, colour: str, **more: Any) -> Trace:
    return area([*points, points[0]], colour, **more)


def _posterior(settings: RegionSettings, *, counted: bool) -> list[Trace]:
    rings = posterior_rings(settings.point, settings.trio_variances, settings.rho)
    grey, blue = STYLES["bayes"].tint(0.06), STYLES["d1"].tint(0.25)
    traces = [_ring(whole, grey, meta="posterior") for whole, _ in rings]
    return traces + [area(part, blue, meta="counted") for _, part in rings if counted and len(part)]


def labels(scene: Scene) -> list[dict[str, Any]]:
    """Return, for a lesson on Bayes' boundary, what decides along its first pieces."""
    settings = scene.settings
    # From α = ⅓ on there is no piece with p₁ = α.
    if (settings.why, settings.focus) != ("boundary", "bayes") or settings.alpha > 0.3:
        return []
    first, second, third, *_ = corners(scene.selectors["bayes"].s, settings.alpha, settings.rho)
    outline = scene.regions["bayes"].outline
    spots = {
        "p₂ = 1 − α": outline[np.abs(outline[:, 1] - first[1] - 1).argmin()],
        "p₁ = p₃": (first + second) / 2,
        "p₁ = α": outline[np.abs(outline[:, 1] - (second[1] + third[1]) / 2).argmin()],
    }
    arrow: Trace = {
        "showarrow": True,
        "arrowhead": 0,
        "arrowwidth": 1,
        "ax": -35,
        "bgcolor": theme.VEIL,
    }
    return [
        theme.note(text, spot[0], spot[1], ay=drop, **arrow)
        for (text, spot), drop in zip(spots.items(), (-30, 30, 35), strict=True)
    ]


def _reach(scene: Scene) -> tuple[Region, Floats]:
    """Return the region that the ball slides along, and the ball's shadow at the origin."""
    settings, method = scene.settings, str(scene.settings.focus)
    region, rule = scene.regions[method], scene.rule(method)
    return region, shadow((0, 0), settings.trio_variances, rule, region.cutoff or 0.0, settings.rho)


def trail_of(scene: Scene) -> Floats:
    """Return the path along which the ball has slid so far."""
    region, reach = _reach(scene)
    return slid(region, scene.settings.frame, scene.settings.slide / 100, reach)


def sliding_axes(scene: Scene) -> Texts:
    """Widen the axes if they would cut the sliding ball. They go home when it is put away."""
    settings, needed = scene.settings, np.array(room_to_slide(*_reach(scene)))
    outward = np.array([-1, 1, -1, 1])
    if settings.zoom or (outward * needed <= outward * settings.axes).all():
        return {}
    low, high = min(*needed, *settings.axes), max(*needed, *settings.axes)
    # Rounded outward, with some way to slide along each side.
    ends = [float(f"{end:.3g}") for end in (1.02 * low, high + 0.08 * (high - low))]
    return {"axes": as_text(tuple(ends * 2)), "home": as_text(settings.home or settings.axes)}


def traces(scene: Scene, trail: Floats | None) -> list[Trace]:
    """Return the balls around the point, or the posterior; `trail` is where a ball has slid."""
    settings, method = scene.settings, scene.settings.focus
    if not method or settings.why in ("means", "boundary"):
        return []
    rule, point, variances = scene.rule(method), settings.point, settings.trio_variances
    if not rule.measure:
        found = _posterior(settings, counted=True)
        if "d2" in settings.drawn:
            found.append(_nearest(settings, ball(point, variances, "d2", settings.rho)))
        return found
    style = STYLES[method]
    line = {"color": style.colour, "width": 1.5}
    own = ball(point, variances, rule, settings.rho)
    found = [
        _ring(own.shadow, style.tint(0.2), mode="lines", line=line, meta="shadow"),
        _nearest(settings, own),
    ]
    if trail is not None:
        thick = {"color": style.colour, "width": 6, "simplify": False}
        found.append(theme.scatter("trail", "", trail[:, 0], trail[:, 1], line=thick, **QUIET))
    elif settings.why == "all":
        cutoff = judge(point, scene.selectors[method]).cutoff or 0.0
        limit = shadow(point, variances, rule, cutoff, settings.rho)
        dotted = {"mode": "lines", "line": line | {"dash": "dot", "width": 2}}
        found.append(_ring(limit, style.tint(0.05), meta="cutoff ball", **dotted))
    elif method == "d2" and settings.shows_hill:
        # This ball is one of the posterior's contours.
        found = _posterior(settings, counted=False) + found
    return found
