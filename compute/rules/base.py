"""What every selection rule has to say about itself, and the answers that most of them give."""

from __future__ import annotations

import copy
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from compute.numerics.known import slices
from compute.numerics.known.slices import Rings
from compute.support import validate
from compute.support.arrays import Floats, Ints, Mask
from compute.support.memory import Recall
from compute.support.phrases import confidence

if TYPE_CHECKING:
    from compute.rules.discrepancy import Discrepancy
    from compute.rules.problem import Problem, Verdicts


@dataclass(frozen=True)
class Refusal:
    """Why a rule does not apply."""

    reason: str
    """A clause in plain words, to follow "It is left out:"."""
    error: str
    """The same for a programmer, with the fix."""


@dataclass(frozen=True)
class Shortcut:
    """Scores that are quicker than the exact ones, and settle most verdicts at any α."""

    estimate: Callable[[Floats, Floats], Floats]
    close_calls: Callable[[Floats, Selector], Mask]
    """Returns the rows that the estimates do not settle."""


class SelectionRule:
    """A way to turn replications into a subset. Rules are immutable, and can key a cache."""

    name: str
    """What callers ask for, and what results are listed under."""
    title: str
    """What a reader sees, in plain text."""
    has_guarantee = True
    """Whether it promises to keep the best system, whatever the true means."""
    has_cutoff_rule = False
    """Whether the choice between tightest and uniform cutoffs matters to it."""
    assumes_independence = True
    assumes_normality = True
    is_pairable = False
    """Whether `on_pairs` gives another form of it."""
    caveat = ""
    """What to add to its guarantee when variances are estimated."""
    for_short_samples = "esttb"
    """The rule to recommend in its place when there are very few replications."""

    @property
    def identity(self) -> Hashable:
        """All that its results depend on."""
        return self.name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SelectionRule) and self.identity == other.identity

    def __hash__(self) -> int:
        return hash(self.identity)

    def __repr__(self) -> str:
        return f"<selection rule {self.identity!r}>"

    def screen(self, problem: Problem, alpha: float, cutoff_rule: str) -> Verdicts:
        """Return its verdicts, or raise ValueError with the reason that it does not apply."""
        raise NotImplementedError

    def on_pairs(self) -> SelectionRule:
        """Return it for replications on common random numbers."""
        raise ValueError(
            f"{self.name} has no paired form. For common random numbers use the method paired, or "
            "resampled or binary together with paired."
        )

    def assumes(self, known: bool) -> str:
        """Return what its guarantee rests on, as a clause to follow "if"."""
        variances = ", and the variances taken as known are the true ones" if known else ""
        return f"the systems are independent and their outputs normal{variances}"

    def guarantee(self, alpha: float, cutoff_rule: str, known: bool) -> str:
        """State what its subset of some replications promises."""
        promise = (
            f"The best system is kept with probability at least {confidence(alpha)}, "
            f"if {self.assumes(known)}."
        )
        return f"{promise} {self.caveat}" if self.caveat and not known else promise

    def plugs_in(self, cutoff_rule: str) -> bool:
        """Tell whether it would treat estimated variances as the true ones."""
        return False

    def quiet_best(self, n: Ints, alpha: float, cutoff_rule: str) -> float | None:
        """Return how often it keeps a very quiet best system with S² for σ², if that is known."""
        return None

    def doubts(self, problem: Problem) -> list[str]:
        """Return a warning for each assumption of its own that the data put in doubt."""
        return []


class MeansRule(SelectionRule):
    """A rule that also works from sample means alone, when their variances are known.

    Its functions take means `x` of shape (rows, k) and standard errors `s` of shape (k,).
    """

    rho = 0.0
    """The correlation between sample means that it allows for."""
    ignores_correlation = False
    stand_in = "dp"
    """The rule that a picture shows in its place where it does not apply."""
    is_monotone = True
    """Whether a system that is kept stays so when its mean rises."""
    is_quick = True
    """Whether its region takes only a millisecond or two."""

    @property
    def identity(self) -> Hashable:
        """All that its results depend on."""
        return self.name, self.rho

    @property
    def measure(self) -> Discrepancy | None:
        """The discrepancy whose index it judges by, if it has one."""
        return None

    def under(self, rho: float) -> Self:
        """Return it for sample means with correlation ρ."""
        if rho == self.rho or self.ignores_correlation:
            return self
        changed = copy.copy(self)
        changed.rho = rho
        return changed

    def reordered(self, order: Ints) -> Self:
        """Return it for the same systems, listed in another `order`."""
        return self

    def refusal(self, variances: Floats, cutoff_rule: str) -> Refusal | None:
        """Return why it does not apply to these systems, if it does not."""
        return None

    def is_valid_under(self, rho: float) -> bool:
        """Tell whether its guarantee holds for sample means with correlation ρ."""
        return self.has_guarantee

    def is_simulated(self, k: int, cutoff_rule: str) -> bool:
        """Tell whether its cutoffs come from simulation rather than from integration."""
        return False

    def check(self, variances: Floats, cutoff_rule: str) -> None:
        """Raise ValueError for an unknown cutoff rule, or systems to which it does not apply."""
        if refusal := self.refusal(variances, validate.cutoff_rule(cutoff_rule)):
            raise ValueError(refusal.error)

    def calibrate(
        self, variances: Floats, alpha: float, cutoff_rule: str, recall: Recall | None = None
    ) -> Selector:
        """Work out its cutoffs. `recall` keeps the part of that work which α does not change."""
        self.check(variances, cutoff_rule)
        s, alpha = np.sqrt(variances), validate.alpha(alpha)
        return Selector(self, s, alpha, self.cutoffs(s / s.max(), alpha, cutoff_rule, recall))

    def cutoffs(
        self, s: Floats, alpha: float, cutoff_rule: str, recall: Recall | None = None
    ) -> Floats | None:
        """Return every system's cutoff, if those can be set before the data are seen."""
        return None

    def groundwork(self, s: Floats) -> dict[Hashable, Callable[[], Floats]]:
        """Return the work that `cutoffs` recalls at any α, by the name that it recalls."""
        return {}

    def scores(self, x: Floats, s: Floats) -> Floats:
        """Return what it judges by at every α."""
        raise NotImplementedError

    @property
    def scores_name(self) -> Hashable:
        """A name that rules with the same `scores` share."""
        return self.identity

    def shortcut(self, k: int, hasty: bool) -> Shortcut | None:
        """Return a quicker way to its scores. In `hasty` work a smaller saving is worth it."""
        return None

    def from_scores(self, scores: Floats, selector: Selector) -> tuple[Mask, Mask]:
        """Return each row's subset, and the rows on which `keep` might differ."""
        raise NotImplementedError

    def keep(self, x: Floats, selector: Selector) -> Mask:
        """Return each row's subset."""
        return self.from_scores(self.scores(x, selector.s), selector)[0]

    def evidence(self, x: Floats, selector: Selector) -> tuple[Floats, Floats | None, Mask]:
        """Return each system's number to show, what that is held against, and its verdict."""
        scores = self.scores(x, selector.s)
        limits = None if selector.cutoffs is None else np.broadcast_to(selector.cutoffs, x.shape)
        return scores, limits, self.from_scores(scores, selector)[0]

    def first_cutoff(self, s: Floats, alpha: float, cutoff_rule: str) -> float | None:
        """Return system 1's cutoff for k = 3, if it has one."""
        return None

    def outline(self, s: Floats, alpha: float, cutoff: float | None, points: int) -> Floats:
        """Return system 1's outline for k = 3, with so many `points` to each curved piece."""
        raise NotImplementedError

    def sliced(self, selector: Selector, leads: Floats) -> Rings:
        """Return system 1's region among further rivals, whom it `leads` by fixed amounts.

        This asks only for verdicts, so it serves any rule. A continuous margin is quicker.
        """

        def margin(points: Floats) -> Floats:
            return np.where(selector(slices.means_among(points, leads))[:, 0], 1.0, -1.0)

        return slices.traced(margin, selector.s, self.rho)

    def select_known(self, problem: Problem, alpha: float, cutoff_rule: str) -> Mask:
        """Return the verdicts of `compute.select`, which takes the standard errors as known."""
        return self.calibrate(problem.s**2, alpha, cutoff_rule)(problem.x[None])[0]


@dataclass(frozen=True)
class Selector:
    """A rule with its cutoffs worked out, ready for any number of samples."""

    rule: MeansRule
    s: Floats
    alpha: float
    cutoffs: Floats | None

    def __call__(self, x: Floats) -> Mask:
        """Return the subset of each row of `x`."""
        return self.rule.keep(x, self)


# What callers may give as `method`.
Method = str | MeansRule
