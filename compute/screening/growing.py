"""Screening a file that grows between runs, at looks that were planned in advance."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from compute.data.samples import Summary
from compute.procedures.looks.cutoffs import checked_looks, known_variances
from compute.procedures.looks.engine import Standing, firsts_of
from compute.procedures.looks.judging import Judge
from compute.rules import for_data
from compute.rules.base import SelectionRule
from compute.rules.discrepancy import Discrepancy
from compute.screening import ordered
from compute.support import validate
from compute.support.arrays import Floats, Ints
from compute.support.phrases import listing, named


@dataclass(frozen=True)
class Replay:
    """The looks that a file allows so far. Every array has one entry per system."""

    names: tuple[str, ...]
    judge: Judge
    standing: Standing
    n: Ints
    """The replications that could be used."""
    used: Ints
    mean: Floats
    """Of those `used`, or of all before the first look."""

    @property
    def subset(self) -> tuple[str, ...]:
        """The systems that have passed every look so far."""
        return tuple(self.names[at] for at in np.flatnonzero(self.standing.fell == 0))

    @property
    def more(self) -> Ints:
        """The replications that each system lacks for the next look."""
        return np.maximum((self.standing.needed or 0) - self.n, 0) * (self.standing.fell == 0)

    @property
    def sentence(self) -> str:
        """The answer so far."""
        done, looks = self.standing.looks_done, self.judge.looks
        if not done:
            return f"No system is screened out yet: the first look is at {looks[0]:,} replications."
        return (
            f"After look {done} of {len(looks)}, at {looks[done - 1]:,} replications, keep "
            f"{len(self.subset):,} of {len(self.names):,} systems "
            f"({'smaller' if self.judge.minimize else 'larger'} is better): {listing(self.subset)}."
        )

    @property
    def next_step(self) -> str:
        """What to do now."""
        if total := self.standing.needed:
            return (
                f"Go on simulating {named(self.names, self.more > 0)} to {total:,} replications in "
                f"all ({self.more.sum():,} more). Add them below the others, and run this again "
                "with the same looks."
            )
        if len(self.subset) == 1:
            return f"Only {self.subset[0]} is left, so you may stop."
        return "That was the last look. To look again would spend more than the error rate."


def replay_looks(
    samples: Summary,
    looks: Iterable[int],
    method: str | SelectionRule = "esttb",
    alpha: float = 0.05,
    *,
    minimize: bool = False,
    variances: float | list[float] | None = None,
) -> Replay:
    """Replay the looks on each system's first replications. Later ones screen nobody out."""
    rule, alpha = for_data(method), validate.alpha(alpha)
    totals = checked_looks(looks, least=2 if variances is None else 1)
    if samples.is_summary or samples.is_counts:
        raise ValueError("Looks need the replications themselves, in order, and not a summary.")
    rows = ordered.rows(samples, is_paired=rule.name == "paired", first=totals[0])
    if variances is None and rule.name in ("esttb", "paired"):
        judge = Judge(totals, alpha, minimize, rule.name == "paired")
    elif variances is not None and isinstance(rule, Discrepancy):
        known = known_variances(variances, len(rows))
        judge = Judge(totals, alpha, minimize, False, known, rule)
    else:
        raise ValueError(
            "Looks take the method esttb or paired or, with the true variances given, a "
            f"discrepancy such as dp. {rule.name} has no guarantee over several looks here."
        )
    sizes = np.array([*map(len, rows)])
    standing = judge.take_looks(sizes, firsts_of(rows))
    ordered.refuse_gap(samples, sizes, standing)
    used = judge.used(standing)
    means = [
        row[:n].mean() if n else own for row, n, own in zip(rows, used, samples.mean, strict=True)
    ]
    return Replay(samples.names, judge, standing, sizes, used, np.array(means))
