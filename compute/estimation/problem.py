"""Samples made ready for a selection rule, and what a rule makes of them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from compute.data.samples import Samples
from compute.support import validate
from compute.support.arrays import Floats, Mask
from compute.support.phrases import named

# Tails that are integrated numerically are not resolved beyond this.
LEAST_ALPHA = 1e-8
# A warning needs evidence at this level, and an effect large enough to matter.
FALSE_ALARM = 0.001


@dataclass(frozen=True)
class Problem:
    """Samples turned so that larger is better, in a unit that keeps squares within range."""

    samples: Samples
    sign: float
    unit: float
    x: Floats
    s: Floats
    df: Floats
    known: bool
    supplied: bool
    """Whether the variances came from the caller rather than from the samples."""

    @classmethod
    def of(cls, samples: Samples, minimize: bool, known_variances: bool | ArrayLike) -> "Problem":
        """Check `known_variances`, and work out the standard errors."""
        k, supplied = len(samples.n), not isinstance(known_variances, bool | np.bool_)
        variance = _supplied(known_variances, k) if supplied else samples.variance
        known, sign = supplied or bool(known_variances), -1.0 if minimize else 1.0
        s = np.sqrt(variance / samples.n)
        # A power of two rescales without rounding.
        unit = 2.0 ** math.frexp(s.max())[1]
        df = np.where(known, np.inf, samples.n - 1.0)
        return cls(samples, sign, unit, sign * samples.mean / unit, s / unit, df, known, supplied)

    def require_noise(self, method: str) -> None:
        """Refuse constant systems, for a method that divides by standard errors."""
        if not self.s.all():
            others = "esttb" if self.known else "esttb or mcb"
            raise ValueError(
                f"{method} divides by each system's standard deviation, which is 0 for the "
                f"constant {named(self.samples.names, self.s == 0)}. Use {others}."
            )

    def pairs(self) -> Floats:
        """Return the table of matched replications, which must be complete."""
        samples = self.samples
        if samples.matched is None:
            reason = (
                samples.unmatched or "paired needs replications that are matched across systems."
            )
            raise ValueError(reason if "esttb" in reason else f"{reason} esttb needs no matching.")
        if self.supplied:
            raise ValueError(
                "paired needs the variance of each difference, which the systems' own variances do "
                "not give. Leave the known variances out, or use esttb."
            )
        table = samples.matched[~np.isnan(samples.matched).all(axis=1)]
        short = np.isnan(table).sum(axis=0) > 0
        if short.any():
            raise ValueError(
                f"paired needs all {len(table):,} replications of every system, but some are "
                f"missing for {named(samples.names, short)}. Remove the incomplete replications, "
                "or use esttb, which takes unequal sample sizes."
            )
        return self.sign * table / self.unit


def require_alpha(method: str, alpha: float) -> None:
    """Refuse an α that is too small for a method whose tail is integrated numerically."""
    if alpha < LEAST_ALPHA:
        raise ValueError(
            f"{method} needs alpha of at least {LEAST_ALPHA:g}, but it is {alpha:g}. Use esttb."
        )


def _supplied(values: ArrayLike, k: int) -> Floats:
    variance = validate.finite("Known variances", values)
    if variance.shape not in ((), (1,), (k,)):
        raise ValueError(
            f"Known variances must be one number, or one for each of the {k:,} systems, "
            f"but there are {variance.size:,}."
        )
    if (variance < 0).any():
        raise ValueError(f"Known variances cannot be negative, but one is {variance.min():g}.")
    return np.broadcast_to(variance, k)


@dataclass(frozen=True)
class Verdicts:
    """What a method keeps, the α past which it drops each system, and Hsu's intervals."""

    kept: Mask
    levels: Floats
    intervals: tuple[Floats, Floats] | None = None
