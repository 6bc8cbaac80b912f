"""Rules that keep a system when its index, the least discrepancy that makes it best, is small."""

from abc import abstractmethod
from typing import Self

import numpy as np
from scipy.special import ndtri

from compute.numerics.estimated import inversion
from compute.numerics.estimated.tightest_tails import PairwiseLaw
from compute.numerics.known import (
    correlated,
    correlated_cutoffs,
    discrepancies,
    geometry,
    integrated_cutoffs,
)
from compute.numerics.known.simulated_cutoffs import simulated_cutoffs
from compute.rules.base import MeansRule, Selector
from compute.rules.declarations import Terms, Wording
from compute.rules.problem import Problem, Verdicts, require_alpha
from compute.support.arrays import Floats, Ints, Mask

EVERY = slice(None)
# Vertices to a curved outline, when a cutoff is worked out from it.
FINE = 200
WEAK_IF_UNIFORM = "But uniform cutoffs often screen out almost nothing; esttb does better."


class Discrepancy(MeansRule):
    """A rule that keeps a system if its index is within a cutoff. It finds the tightest itself."""

    terms = Terms(cutoffs="either")
    wording = Wording(caveat=WEAK_IF_UNIFORM)
    degree: int | None = 1
    """Doubling every gap multiplies the index by 2 to this power, if there is such a power."""
    norm: float | None = None
    """The order of the norm that it takes of each mean's move, if it takes one."""

    @abstractmethod
    def index(self, x: Floats, s: Floats, systems: Ints | slice = EVERY) -> Floats:
        """Return the index of each of `systems`."""

    @abstractmethod
    def uniform(self, k: int, alpha: float) -> float:
        """Return the cutoff that holds for any variances."""

    @abstractmethod
    def uniform_levels(self, index: Floats, df: Floats) -> Floats:
        """Return the α at which the uniform cutoff equals each index, with S² on `df` for σ²."""

    @abstractmethod
    def unit_outline(self, s: Floats, points: int) -> Floats:
        """Return system 1's level set at index 1, for k = 3."""

    @abstractmethod
    def unit_shadow(self, s: Floats) -> Floats:
        """Return the shadow of its unit ball on the plane."""

    @property
    def measure(self) -> Self:
        return self

    def scores(self, x: Floats, s: Floats) -> Floats:
        return self.index(x, s)

    def keep(self, x: Floats, selector: Selector) -> Mask:
        assert selector.cutoffs is not None
        return self.index(x, selector.s) <= selector.cutoffs

    def is_simulated(self, k: int, cutoff_rule: str) -> bool:
        return k > 3 and cutoff_rule == "tightest"

    def radius(self, size: float | Floats) -> Floats:
        """Return the factor by which a unit outline or ball grows to reach an index."""
        assert self.degree
        return np.power(size, 1 / self.degree)

    def rough_index(self, x: Floats, s: Floats, systems: Ints | slice = EVERY) -> Floats:
        """Return the index, as exactly as a simulated cutoff needs it."""
        return self.index(x, s, systems)

    def cutoffs(self, s: Floats, alpha: float, cutoff_rule: str) -> Floats:
        if self.terms.is_uniform(cutoff_rule):
            return np.full(len(s), self.uniform(len(s), alpha))
        if len(s) == 2:
            gap = -ndtri(alpha) * correlated.gap_error(s[0], s[1], self.rho)
            return self.index(np.array([[0.0, gap], [gap, 0.0]]), s).diagonal().copy()
        if len(s) > 3:
            return self.tightest(s, alpha)
        # Rivals in a fixed order give equal systems exactly equal cutoffs.
        errors = s.tolist()
        orders = (
            np.array([own, *sorted(rivals, key=errors.__getitem__)])
            for own, *rivals in geometry.ORDERS.tolist()
        )
        return np.array([self.reordered(at).tightest_of_three(s[at], alpha) for at in orders])

    def tightest(self, s: Floats, alpha: float) -> Floats:
        """Return the tightest cutoffs of more than three systems."""
        assert self.degree
        return simulated_cutoffs(s, [alpha], self.rough_index, self.degree, self.rho)[0]

    def tightest_of_three(self, s: Floats, alpha: float) -> float:
        """Return system 1's tightest cutoff for k = 3."""
        root = geometry.cholesky(s, self.rho)
        return integrated_cutoffs.polygon_cutoff(self.unit_outline(s, FINE), root, alpha)

    def screen(self, problem: Problem, alpha: float, cutoff_rule: str) -> Verdicts:
        """Put sample variances in the index, unless true ones are given."""
        require_alpha(self.name, alpha)
        problem.require_noise(self.name)
        index, kept = self.index(problem.x[None], problem.s)[0], None
        if self.terms.is_uniform(cutoff_rule):
            levels = self.uniform_levels(index, problem.df)
        else:
            kept, levels = self._tightest_levels(index, problem.s, alpha)
        levels = np.where(index > 0, levels, 1.0)
        if kept is None and problem.known:
            kept = self.calibrate(problem.s**2, alpha, cutoff_rule)(problem.x[None])[0]
        return Verdicts(levels >= alpha if kept is None else kept, levels)

    def _tightest_levels(
        self, index: Floats, s: Floats, alpha: float
    ) -> tuple[Mask | None, Floats]:
        """Return the verdicts, if they come free, and the α at which each cutoff is the index."""
        assert self.degree
        simulated = self.is_simulated(len(s), "tightest")
        knots = inversion.SIMULATED_ALPHAS if simulated else inversion.ALPHAS
        s, alphas = s / s.max(), [alpha, *knots.tolist()]
        if simulated:
            table = simulated_cutoffs(s, alphas, self.rough_index, self.degree)
        else:
            table = np.array([self.cutoffs(s, each, "tightest") for each in alphas])
        systems = zip(self.radius(np.abs(table[1:].T)), self.radius(index), strict=True)
        levels = [inversion.invert(own, knots, at, rough=simulated) for own, at in systems]
        return index <= table[0], np.array(levels)

    def _inverted_uniform(self, index: Floats, k: int) -> Floats:
        """Return `uniform_levels` for known variances, read off the cutoffs."""
        cutoffs = [self.uniform(k, alpha) for alpha in inversion.ALPHAS.tolist()]
        return inversion.invert(np.array(cutoffs), inversion.ALPHAS, index)


class LargestGap(Discrepancy):
    """An index that is the largest gap to a rival over its `width`. Its cutoffs are integrated."""

    wording = Wording(does="takes the largest gap", caveat=WEAK_IF_UNIFORM)

    @abstractmethod
    def width(self, first: Floats, second: Floats) -> Floats:
        """Return what the gap between systems with these standard errors is divided by.

        It must be symmetric, never fall as either grows, and double when both do.
        """

    def index(self, x: Floats, s: Floats, systems: Ints | slice = EVERY) -> Floats:
        return discrepancies.largest_gap(x, s, self.width)[:, systems]

    def unit_outline(self, s: Floats, points: int) -> Floats:
        return geometry.pairwise_outline(s, self.width)

    def unit_shadow(self, s: Floats) -> Floats:
        return geometry.pairwise_shadow(s, self.width)

    def is_simulated(self, k: int, cutoff_rule: str) -> bool:
        return False

    def tightest(self, s: Floats, alpha: float) -> Floats:
        if self.rho:
            return correlated_cutoffs.pairwise_cutoffs(s, alpha, self.width, self.rho)
        return integrated_cutoffs.pairwise_cutoffs(s, alpha, self.width)

    def _tightest_levels(
        self, index: Floats, s: Floats, alpha: float
    ) -> tuple[Mask | None, Floats]:
        return None, PairwiseLaw.of(s, self.width).levels(index)
