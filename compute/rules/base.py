"""What a selection rule must give: verdicts on replications, and perhaps on means alone."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from compute.rules.declarations import Refusal, Terms, Wording
from compute.support import validate
from compute.support.arrays import Floats, Ints, Mask
from compute.support.roots import SolverError

if TYPE_CHECKING:
    from compute.rules.discrepancy import Discrepancy
    from compute.rules.problem import Problem, Verdicts


class SelectionRule(ABC):
    """A way to turn replications into a subset. Rules are immutable, and can key a cache."""

    name: str
    """What callers ask for, and what results are listed under."""
    terms = Terms()
    wording = Wording()

    @abstractmethod
    def screen(self, problem: Problem, alpha: float, cutoff_rule: str) -> Verdicts:
        """Return its verdicts, or raise ValueError with the reason that it does not apply."""

    def on_pairs(self) -> Self:
        """Return it for replications on common random numbers."""
        if not self.terms.independent:
            return self
        raise ValueError(
            f"{self.name} has no paired form. For common random numbers use the method paired, or "
            "resampled or binary together with paired."
        )

    def doubts(self, problem: Problem) -> list[str]:
        """Return a warning for each assumption of its own that the data put in doubt."""
        return []

    @property
    def title(self) -> str:
        """What a reader sees."""
        return self.wording.title or self.name

    @property
    def identity(self) -> Hashable:
        """All that its results depend on."""
        return self.name, self.terms.independent

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SelectionRule) and self.identity == other.identity

    def __hash__(self) -> int:
        return hash(self.identity)

    def __repr__(self) -> str:
        return f"<selection rule {self.identity!r}>"


class MeansRule(SelectionRule):
    """A rule that also works from sample means alone, when their variances are known.

    Its functions take means `x` of shape (rows, k) and standard errors `s` of shape (k,).
    """

    rho = 0.0
    """The correlation between sample means that it allows for."""

    @abstractmethod
    def keep(self, x: Floats, selector: Selector) -> Mask:
        """Return each row's subset."""

    @abstractmethod
    def scores(self, x: Floats, s: Floats) -> Floats:
        """Return the number that each system is judged by, which does not depend on α."""

    def cutoffs(self, s: Floats, alpha: float, cutoff_rule: str) -> Floats | None:
        """Return every system's cutoff, if those can be set before the data are seen."""
        return None

    def is_simulated(self, k: int, cutoff_rule: str) -> bool:
        """Tell whether its cutoffs come from simulation rather than from integration."""
        return False

    def refusal(self, variances: Floats, cutoff_rule: str) -> Refusal | None:
        """Return why it does not apply to these systems, if it does not."""
        return None

    def reordered(self, order: Ints) -> Self:
        """Return it for the same systems, listed in another `order`."""
        return self

    @property
    def measure(self) -> Discrepancy | None:
        """The discrepancy whose index it judges by, if it has one."""
        return None

    @property
    def identity(self) -> Hashable:
        """All that its results depend on."""
        return self.name, self.rho

    def under(self, rho: float) -> Self:
        """Return it for sample means with correlation ρ."""
        if rho == self.rho or self.terms.ignores_correlation:
            return self
        changed = copy.copy(self)
        changed.rho = rho
        return changed

    def check(self, variances: Floats, cutoff_rule: str) -> None:
        """Raise ValueError for an unknown cutoff rule, or systems to which it does not apply."""
        if refusal := self.refusal(variances, validate.cutoff_rule(cutoff_rule)):
            raise ValueError(refusal.error)

    def calibrate(self, variances: Floats, alpha: float, cutoff_rule: str) -> Selector:
        """Work out its cutoffs."""
        self.check(variances, cutoff_rule)
        s, alpha = np.sqrt(variances), validate.alpha(alpha)
        return Selector(self, s, alpha, self.cutoffs(s / s.max(), alpha, cutoff_rule))


@dataclass(frozen=True)
class Selector:
    """A rule with its cutoffs worked out, ready for any number of samples."""

    rule: MeansRule
    s: Floats
    alpha: float
    cutoffs: Floats | None

    def __post_init__(self) -> None:
        if self.cutoffs is not None and not np.isfinite(self.cutoffs).all():
            raise SolverError(f"the cutoffs of {self.rule.name}")

    def __call__(self, x: Floats) -> Mask:
        """Return the subset of each row of `x`."""
        return self.rule.keep(x, self)


# What callers may give as `method`.
Method = str | MeansRule
