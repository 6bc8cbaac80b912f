"""Samples made ready for a selection rule, and what a rule makes of them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from compute.data.samples import Samples, Summary
from compute.support import laws, validate
from compute.support.arrays import Floats, Mask
from compute.support.phrases import named

# Tails that are integrated numerically are not resolved beyond this.
LEAST_ALPHA = 1e-8
# In powers of two: if sizes span more than the first, each step between them is cut to the second.
WIDEST_SPAN, WIDEST_STEP = 200, 60
LEAST_ERROR = 1e-145


def _units(mean: Floats, errors: Floats) -> Floats:
    """Return a power of two for each system, which rescales it without rounding.

    Optimisers report 10⁻¹⁷⁰ for one system beside 10⁻³ for another, and no one unit keeps the
    squares of both in range. But to a system, one that is 2⁶⁰ times smaller is as good as zero, and
    stays so if the gap between them is cut to that.
    """
    size = np.maximum(np.abs(mean), errors)
    power, shift = np.frexp(size)[1], np.zeros(len(size), np.int32)
    if size.any() and np.ptp(power[size > 0]) > WIDEST_SPAN:
        order = np.flatnonzero(size)[np.argsort(-power[size > 0])]
        shift[order[1:]] = np.maximum(-np.diff(power[order]) - WIDEST_STEP, 0).cumsum()
    return np.ldexp(1.0, math.frexp(np.ldexp(errors, shift).max())[1] - shift)


@dataclass(frozen=True)
class Problem:
    """Samples turned so that larger is better, in a unit that keeps squares within range."""

    samples: Summary
    sign: float
    units: Floats
    """What each system's values were divided by. See `_units` for when they differ."""
    x: Floats
    s: Floats
    df: Floats
    known: bool
    supplied: bool
    """Whether the variances came from the caller rather than from the samples."""

    @classmethod
    def of(cls, samples: Summary, minimize: bool, known_variances: bool | ArrayLike) -> "Problem":
        """Check `known_variances`, and work out the standard errors."""
        k, supplied = len(samples.n), not isinstance(known_variances, bool | np.bool_)
        sd = np.sqrt(_supplied(known_variances, k)) if supplied else samples.sd
        known, sign = supplied or bool(known_variances), -1.0 if minimize else 1.0
        errors = sd / np.sqrt(samples.n)
        units = _units(samples.mean, errors)
        # Taking a quiet system for a less quiet one can only keep more.
        s = np.where(sd > 0, np.maximum(errors / units, LEAST_ERROR), 0)
        df = np.where(known, np.inf, samples.n - 1.0)
        return cls(samples, sign, units, sign * samples.mean / units, s, df, known, supplied)

    @property
    def unit(self) -> float:
        """The unit of the systems that are largest in size."""
        return float(self.units.max())

    def intervals(self, alpha: float) -> tuple[Floats, Floats]:
        """Return the ends of each mean's own 1 − α interval, in the data's units."""
        margin = laws.reach(alpha / 2, self.df) * self.s * self.units
        return self.samples.mean - margin, self.samples.mean + margin

    def replications(self, method: str, why: str) -> Samples:
        """Return the samples, for a method that refuses a summary."""
        if not isinstance(self.samples, Samples):
            raise ValueError(
                f"{method} needs the replications themselves, {why}, and a summary is not enough "
                "for resampling or counting. Give a table of the replications, or use esttb."
            )
        return self.samples

    def values(self) -> Floats:
        """Return every replication, turned and scaled as `x` is."""
        return self.sign * self.samples.values / np.repeat(self.units, self.samples.n)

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
            raise ValueError(f"{reason} esttb needs no matching.")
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
        return self.sign * table / self.units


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
