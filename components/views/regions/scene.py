"""What every picture of the plane starts from: the regions, and the verdicts on the point."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from components.kit.markup import render
from components.kit.spreadsheet import Row
from components.views.regions.settings import RegionSettings
from compute.plane.observation import Verdict, judge
from compute.plane.regions import Region, region_of
from compute.rules.base import MeansRule, Selector


# Pickling these for the shared cache would add a tenth to the work of a picture.
@lru_cache(maxsize=1024)
def _calibrated(
    variances: tuple[float, ...], alpha: float, rule: MeansRule, cutoff_rule: str
) -> tuple[Region, Selector]:
    selector = rule.calibrate(np.array(variances), alpha, cutoff_rule)
    return region_of(selector), selector


@dataclass(frozen=True)
class Scene:
    """The settings, and each drawn method's region and selector."""

    settings: RegionSettings
    regions: dict[str, Region]
    selectors: dict[str, Selector]

    @classmethod
    def of(cls, settings: RegionSettings) -> "Scene":
        """Calibrate the methods that are drawn."""
        scene = cls(settings, {}, {})
        for name, rule in settings.rules.items():
            scene.regions[name], scene.selectors[name] = _calibrated(
                settings.trio_variances, settings.alpha, rule, settings.rule
            )
        return scene

    def rule(self, method: str) -> MeansRule:
        """Return a drawn method's selection rule."""
        return self.selectors[method].rule

    def verdicts(self) -> dict[str, Verdict]:
        """Return each method's verdict on the observed point."""
        return {name: judge(self.settings.point, found) for name, found in self.selectors.items()}

    def readout(self, template: str, **context: Any) -> str:
        """Fill in one of this tab's templates."""
        names = ["origin", template] if self.settings.unit else [template]
        names += ["ignoring"] * bool(self.settings.rho)
        context["rules"] = {name: selector.rule for name, selector in self.selectors.items()}
        pages = (f"views/regions/readouts/{name}.html" for name in names)
        return "".join(render(page, settings=self.settings, **context) for page in pages)

    def observed(self) -> dict[str, Any]:
        """Return the handle that moves the observed point."""
        return {"kind": "observed", "at": self.settings.point, "label": "Observed point"}

    def boundary_rows(self) -> Iterator[Row]:
        """Yield the boundaries as drawn, and the observed point."""
        yield "curve", "mean1_minus_mean2", "mean1_minus_mean3", "cutoff"
        _, right, _, top = self.settings.frame
        for method, found in self.regions.items():
            yield from ((method, x, y, found.cutoff) for x, y in found.reaching(top, right))
        yield "observed", *self.settings.point, None
