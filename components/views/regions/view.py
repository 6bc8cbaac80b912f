"""The Regions tab: from settings to one of its pictures."""

import threading
from dataclasses import replace

from components.kit.settings import as_text
from components.kit.view import Picture, View
from components.views.regions import pieces, point, power, triangle
from components.views.regions.controls import controls
from components.views.regions.scene import Scene
from components.views.regions.settings import RegionSettings
from compute.plane.regions import frame, has_left
from compute.plane.triangle import observed_at

PAINTERS = {
    "regions": point.draw,
    "disagreement": pieces.draw_disagreement,
    "power": power.draw,
    "subsets": pieces.draw_subsets,
    "triangle": triangle.draw,
}
# Threads that share the interpreter all finish late. In a queue only the last one does.
# Each picture has its own, so that a slow map does not hold up the sliders.
_queues = {picture: threading.Lock() for picture in PAINTERS}


def _draw(settings: RegionSettings) -> Picture:
    variances, refit = settings.trio_variances, {}
    if len(settings.aim) == 2:
        x, y = (float(f"{value:.4g}") for value in observed_at(settings.aim, variances))
        settings = settings.model_copy(update={"x": x, "y": y})
        refit = {"x": as_text(x), "y": as_text(y), "aim": ""}
    with _queues[settings.picture]:
        scene = Scene.of(settings)
        picture = PAINTERS[settings.picture](scene)
    regions = list(scene.regions.values())
    if settings.picture == "regions" and settings.focus not in (None, settings.shade):
        refit["shade"] = str(settings.focus)
    if not settings.zoom and has_left(regions, variances, settings.axes):
        refit["axes"] = as_text(frame(regions, variances))
    return replace(picture, refit=refit)


REGIONS = View("regions", "Regions", RegionSettings, _draw, controls, unlinked=("aim",))
