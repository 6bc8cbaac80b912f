"""Which rule did best in an experiment, as far as simulation error lets one tell."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from scipy.special import ndtri

from compute.experiment.replay import Design
from compute.experiment.results import Experiment, MethodResult
from compute.numerics.known.simulated_cutoffs import coverage_tolerance
from compute.rules.base import MeansRule
from compute.subsets import inclusion_floor
from compute.support import laws
from compute.support.arrays import Floats
from compute.support.intervals import Z95

# Many rules, systems and problems are looked at together, so a broken promise needs this many
# standard errors.
STANDARD_ERRORS = 4.0


@dataclass(frozen=True)
class Standing:
    """One rule's result."""

    size: float
    margin: float
    """Of the mean size, at 95%: from the runs, and from cutoffs that are simulated too."""
    cutoff_margin: float
    """The part of that which is due to simulated cutoffs, and which pairing does not cancel."""
    best_kept: float
    """The share of runs that kept the best system: of those tied for best, the worst treated."""
    is_valid: bool
    """Whether it is proved to keep the promise for all true means."""
    falls_short: bool
    """Whether it plainly kept a best system less often than 1 − α here."""


@dataclass(frozen=True)
class Standings:
    """Every rule's result on one problem, beside the floor."""

    floor: Floats
    rules: dict[str, Standing]
    is_tied: bool
    """Whether several systems are best."""
    results: Experiment

    @classmethod
    def of(
        cls,
        design: Design,
        alpha: float,
        cutoff_rule: str,
        rules: Mapping[str, MeansRule],
        results: Experiment,
    ) -> "Standings":
        """Rank results, whose `rules` go by the same names."""
        found = {
            name: _standing(design, alpha, cutoff_rule, rules[name].under(design.rho), result)
            for name, result in results.items()
        }
        return cls(
            inclusion_floor(*design.systems, alpha, design.rho),
            found,
            (design.centred == 0).sum() > 1,
            results,
        )

    @property
    def least_size(self) -> float:
        """The floor on the mean subset size."""
        return float(self.floor.sum())

    @property
    def at_floor(self) -> tuple[str, ...]:
        """The contenders whose mean size is the floor, as far as simulation error lets one tell."""
        each = {name: self.rules[name] for name in self.contenders}
        return tuple(name for name, one in each.items() if one.size - self.least_size <= one.margin)

    @property
    def decimals(self) -> int:
        """How many decimals part a winner from a loser, and keep a size level with the floor."""
        beaten = [self.rules[name].size for name in {*self.contenders} - {*self.winners}]
        for places in (2,) if self.at_floor else (1, 2):
            if not beaten or round(min(beaten), places) > round(self.winning_size, places):
                return places
        return 3

    @property
    def contenders(self) -> tuple[str, ...]:
        """The rules that keep the promise."""
        return tuple(
            name for name, one in self.rules.items() if one.is_valid and not one.falls_short
        )

    @property
    def winners(self) -> tuple[str, ...]:
        """The contenders that keep the fewest, with those that cannot be told from them."""
        best = min(self.contenders, key=lambda name: self.rules[name].size, default="")
        return tuple(name for name in self.contenders if self._tie(name, best))

    def _tie(self, first: str, second: str) -> bool:
        gap, margin = self.results.difference(first, second)
        cutoffs = (self.rules[name].cutoff_margin for name in (first, second))
        return abs(gap) <= math.hypot(margin, *cutoffs)

    @property
    def winning_size(self) -> float:
        """The least mean size among the contenders."""
        return min(self.rules[name].size for name in self.contenders)


def _standing(
    design: Design, alpha: float, cutoff_rule: str, rule: MeansRule, result: MethodResult
) -> Standing:
    k, is_best = len(result.inclusion), design.centred == 0
    # Sobol's points do at least twice as well as the tolerance, which is for independent ones.
    coverage_error = coverage_tolerance(k, alpha) / 2 if rule.is_simulated(k, cutoff_rule) else 0.0
    # An error in a cutoff moves each system's chance as a shift on the probit scale would.
    sensitivity = laws.pdf(ndtri(result.inclusion), None).sum() / laws.pdf(ndtri(alpha), None)
    spread = math.hypot(math.sqrt(alpha * (1 - alpha) / result.replications), 2 * coverage_error)
    # The added runs allow for a count's skew when α is small.
    slack = STANDARD_ERRORS * spread + STANDARD_ERRORS / result.replications
    cutoff_margin = Z95 * coverage_error * float(sensitivity)
    return Standing(
        result.mean_size,
        math.hypot(result.mean_size_margin, cutoff_margin),
        cutoff_margin,
        float(result.inclusion[is_best].min()),
        rule.terms.holds_under(design.rho),
        bool(result.inclusion[is_best].min() < 1 - alpha - slack),
    )
