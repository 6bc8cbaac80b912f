"""The power map: the probability of keeping system 1, over the true differences."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

from components.hosting.cache import cached
from components.kit import theme
from components.kit.methods import FLOOR
from components.kit.spreadsheet import Row
from components.kit.theme import STYLES, Trace, numbers
from components.kit.view import Picture
from components.views.regions.figures import TRUE_AXES, far_edge, plane, true_handle
from components.views.regions.scene import Scene
from components.views.regions.settings import RegionSettings
from compute.plane.power import Map, first_floor, first_kept, floor_map, power_map, resampled
from compute.plane.regions import Frame

CELLS = 49
# Vertices to each curve for the table, whose three decimals need fewer than the library takes.
POINTS = 100


def method_map(settings: RegionSettings, method: str, view: Frame) -> Map:
    """Return a method's power map, or the floor's."""
    where = view, CELLS, settings.trio_variances, settings.alpha
    if method == FLOOR:
        return floor_map(*where, settings.rho)
    return cached(power_map)(*where, settings.selection_rule(method), settings.rule, settings.rho)


# Dragging a drawing asks for the same ones again and again.
_first_kept = lru_cache(maxsize=256)(first_kept)


def kept_at(settings: RegionSettings, method: str, true: Sequence[float]) -> float:
    """Return the probability that a method, or the floor, keeps System 1 at true differences."""
    where = tuple(true), settings.trio_variances, settings.alpha
    if method == FLOOR:
        return float(first_floor(*where, settings.rho))
    rule = settings.selection_rule(method)
    return float(_first_kept(*where, rule, settings.rule, POINTS, rho=settings.rho))


def _shortfall(settings: RegionSettings, found: Map) -> list[Trace]:
    """Mark where system 1 is truly best, yet Bayes keeps it less often than 1 − α."""
    left, right, bottom, top = settings.frame
    if right <= 0 or top <= 0:
        return []
    best = resampled(found, (max(left, 0), right, max(bottom, 0), top), 19)
    if best[2].min() >= 1 - settings.alpha:
        return []
    # Plotly shades what fails a constraint.
    below = {"type": "constraint", "operation": ">", "value": 1 - settings.alpha}
    look: Trace = {"fillcolor": theme.WARM, "line": {"width": 0}, "hoverinfo": "skip"}
    name = "truly best, yet below 1 − α"
    return [
        theme.contour(*best, meta="shortfall", name=name, contours=below, showlegend=True, **look)
    ]


def _single(settings: RegionSettings, found: Map) -> list[Trace]:
    target = 1 - settings.alpha
    level = theme.level_line(*found, target, f"1 − α = {target:.6g}")
    (rule,) = settings.rules.values()
    shortfall = [] if rule.terms.has_guarantee else _shortfall(settings, found)
    return [theme.probability_map(*found), *shortfall, level]


def difference(found: Map) -> list[Trace]:
    """Return a map of one probability less another."""
    # Twice the map's own error at least, so that rounding is never painted as a difference.
    limit = float(f"{max(abs(found[2]).max() * 1.05, 0.06):.2g}")
    bands = {"start": -limit * 9 / 11, "end": limit * 9 / 11, "size": limit * 2 / 11}
    return [
        theme.contour(
            *found,
            meta="map",
            colorscale=[[0, theme.WARM], [0.5, theme.PAPER], [1, theme.COOL]],
            contours=bands,
            colorbar=theme.COLOURBAR
            | {"tickformat": "+.2f", "tickvals": [-0.8 * limit, 0, 0.8 * limit]},
            hovertemplate="%{z:+.2f}<extra></extra>",
        )
    ]


def quadrant(frame: Frame) -> Trace:
    """Return the edge of the true differences at which System 1 is best."""
    far = far_edge(frame)
    edge = {"type": "scatter", "mode": "lines", "x": [0, 0, far], "y": [far, 0, 0]}
    return edge | {
        "line": {"color": theme.INK, "width": 1.25},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def map_rows(maps: list[tuple[str, Map]]) -> Iterator[Row]:
    """Yield maps on one grid, a column to each."""
    x, y, _ = maps[0][1]
    yield "true1_minus_true2", "true1_minus_true3", *(f"kept_by_{name}" for name, _ in maps)
    for row, up in enumerate(numbers(y)):
        for column, across in enumerate(numbers(x)):
            yield across, up, *(round(found[row, column], 3) for _, (_, _, found) in maps)


def draw(scene: Scene) -> Picture:
    """Draw one method's power, or its difference from another's or from the floor."""
    settings, frame = scene.settings, scene.settings.frame
    shown = (*settings.drawn, FLOOR) if settings.minus == FLOOR else settings.drawn
    maps = [method_map(settings, method, frame) for method in shown]
    x, y, z = maps[0]
    names = " minus ".join("the floor" if one == FLOOR else str(STYLES[one].label) for one in shown)
    traces = _single(settings, maps[0]) if len(maps) == 1 else difference((x, y, z - maps[1][2]))
    spot = {"xref": "x domain", "yref": "y domain", "xanchor": "right", "yanchor": "top"}
    best = theme.note(
        "System 1<br>is truly best", 0.98, 0.98, font={"size": 13, "color": theme.INK}, **spot
    )
    figure = plane(
        [*traces, quadrant(frame)],
        frame,
        TRUE_AXES,
        title=theme.title(f"P(System 1 kept): {names}"),
        annotations=[] if settings.zoom else [best],
    )
    handle = true_handle(settings)
    exact = {method: kept_at(settings, method, handle["at"]) for method in shown}

    rows = partial(map_rows, list(zip(shown, maps, strict=True)))
    # Where System 1 is best, keeping it more often than the floor is no waste.
    is_worse = (x < 0) | (y[:, None] < 0)
    excess = (z - maps[-1][2])[is_worse].max() if is_worse.any() else None
    description = "A map of the probability that System 1 is kept, over the true differences."
    words = scene.words("power", exact=exact, excess=excess, truth=handle["at"])
    return Picture(figure, description, rows=rows, handle=handle, **words)
