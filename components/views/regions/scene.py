"""What every picture of the plane starts from: the regions, and the verdicts on the point."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypedDict

import numpy as np

from components.kit.markup import render, render_with_headline
from components.kit.spreadsheet import Row
from components.kit.theme import line_of
from components.views.regions.settings import RegionSettings
from compute.plane.observation import Verdict, judge
from compute.plane.regions import Region, region_of
from compute.rules.base import MeansRule, Selector

Numbers = tuple[float, ...]


class Words(TypedDict):
    """The HTML above a picture, and beside it."""

    headline: str
    readout: str


# Pickling these for the shared cache would add a tenth to the work of a picture.
@lru_cache(maxsize=1024)
def _selector(variances: Numbers, alpha: float, rule: MeansRule, cutoff_rule: str) -> Selector:
    return rule.calibrate(np.array(variances), alpha, cutoff_rule)


@lru_cache(maxsize=1024)
def _calibrated(
    variances: Numbers, alpha: float, rule: MeansRule, cutoff_rule: str, leads: Numbers
) -> tuple[Region, Selector]:
    selector = _selector(variances, alpha, rule, cutoff_rule)
    return region_of(selector, leads), selector


def _page(name: str) -> str:
    return f"views/regions/readouts/{name}.html"


@dataclass(frozen=True)
class Scene:
    """The settings, and each drawn method's region and selector."""

    settings: RegionSettings
    regions: dict[str, Region]
    selectors: dict[str, Selector]
    before: "Scene | None" = None
    """The same methods under the pinned settings."""

    @classmethod
    def of(cls, settings: RegionSettings) -> "Scene":
        """Calibrate the methods that are drawn, and those that are pinned."""
        pinned = settings.before
        scene = cls(settings, {}, {}, cls.of(pinned) if pinned else None)
        for name, rule in settings.rules.items():
            scene.regions[name], scene.selectors[name] = _calibrated(
                settings.variances, settings.alpha, rule, settings.rule, settings.leads
            )
        return scene

    def rule(self, method: str) -> MeansRule:
        """Return a drawn method's selection rule."""
        return self.selectors[method].rule

    def verdicts(self) -> dict[str, Verdict]:
        """Return each method's verdict on the observed point."""
        point, leads = self.settings.point, self.settings.leads
        return {name: judge(point, found, leads) for name, found in self.selectors.items()}

    def words(self, template: str, **context: Any) -> Words:
        """Fill in one of this tab's templates."""
        settings, rules = self.settings, {name: self.rule(name) for name in self.selectors}
        context |= {"settings": settings, "rules": rules, "regions": self.regions}
        headline, readout = render_with_headline(_page(template), **context)
        if settings.rivals and (settings.picture, settings.show) != ("regions", "verdicts"):
            headline += render(_page("three"), **context)
        headline += render(_page("origin"), **context) if settings.unit else ""
        ignoring = render(_page("ignoring"), **context) if settings.rho else ""
        return {"headline": headline, "readout": readout + ignoring}

    def observed(self) -> dict[str, Any]:
        """Return the handle that moves the observed point."""
        return {"kind": "observed", "at": self.settings.point, "label": "Observed point"}

    def _curve_rows(self, suffix: str) -> Iterator[Row]:
        _, right, _, top = self.settings.frame
        for method, found in self.regions.items():
            line = line_of(found.reaching(top, right)).values()
            yield from ((method + suffix, x, y, found.cutoff) for x, y in zip(*line, strict=True))

    def boundary_rows(self) -> Iterator[Row]:
        """Yield the boundaries as drawn, and the observed point. Empty cells part two pieces."""
        yield "curve", "mean1_minus_mean2", "mean1_minus_mean3", "cutoff"
        yield from self._curve_rows("")
        if self.before:
            yield from self.before._curve_rows(" before")
        yield "observed", *self.settings.point, None
