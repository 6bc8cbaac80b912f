"""Who is screened out at each look, whether the replications come from a simulator or a file."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from compute.procedures.looks.cutoffs import discrepancy_of, joint_cutoffs
from compute.procedures.looks.engine import Looks
from compute.procedures.looks.rounds import as_samples
from compute.rules import for_data
from compute.rules.base import Method
from compute.rules.discrepancy import Discrepancy
from compute.rules.problem import Problem
from compute.support.arrays import Floats, Mask
from compute.support.phrases import confidence


def survivors(rule: Discrepancy, x: Floats, s: Floats, cutoffs: Floats, alive: Mask) -> Mask:
    """Return who stays, for rows of sample means. Those no longer `alive` threaten nobody."""
    # Below all the others, a system never has to move.
    lowest = np.where(alive, x, np.inf).min(axis=1, keepdims=True) - s.max()
    return alive & (rule.index(np.where(alive, x, lowest), s) <= cutoffs)


@dataclass(frozen=True)
class Judge(Looks):
    """A plan of looks. Without `variances` it splits α over them, under ESTTB or paired tests."""

    looks: tuple[int, ...]
    alpha: float
    minimize: bool
    is_paired: bool = False
    variances: Floats | None = None
    method: Method = "dp"

    @property
    def guarantee(self) -> str:
        """What the subset promises."""
        rule = for_data("paired" if self.is_paired else "esttb")
        count = len(self.looks)
        looks, were = (f"all {count} looks", "they were") if count > 1 else ("the look", "it was")
        return (
            f"The best system survives {looks} with probability at least "
            f"{confidence(self.alpha)}, if {were} planned in advance, and if "
            f"{rule.wording.assumptions(self.variances is not None)}."
        )

    def _known(self, table: Floats, alive: Mask) -> Mask:
        assert self.variances is not None
        x, s = np.zeros(len(alive)), np.sqrt(self.variances / table.shape[1])
        x[alive] = table.mean(axis=1) * (-1 if self.minimize else 1)
        cutoffs = joint_cutoffs(self.variances, self.looks, self.alpha, self.method)
        return survivors(discrepancy_of(self.method), x[None], s, cutoffs, alive[None])[0, alive]

    def _estimated(self, table: Floats, alive: Mask) -> Mask:
        # Each comparison keeps the level that it has among all the original systems.
        level, share = self.alpha / len(self.looks), (len(table) - 1) / (len(alive) - 1)
        level = level * share if self.is_paired else -math.expm1(share * math.log1p(-level))
        rule = for_data("paired" if self.is_paired else "esttb")
        return rule.screen(
            Problem.of(as_samples(table), self.minimize, False), level, "uniform"
        ).kept

    def total(self, look: int) -> int:
        """Return the planned total."""
        return self.looks[look - 1]

    def is_over(self, alive: Mask, findings: Sequence[None]) -> bool:
        """Tell whether the last look is taken, or only one system is left."""
        return len(findings) == len(self.looks) or alive.sum() == 1

    def look(self, firsts: Floats, alive: Mask, look: int) -> tuple[Mask, None]:
        """Screen a table with a row for each system that is `alive`."""
        return (self._estimated if self.variances is None else self._known)(firsts, alive), None
