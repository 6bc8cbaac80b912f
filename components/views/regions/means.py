"""The three sample means beside the plane: with a discrepancy's moves, or with their posteriors."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from components.views.regions.settings import RegionSettings
from compute.numerics.known.geometry import means_at
from compute.plane.moves import moves
from compute.plane.observation import bell, running_total

# In the units of the drawing (readouts/means.html).
TOP, BOTTOM, TALL_BOTTOM = 22, 186, 290
BELL_WIDTH = 44


@dataclass(frozen=True)
class Scale:
    """From a sample mean to a height in the drawing."""

    low: float
    high: float
    bottom: int

    def __call__(self, value: Any) -> Any:
        """Return the height."""
        share = (np.asarray(value) - self.low) / (self.high - self.low)
        return np.clip(self.bottom - share * (self.bottom - TOP), -1000, 1000).round(1)

    @property
    def ticks(self) -> list[float]:
        """Round numbers along it."""
        rough = (self.high - self.low) / 6
        steps = 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 5, 10])
        step = steps[steps >= rough][0]
        return (np.arange(np.ceil(self.low / step), self.high / step + 1e-9) * step + 0.0).tolist()


def panel(settings: RegionSettings) -> dict[str, Any]:
    """Return what the template draws."""
    means, variances = settings.level + means_at(settings.point), settings.trio_variances
    left, right, bottom, top = settings.axes
    # The scale holds still, unless a mean would leave it.
    low, high = settings.heights or (-max(right, top), -min(left, bottom))
    floor = BOTTOM if settings.why == "all" else TALL_BOTTOM
    rule = settings.selection_rule(settings.focus) if settings.focus else None
    made = moves(means, variances, rule, settings.rho) if rule and rule.measure else None
    stops = list(means)
    if made and made.midway is not None:
        # With room for a label beside the lowest arrow.
        stops += [*made.midway, *(np.minimum(made.midway, made.after) - 0.1 * (high - low))]
    scale = Scale(float(min(low, *stops)), float(max(high, *stops)), floor)
    ends = {"low": scale.low, "high": scale.high, "top": TOP, "bottom": floor}
    found = {
        "means": means,
        "errors": np.sqrt(variances),
        "height": scale,
        "scale": ends | {"means": means.tolist()},
    }
    if rule and not made:
        heights, density = bell(means, variances)
        outlines = np.stack([(BELL_WIDTH * density).round(1), scale(heights)], axis=-1)
        found |= {
            "bells": outlines.tolist(),
            "ranking": running_total(means, variances, settings.rho),
        }
    elif made:
        found["moves"] = made
    return found
