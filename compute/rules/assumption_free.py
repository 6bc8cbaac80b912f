"""Rules that work from the replications themselves, and do not assume that they are normal."""

import copy
from collections.abc import Hashable
from typing import Self

import numpy as np

from compute.rules.base import SelectionRule
from compute.rules.problem import Problem, Verdicts
from compute.support.arrays import Floats, Ints, Mask


class AssumptionFree(SelectionRule):
    """Each has a form for common random numbers, and can give a second opinion on another rule."""

    assumes_normality, is_pairable = False, True
    needs: str
    """Why a summary will not do."""

    @property
    def identity(self) -> Hashable:
        return self.name, self.assumes_independence

    @property
    def form(self) -> str:
        """Its name, and whether it is paired."""
        return self.name if self.assumes_independence else f"paired {self.name}"

    def on_pairs(self) -> Self:
        changed = copy.copy(self)
        changed.assumes_independence = False
        return changed

    def levels(self, problem: Problem) -> Floats:
        """Return the α at which each system is screened out."""
        raise NotImplementedError

    def screen(self, problem: Problem, alpha: float, cutoff_rule: str) -> Verdicts:
        problem.require_replications(self.name, self.needs)
        levels = problem.fact(self.form, lambda: self.levels(problem))
        return Verdicts(levels > alpha, levels)

    def unfit_to_check(self, problem: Problem, alpha: float) -> str:
        """Return why it gives no second opinion on these data, as a clause, if it does not."""
        return "the file is too large" if self.is_slow(problem) else ""

    def is_slow(self, problem: Problem) -> bool:
        """Tell whether it would take too long to be run unasked."""
        raise NotImplementedError

    def keeps(self, problem: Problem, alpha: float, systems: Ints) -> Mask:
        """Return its verdicts on some systems."""
        return np.asarray(self.screen(problem, alpha, "").kept[systems])

    def assumes(self, known: bool) -> str:
        who = "the systems and their" if self.assumes_independence else "the"
        return f"{who} replications are independent"
