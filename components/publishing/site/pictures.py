"""One recorded picture: the page's own reply, with what the scripts need in the server's place."""

from dataclasses import replace
from typing import Any, cast

from components.kit import theme
from components.kit.markup import brief
from components.kit.settings import Texts
from components.page.painters import paint
from components.page.registry import VIEWS
from components.views.regions.figures import far_edge, regions_figure
from components.views.regions.scene import Scene
from components.views.regions.settings import RegionSettings
from compute.plane.regions import Frame, has_left

Reply = dict[str, Any]
# A site cannot refit its axes when a slider is let go, so a few serve for all settings.
WIDENINGS = (1, 1.4, 2, 2.8)


def _painted(texts: Texts) -> tuple[Reply, Any]:
    """Return the reply to some settings once its axes are refitted, and those settings."""
    view = VIEWS[texts["tab"]]
    reply = paint(view.name, settings := view.settings.model_validate(texts), "")
    if "axes" in reply["refit"]:
        reply = paint(
            view.name, settings := view.settings.model_validate(texts | reply["refit"]), ""
        )
    return _recorded(reply, {"": reply["figure"]}), settings


def _recorded(reply: Reply, figures: dict[str, theme.Figure]) -> Reply:
    unused = ("figure", "refit", "digest", "pending")
    return {key: part for key, part in reply.items() if key not in unused} | {"figures": figures}


def picture(texts: Texts) -> Reply:
    """Return the picture of some settings."""
    return _painted(texts)[0]


def _regions(scene: Scene) -> dict[str, Any]:
    far = far_edge(scene.settings.frame)
    return {
        name: theme.line_of(region.filled(far, far))
        | {"cutoff": "" if region.cutoff is None else brief(region.cutoff)}
        for name, region in scene.regions.items()
    }


def with_any_point(texts: Texts) -> Reply:
    """Return a picture of the regions, with the outlines in which the page looks for the point."""
    reply, settings = _painted(texts)
    return reply | {"regions": _regions(Scene.of(settings))}


def _axes(settings: RegionSettings) -> Frame:
    regions = list(Scene.of(settings).regions.values())
    views = (cast(Frame, tuple(round(by * edge, 2) for edge in settings.axes)) for by in WIDENINGS)
    fitting = (one for one in views if not has_left(regions, settings.trio_variances, one))
    return next(fitting, settings.axes)


def with_any_methods(texts: Texts) -> Reply:
    """Return the words for all the methods, and a figure for each, for the page to overlay."""
    axes = _axes(RegionSettings.model_validate(texts))
    settings = RegionSettings.model_validate(texts | {"axes": axes})
    scene = Scene.of(settings)
    figures = {}
    for name in ("", *scene.regions):
        alone = RegionSettings.model_validate(texts | {"axes": axes, "methods": name})
        regions = {name: scene.regions[name]} if name else {}
        figures[name] = regions_figure(replace(scene, settings=alone, regions=regions))
    return _recorded(paint("regions", settings, ""), figures) | {"regions": _regions(scene)}
