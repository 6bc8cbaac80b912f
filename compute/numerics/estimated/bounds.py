"""One-sided bounds on means and on their differences, each of which fails with a given chance."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from compute.numerics.estimated.pairwise_rules import ROUNDING, pareto_front
from compute.support import laws
from compute.support.arrays import CHUNK, Floats, Ints, Mask


@dataclass(frozen=True)
class Bounds:
    """How far each true mean may be below or above its sample mean."""

    mean: Floats
    below: Floats
    above: Floats
    is_exact: bool = False
    """Whether these are Clopper and Pearson's limits, which add up in a difference."""
    noise: Floats | None = None
    """For pairs: a row for each system, whose distance from another's is their allowance."""

    @classmethod
    def normal(
        cls, mean: Floats, sd: Floats, n: Ints, level: float, rows: Floats | None = None
    ) -> "Bounds":
        """Return Student's bounds. Given each system's `rows`, differences are paired."""
        t = laws.reach(level, n.astype(np.float64) - 1) / np.sqrt(n)
        if rows is None:
            return cls(mean, t * sd, t * sd)
        # What every system shares cancels in a difference. Removing it keeps the rest's digits.
        own = rows - mean[:, None]
        return cls(mean, t * sd, t * sd, noise=(own - own.mean(axis=0)) * t[0] / (n[0] - 1) ** 0.5)

    @classmethod
    def exact(cls, mean: Floats, n: Ints, level: float) -> "Bounds":
        """Return the bounds for outputs of 0 and 1."""
        ones = np.rint(mean * n)
        low, least_zeros = (
            np.where(some > 0, betaincinv(np.maximum(some, 1), n - some + 1, level), 0)
            for some in (ones, n - ones)
        )
        return cls(mean, mean - low, 1 - least_zeros - mean, is_exact=True)

    @property
    def low(self) -> Floats:
        """Each mean's lower bound."""
        return self.mean - self.below

    @property
    def high(self) -> Floats:
        """Each mean's upper bound."""
        return self.mean + self.above

    def turned(self, sign: float) -> "Bounds":
        """Return the bounds of the outputs times `sign`, which is 1 or −1."""
        if sign > 0:
            return self
        return Bounds(-self.mean, self.above, self.below, self.is_exact, self.noise)

    def allowance(self, systems: Ints, rivals: Ints) -> Floats:
        """Return by how much each rival's lead over each system, a row each, may be luck."""
        if self.noise is None:
            combine = np.add if self.is_exact else np.hypot
            return combine(self.above[systems, None], self.below[rivals])
        unit = np.abs(self.noise).max() or 1.0
        own, theirs = self.noise[systems] / unit, self.noise[rivals] / unit
        total = (own**2).sum(axis=1)[:, None] + (theirs**2).sum(axis=1)
        return unit * np.sqrt(np.maximum(total - 2 * own @ theirs.T, 1e-14 * total))

    def beaten(self, rivals: Ints) -> Mask:
        """Tell which systems some of the `rivals` leads by more than the allowance."""
        found = np.zeros(len(self.mean), bool)
        if len(rivals) and self.noise is None:
            rivals = rivals[pareto_front(self.mean[rivals], self.below[rivals])]
        own = self.mean + ROUNDING * np.abs(self.mean)
        # The likeliest winners first, which leaves few systems to try the rest on.
        rivals = rivals[np.argsort(-self.mean[rivals])]
        for some in np.split(rivals, range(8, len(rivals), max(8, 8 * CHUNK // len(own)))):
            left = np.flatnonzero(~found)
            found[left] = (self.mean[some] - own[left, None] > self.allowance(left, some)).any(
                axis=1
            )
        return found

    def shortfall(self, systems: Ints, rivals: Ints) -> Floats:
        """Return how far each system may be behind each rival, a row each; 0 against itself."""
        gaps = self.mean[rivals] - self.mean[systems, None] + self.allowance(rivals, systems).T
        return np.where(systems[:, None] == rivals, 0, gaps)
