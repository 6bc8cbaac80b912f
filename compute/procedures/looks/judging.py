"""Who is screened out at each look, whether the replications come from a simulator or a file."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from compute.data.samples import Samples
from compute.procedures.looks.cutoffs import discrepancy_of, joint_cutoffs
from compute.rules import for_data
from compute.rules.base import Method
from compute.rules.discrepancy import Discrepancy
from compute.rules.problem import Problem
from compute.support.arrays import Floats, Ints, Mask
from compute.support.phrases import confidence


def survivors(rule: Discrepancy, x: Floats, s: Floats, cutoffs: Floats, alive: Mask) -> Mask:
    """Return who stays, for rows of sample means. Those no longer `alive` threaten nobody."""
    # Below all the others, a system never has to move.
    lowest = np.where(alive, x, np.inf).min(axis=1, keepdims=True) - s.max()
    return alive & (rule.index(np.where(alive, x, lowest), s) <= cutoffs)


@dataclass(frozen=True)
class Standing:
    """Where a screening over planned looks has got to."""

    looks_done: int
    fell: Ints
    """The look, counted from 1, at which each system was screened out; 0 if it is still kept."""
    needed: int | None
    """The total that each survivor needs next; None after the last look, or if only one is left."""


@dataclass(frozen=True)
class Judge:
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
        return (
            f"The best system survives all {len(self.looks)} looks with probability at least "
            f"{confidence(self.alpha)}, if they were planned in advance, and if "
            f"{rule.wording.assumptions(self.variances is not None)}."
        )

    def _known(self, table: Floats, alive: Mask) -> Mask:
        assert self.variances is not None
        x, s = np.zeros(len(alive)), np.sqrt(self.variances / table.shape[1])
        x[alive] = table.mean(axis=1) * (-1 if self.minimize else 1)
        cutoffs = joint_cutoffs(self.variances, self.looks, self.alpha, self.method)
        return survivors(discrepancy_of(self.method), x[None], s, cutoffs, alive[None])[0, alive]

    def _estimated(self, table: Floats, alive: Mask) -> Mask:
        m, n = table.shape
        # Each comparison keeps the level that it has among all the original systems.
        level, share = self.alpha / len(self.looks), (m - 1) / (len(alive) - 1)
        level = level * share if self.is_paired else -math.expm1(share * math.log1p(-level))
        samples = Samples.of(tuple(map(str, range(m))), np.full(m, n), table.ravel(), table.T)
        rule = for_data("paired" if self.is_paired else "esttb")
        return rule.screen(Problem.of(samples, self.minimize, False), level, "uniform").kept

    def take_looks(self, data: Sequence[Floats], since: Standing | None = None) -> Standing:
        """Take every look for which all survivors have enough, on their first replications."""
        fell = since.fell.copy() if since else np.zeros(len(data), np.int64)
        done = since.looks_done if since else 0
        for total in self.looks[done:]:
            at = np.flatnonzero(alive := fell == 0)
            if len(at) == 1:
                break
            if any(len(data[system]) < total for system in at.tolist()):
                return Standing(done, fell, total)
            table, done = np.array([data[system][:total] for system in at.tolist()]), done + 1
            kept = (self._estimated if self.variances is None else self._known)(table, alive)
            fell[at[~kept]] = done
        return Standing(done, fell, None)

    def used(self, standing: Standing) -> Ints:
        """Return how many of each system's replications its verdict rests on."""
        return np.array([0, *self.looks])[
            np.where(standing.fell, standing.fell, standing.looks_done)
        ]
