"""Rules that keep a system when its index, the least discrepancy that makes it best, is small."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Self

import numpy as np
from scipy.special import ndtri

from compute.numerics.estimated import inversion, plugging_in
from compute.numerics.estimated.tightest_tails import PairwiseLaw
from compute.numerics.known import (
    correlated,
    correlated_cutoffs,
    discrepancies,
    geometry,
    integrated_cutoffs,
    slices,
)
from compute.numerics.known.simulated_cutoffs import for_any_alpha, simulated_cutoffs
from compute.numerics.known.slices import Rings
from compute.rules.base import MeansRule, Selector
from compute.rules.problem import Problem, Verdicts, require_alpha
from compute.support.arrays import Floats, Ints, Mask
from compute.support.memory import Recall
from compute.support.phrases import confidence

EVERY = slice(None)
# Vertices to a curved outline, when a cutoff is worked out from it.
FINE = 200


class Discrepancy(MeansRule):
    """A new one gives its `index`, `unit_outline`, `unit_shadow` and its two `uniform` methods."""

    has_cutoff_rule = True
    caveat = "But uniform cutoffs often screen out almost nothing; esttb does better."
    does: str
    """What it does with the moves, as in "adds the moves"."""
    degree: int | None = 1
    """Doubling every gap multiplies the index by 2 to this power, if there is such a power."""
    norm: float | None = None
    """The order of the norm that it takes of each mean's move, if it takes one."""

    @property
    def measure(self) -> Self:
        """Itself."""
        return self

    def index(self, x: Floats, s: Floats, systems: Ints | slice = EVERY) -> Floats:
        """Return the index of each of `systems`."""
        raise NotImplementedError

    def uniform(self, k: int, alpha: float) -> float:
        """Return the cutoff that holds for any variances."""
        raise NotImplementedError

    def uniform_levels(self, index: Floats, df: Floats) -> Floats:
        """Return the α at which the uniform cutoff equals each index, with S² on `df` for σ²."""
        raise NotImplementedError

    def unit_outline(self, s: Floats, points: int) -> Floats:
        """Return system 1's level set at index 1, for k = 3."""
        raise NotImplementedError

    def unit_shadow(self, s: Floats) -> Floats:
        """Return the shadow of its unit ball on the plane."""
        raise NotImplementedError

    def scores(self, x: Floats, s: Floats) -> Floats:
        """Return the indices."""
        return self.index(x, s)

    def from_scores(self, scores: Floats, selector: Selector) -> tuple[Mask, Mask]:
        """Keep each system whose index is at most its cutoff."""
        assert selector.cutoffs is not None
        return scores <= selector.cutoffs, np.zeros(len(scores), bool)

    def followed(self, cutoff_rule: str) -> str:
        """Return the cutoff rule that it follows when asked for one."""
        return cutoff_rule

    def is_simulated(self, k: int, cutoff_rule: str) -> bool:
        """Tell whether its cutoffs come from simulation: the tightest do, past three systems."""
        return k > 3 and cutoff_rule == "tightest"

    def rough_index(self, x: Floats, s: Floats, systems: Ints | slice = EVERY) -> Floats:
        """Return the index, as exactly as a simulated cutoff needs it."""
        return self.index(x, s, systems)

    def groundwork(self, s: Floats) -> dict[Hashable, Callable[[], Floats]]:
        """Return the indices at equal means that simulated cutoffs come from."""
        if not self.is_simulated(len(s), "tightest"):
            return {}
        return {(self, s.tobytes()): partial(self.at_equal_means, s)}

    def at_equal_means(self, s: Floats) -> Floats:
        """Do the `groundwork`."""
        assert self.degree
        return for_any_alpha(s, self.rough_index, self.degree, self.rho)

    def cutoffs(
        self, s: Floats, alpha: float, cutoff_rule: str, recall: Recall | None = None
    ) -> Floats:
        """Return every system's cutoff."""
        if self.followed(cutoff_rule) == "uniform":
            return np.full(len(s), self.uniform(len(s), alpha))
        if len(s) == 2:
            gap = -ndtri(alpha) * correlated.gap_error(s[0], s[1], self.rho)
            return self.index(np.array([[0.0, gap], [gap, 0.0]]), s).diagonal().copy()
        if len(s) > 3:
            return self.tightest(s, alpha, recall)
        # Rivals in a fixed order give equal systems exactly equal cutoffs.
        errors = s.tolist()
        orders = (
            np.array([own, *sorted(rivals, key=errors.__getitem__)])
            for own, *rivals in geometry.ORDERS.tolist()
        )
        return np.array([self.reordered(at).tightest_of_three(s[at], alpha) for at in orders])

    def tightest(self, s: Floats, alpha: float, recall: Recall | None) -> Floats:
        """Return the tightest cutoffs of more than three systems."""
        assert self.degree
        (name,), index = self.groundwork(s), self.rough_index
        return simulated_cutoffs(s, [alpha], index, self.degree, self.rho, recall, name)[0]

    def tightest_of_three(self, s: Floats, alpha: float) -> float:
        """Return system 1's tightest cutoff for k = 3."""
        root = geometry.cholesky(s, self.rho)
        return integrated_cutoffs.polygon_cutoff(self.unit_outline(s, FINE), root, alpha)

    def first_cutoff(self, s: Floats, alpha: float, cutoff_rule: str) -> float:
        """Return system 1's cutoff for k = 3."""
        if self.followed(cutoff_rule) == "uniform":
            return self.uniform(3, alpha)
        return self.tightest_of_three(s, alpha)

    def radius(self, size: float | Floats) -> Floats:
        """Return the factor by which a unit outline or ball grows to reach an index."""
        assert self.degree
        return np.power(size, 1 / self.degree)

    def outline(self, s: Floats, alpha: float, cutoff: float | None, points: int) -> Floats:
        """Return the level set at the cutoff."""
        assert cutoff is not None
        return self.radius(cutoff) * self.unit_outline(s, points)

    def sliced(self, selector: Selector, leads: Floats) -> Rings:
        """Return the level set at the cutoff. It is convex, as the index is."""
        assert selector.cutoffs is not None
        unit, cutoff, power = selector.s.max(), selector.cutoffs[0], 1 / (self.degree or 1)

        def margin(points: Floats) -> Floats:
            x = slices.means_among(points, leads)
            index = self.index(x / unit, selector.s / unit, slice(1))[:, 0]
            return cutoff**power - index**power

        return slices.traced(margin, selector.s, self.rho, is_convex=True)

    def shadow(self, s: Floats, size: float) -> Floats:
        """Return the shadow of the ball in which the discrepancy is at most `size`."""
        return self.radius(size) * self.unit_shadow(s)

    def screen(self, problem: Problem, alpha: float, cutoff_rule: str) -> Verdicts:
        """Put sample variances in the index, unless true ones are given."""
        require_alpha(self.name, alpha)
        problem.require_noise(self.name)
        index, kept = self.index(problem.x[None], problem.s)[0], None
        if cutoff_rule == "tightest":
            kept, levels = self.tightest_levels(index, problem.s, alpha)
        else:
            levels = self.uniform_levels(index, problem.df)
        levels = np.where(index > 0, levels, 1.0)
        if kept is None:
            known = problem.known
            kept = self.select_known(problem, alpha, cutoff_rule) if known else levels >= alpha
        return Verdicts(kept, levels)

    def tightest_levels(self, index: Floats, s: Floats, alpha: float) -> tuple[Mask | None, Floats]:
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

    def inverted_uniform(self, index: Floats, k: int) -> Floats:
        """Return `uniform_levels` for known variances, read off the cutoffs."""
        cutoffs = [self.uniform(k, alpha) for alpha in inversion.ALPHAS.tolist()]
        return inversion.invert(np.array(cutoffs), inversion.ALPHAS, index)

    def plugs_in(self, cutoff_rule: str) -> bool:
        """Tell whether it would treat estimated variances as true: tightest cutoffs do."""
        return self.has_cutoff_rule and cutoff_rule == "tightest"

    def quiet_best(self, n: Ints, alpha: float, cutoff_rule: str) -> float | None:
        """Return how often tightest cutoffs keep a very quiet best system, with S² for σ²."""
        if cutoff_rule != "tightest" or self.norm is None:
            return None
        return plugging_in.quiet_best(n, alpha, self.norm)

    def guarantee(self, alpha: float, cutoff_rule: str, known: bool) -> str:
        """State what its subset promises, which is nothing if variances are plugged in."""
        if known or not self.plugs_in(cutoff_rule):
            return super().guarantee(alpha, cutoff_rule, known)
        return (
            f"There is no guarantee of {confidence(alpha)}, because the cutoffs treat the sample "
            f"variances as the true ones. They also assume that {self.assumes(known)}."
        )


class LargestGap(Discrepancy):
    """An index that is the largest gap to a rival over its `width`. Its cutoffs are integrated."""

    def width(self, first: Floats, second: Floats) -> Floats:
        """Return what the gap between systems with these standard errors is divided by."""
        raise NotImplementedError

    def index(self, x: Floats, s: Floats, systems: Ints | slice = EVERY) -> Floats:
        """Return the largest gaps."""
        return discrepancies.largest_gap(x, s, self.width)[:, systems]

    def unit_outline(self, s: Floats, points: int) -> Floats:
        """Return its one corner."""
        return geometry.pairwise_outline(s, self.width)

    def sliced(self, selector: Selector, leads: Floats) -> Rings:
        """Return the same right angle, unless a further rival alone rules system 1 out."""
        assert selector.cutoffs is not None
        if not selector(slices.means_among(np.zeros((1, 2)), leads))[0, 0]:
            return []
        return [slices.ring_of(selector.cutoffs[0] * self.unit_outline(selector.s[:3], 1))]

    def unit_shadow(self, s: Floats) -> Floats:
        """Return a hexagon."""
        return geometry.pairwise_shadow(s, self.width)

    def is_simulated(self, k: int, cutoff_rule: str) -> bool:
        """Return False."""
        return False

    def groundwork(self, s: Floats) -> dict[Hashable, Callable[[], Floats]]:
        """Return the law at equal means, where few enough systems make a table worth keeping."""
        is_integrated = self.followed("tightest") == "tightest" and not self.rho
        if not (is_integrated and 3 < len(s) <= integrated_cutoffs.MOST_SOLVED):
            return {}
        return {(self, s.tobytes()): partial(integrated_cutoffs.pairwise_table, s, self.width)}

    def tightest(self, s: Floats, alpha: float, recall: Recall | None) -> Floats:
        """Integrate them."""
        if self.rho:
            return correlated_cutoffs.pairwise_cutoffs(s, alpha, self.width, self.rho)
        tables = [recall(name, work) for name, work in self.groundwork(s).items()] if recall else []
        return integrated_cutoffs.pairwise_cutoffs(s, alpha, self.width, *tables)

    def tightest_levels(self, index: Floats, s: Floats, alpha: float) -> tuple[Mask | None, Floats]:
        """Read them off the tabulated law."""
        return None, PairwiseLaw.of(s, self.width).levels(index)

    def quiet_best(self, n: Ints, alpha: float, cutoff_rule: str) -> float | None:
        """Return how often tightest cutoffs keep a very quiet best system, with S² for σ²."""
        is_tight = cutoff_rule == "tightest" or not self.has_cutoff_rule
        return plugging_in.quiet_best(n, alpha) if is_tight else None
