"""Rules for which a summary is not enough. Each finds the α at which every system drops out."""

import copy
from abc import abstractmethod
from dataclasses import replace
from typing import Self

from compute.rules.base import SelectionRule
from compute.rules.problem import Problem, Verdicts
from compute.support.arrays import Floats, Ints, Mask

INDEPENDENT = "the systems and their replications are independent"
PAIRED = "the replications are independent"


class FromReplications(SelectionRule):
    """A rule that needs the replications. Its work is all in `levels`, which serves every α."""

    @abstractmethod
    def levels(self, problem: Problem) -> Floats:
        """Return the α at which each system is screened out."""

    def verdicts(self, levels: Floats, alpha: float) -> Verdicts:
        """Return the verdicts that go with some `levels`."""
        return Verdicts(levels > alpha, levels)

    def screen(self, problem: Problem, alpha: float, cutoff_rule: str) -> Verdicts:
        return self.verdicts(self.levels(problem), alpha)

    def keeps(self, problem: Problem, alpha: float, systems: Ints) -> Mask:
        """Return its verdicts on some systems, which may be quicker than on all."""
        return self.screen(problem, alpha, "").kept[systems]

    def is_slow(self, problem: Problem) -> bool:
        """Tell whether it would take too long to be run unasked."""
        return False

    def on_pairs(self) -> Self:
        if not (self.terms.independent and self.terms.is_pairable):
            return super().on_pairs()
        assumes = PAIRED + " and their differences normal" * (self.terms.outputs == "normal")
        changed = copy.copy(self)
        changed.terms = replace(self.terms, independent=False)
        changed.wording = replace(self.wording, assumes=assumes, assumes_if_known=assumes)
        return changed
