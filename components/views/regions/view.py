"""The Regions tab: from settings to one of its pictures."""

from dataclasses import replace
from typing import cast

from components.kit.settings import Texts, as_text
from components.kit.snapshots import faint_caption
from components.kit.view import Picture, View
from components.views.regions import cutoff, drawing, pieces, pinned, point, power, story, triangle
from components.views.regions.controls import controls
from components.views.regions.scene import Scene
from components.views.regions.settings import PINNED, RegionSettings
from components.views.regions.why import sliding_axes
from compute.plane.regions import Frame, Region, frame, has_left
from compute.plane.triangle import observed_at, unmagnified

PAINTERS = {
    "regions": point.draw,
    "disagreement": pieces.draw_disagreement,
    "power": power.draw,
    "subsets": pieces.draw_subsets,
    "triangle": triangle.draw,
    "cutoff": cutoff.draw,
    "story": story.draw,
    "draw": drawing.draw,
}
HEAVY = ("disagreement", "power", "subsets")


def _lane(settings: RegionSettings) -> str:
    is_drawing = settings.picture == "draw"
    is_sliced = any(one and one.leads for one in (settings, settings.before))
    if settings.picture in HEAVY or is_sliced or (is_drawing and settings.score != "boundary"):
        return "heavy"
    names = (*settings.asked, *(settings.methods if is_drawing else ()))
    return (
        "light" if all(settings.selection_rule(name).terms.is_quick for name in names) else "heavy"
    )


def _axes(settings: RegionSettings, regions: list[Region]) -> Texts:
    """Widen the axes when a region has left them, and narrow them again when it has shrunk."""
    variances, axes = settings.trio_variances, settings.axes
    if settings.zoom or not regions:
        return {}
    if settings.home and not has_left(regions, variances, cast(Frame, settings.home)):
        return {"axes": as_text(settings.home), "home": ""}
    fitted = frame(regions, variances)
    roomy = settings.home and fitted[1] - fitted[0] < 0.7 * (axes[1] - axes[0])
    if roomy or has_left(regions, variances, axes):
        return {"axes": as_text(fitted), "home": as_text(settings.home or axes)}
    return {}


def _draw(settings: RegionSettings) -> Picture:
    variances, refit = settings.trio_variances, {}
    if len(settings.aim) == 2:
        spot = unmagnified(settings.aim, settings.alpha)
        x, y = (float(f"{value:.4g}") for value in observed_at(spot, variances, settings.rho))
        settings = settings.model_copy(update={"x": x, "y": y})
        refit = {"x": as_text(x), "y": as_text(y), "aim": ""}
    scene = Scene.of(settings)
    picture = PAINTERS[settings.picture](scene)
    if settings.picture == "regions" and settings.focus not in (None, settings.shade):
        refit["shade"] = str(settings.focus)
    if settings.slide and not settings.has_ball:
        refit["slide"] = "0"
    shown = (one for part in (scene, scene.before) if part for one in part.regions.values())
    is_sliding = settings.slide and settings.has_ball
    refit |= sliding_axes(scene) if is_sliding else _axes(settings, list(shown))
    caption = settings.caption + faint_caption(pinned.changed(scene))
    return replace(picture, refit=picture.refit | refit, caption=caption)


REGIONS = View(
    "regions",
    "Regions",
    RegionSettings,
    _draw,
    controls,
    lane=_lane,
    unlinked=("aim", "fit"),
    snapshots={"pin": PINNED},
)
