"""The opening picture: every region, with the observed point or a cloud of samples."""

from collections.abc import Iterator
from dataclasses import replace

from components.hosting.cache import cached
from components.kit import theme
from components.kit.spreadsheet import Row
from components.kit.theme import STYLES, Trace, numbers
from components.kit.view import Picture
from components.views.regions import means, pinned, why
from components.views.regions.figures import regions_figure, true_handle
from components.views.regions.scene import Scene
from compute.numerics.known.geometry import differences
from compute.plane.observation import draw_samples
from compute.plane.power import first_kept
from compute.support.arrays import Floats, Mask
from compute.support.intervals import margin

DESCRIPTION = "The boundary of the region in which each method keeps System 1."


def _verdicts(scene: Scene) -> Picture:
    settings = scene.settings
    if settings.mode == "verdicts":
        figure = regions_figure(scene)
        words = scene.words("point", verdicts=scene.verdicts(), pinned=pinned.story(scene))
        return Picture(
            figure, DESCRIPTION, rows=scene.boundary_rows, handle=scene.observed(), **words
        )
    trail = None
    if settings.slide and settings.has_ball:
        trail = why.trail_of(scene)
        x, y = numbers(trail[-1])
        scene = replace(scene, settings=settings.model_copy(update={"x": x, "y": y}))
    figure = regions_figure(
        scene if settings.why in ("all", "boundary") else Scene(settings, {}, {})
    )
    figure["data"] += why.traces(scene, trail)
    figure["layout"]["annotations"] += why.labels(scene)
    panel = means.panel(scene.settings)
    words = scene.words("point", verdicts=scene.verdicts(), pinned=pinned.story(scene), **panel)
    return Picture(figure, DESCRIPTION, rows=scene.boundary_rows, handle=scene.observed(), **words)


def _cloud(points: Floats, kept: Mask, method: str) -> list[Trace]:
    size = 9 if len(points) <= 30 else 6 if len(points) <= 300 else 4
    markers = {
        "kept": (kept, {"color": STYLES[method].tint(0.6), "size": size}),
        "out": (~kept, {"color": theme.INK, "size": size + 1, "symbol": "x"}),
    }
    common = {"type": "scatter", "mode": "markers", "hoverinfo": "skip", "showlegend": False}
    return [
        common
        | {"meta": name, "x": numbers(points[at, 0]), "y": numbers(points[at, 1]), "marker": look}
        for name, (at, look) in markers.items()
    ]


def _samples(scene: Scene) -> Picture:
    settings = scene.settings
    truth, variances, count = settings.trio_means, settings.trio_variances, settings.samples
    x = draw_samples(truth, variances, count, settings.sample_seed, settings.rho)
    points, true = differences(x), tuple(numbers(differences(truth)))
    kept = {method: selector(x)[:, 0] for method, selector in scene.selectors.items()}
    shares = {name: (at.mean(), margin(at.mean(), count)) for name, at in kept.items() if count}
    exact = {
        method: float(
            cached(first_kept)(
                true, variances, settings.alpha, scene.rule(method), settings.rule, rho=settings.rho
            )
        )
        for method in kept
    }
    figure = regions_figure(scene)
    if settings.focus:
        figure["data"][2:2] = _cloud(points, kept[settings.focus], settings.focus)

    def rows() -> Iterator[Row]:
        yield "mean1_minus_mean2", "mean1_minus_mean3", *(f"kept_by_{method}" for method in kept)
        yield from zip(*points.T, *kept.values(), strict=True)

    words = scene.words("samples", shares=shares, exact=exact, pinned=pinned.story(scene))
    description = f"{DESCRIPTION} {count} samples are drawn on it."
    return Picture(figure, description, rows=rows, handle=true_handle(settings), **words)


def draw(scene: Scene) -> Picture:
    """Draw the regions."""
    return _samples(scene) if scene.settings.mode == "samples" else _verdicts(scene)
