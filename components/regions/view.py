"""The Regions tab: its controls, and its way from settings to a picture."""

from components.cache import cached
from components.controls import Form, Section
from components.markup import render
from components.regions.figures import regions_figure
from components.regions.settings import RegionSettings
from components.settings import as_text
from components.shared_controls import METHOD_NAMES
from components.views import Picture, View
from compute.regions import Region, frame, has_left, region


@cached
def _regions(
    variances: tuple[float, ...], alpha: float, methods: tuple[str, ...], rule: str
) -> dict[str, Region]:
    return {method: region(variances, alpha, method, rule) for method in methods}


def _draw(settings: RegionSettings) -> Picture:
    variances = settings.trio_variances
    regions = _regions(variances, settings.alpha, settings.drawn, settings.rule)
    drawn = list(regions.values())
    lost = not settings.zoom and has_left(drawn, variances, settings.axes)
    return Picture(
        figure=regions_figure(settings, regions),
        description="The boundary of the region in which each method keeps System 1.",
        readout=render("regions/readout.html", settings=settings, regions=regions),
        refit={"axes": as_text(frame(drawn, variances))} if lost else {},
    )


def _controls(form: Form) -> list[Section]:
    return [
        Section(70, "Shading", "tab=regions", [form.menu("shade", "Shaded method", METHOD_NAMES)])
    ]


REGIONS = View("regions", "Regions", RegionSettings, _draw, _controls)
