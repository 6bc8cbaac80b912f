"""A plan's result, and how it is put into words, a table and a report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from compute.data.model.compared import Compared
from compute.data.model.errors import Doubt
from compute.reporting import command
from compute.reporting.command import Origin
from compute.reporting.report import Estimates, Report, Reported
from compute.reporting.text import row_formats
from compute.screening.result import SETTLE_FIRST
from compute.support.arrays import Floats, Ints, Mask
from compute.support.phrases import listing
from compute.support.tabular import Tabular


@dataclass(frozen=True)
class Decision(Tabular, Reported):
    """What is still to be run or, once nothing is, the answer. Arrays have one entry per system.

    Attributes
    ----------
    names : tuple of str
        In the order of the data.
    n, mean : ndarray
        Of all replications so far, a second stage's included.
    total, more : ndarray
        The replications needed in all, and those still missing; none more once screened out.
    contending : ndarray of bool
        The systems that the first stage has not screened out.
    subset : tuple of str or None
        The one system picked, or the at most `keep` kept. None while any `more` is needed.
    guarantee, warnings, doubted, notes, account, compared, doubts
        As in `screen`'s result.
    """

    keep: int
    delta: float
    alpha: float
    minimize: bool
    names: tuple[str, ...]
    n: Ints
    mean: Floats
    total: Ints
    more: Ints
    contending: Mask
    subset: tuple[str, ...] | None
    guarantee: str
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    account: str = ""
    doubted: tuple[str, ...] = ()
    evidence: Estimates | None = field(default=None, repr=False)
    origin: Origin = field(default_factory=Origin, repr=False)
    options: Mapping[str, Any] = field(default_factory=dict, repr=False)
    """The flags of `subsetlab plan` that give this answer, other than those for reading."""
    compared: Compared = field(default_factory=Compared)
    doubts: tuple[Doubt, ...] = ()

    @property
    def kept(self) -> Mask:
        """The systems in the subset or, until there is one, those still contending."""
        return self.contending if self.subset is None else np.isin(self.names, self.subset)

    @property
    def sentence(self) -> str:
        """The answer, or what is missing for one."""
        direction = f"({'smaller' if self.minimize else 'larger'} is better)"
        if self.subset is not None and self.doubts:
            return f"As the data were read, the choice is {listing(self.subset)} {direction}."
        if self.subset is not None:
            return f"{'Pick' if self.keep == 1 else 'Keep'} {listing(self.subset)} {direction}."
        aim = "pick one system" if self.keep == 1 else f"keep at most {self.keep:,}"
        return f"To {aim} {direction}, run {self.runs}."

    @property
    def runs(self) -> str:
        """How many more replications of which systems are needed, in words."""
        each = [f"{self.more[at]:,} of {self.names[at]}" for at in np.flatnonzero(self.more)]
        total = sum(self.more.tolist())
        count = f"{total:,} more replication{'s' * (total > 1)}"
        # The table has them all, and a long list would bury the total.
        shares = f": {listing(each)}" if len(each) <= 4 else f" over {len(each):,} systems"
        return count + shares

    @property
    def verdicts(self) -> list[str]:
        """A word on each system."""
        word = "contending" if self.subset is None else "picked" if self.keep == 1 else "kept"
        return [word if kept else "out" for kept in self.kept.tolist()]

    @property
    def next_step(self) -> str:
        """What to do now."""
        if self.doubted:
            return (
                f"This plan leaves out {listing(self.doubted)}, which may yet be best. Run more of "
                "every system that is left or in doubt, and screen them all again."
            )
        if self.subset is not None:
            return SETTLE_FIRST if self.doubts else "No more runs are needed."
        first = f"{SETTLE_FIRST} " * bool(self.doubts)
        return f"{first}Run those, and add them as another file, to get the answer."

    def contents(self) -> Report:
        """Return what its report says."""
        assert self.evidence
        specs = row_formats(self.mean, (self.evidence.high - self.mean) / 2, np.ones(len(self.n)))
        return Report(
            f"SubsetLab plan for {self.origin.title}: a difference of {self.delta:g} matters, "
            f"error rate {self.alpha:g}",
            self.sentence,
            self.guarantee,
            self.warnings,
            self.next_step,
            self.alpha,
            self.minimize,
            self.evidence,
            self.kept,
            frozenset(self.doubted),
            {
                "Replications so far": [f"{n:,}" for n in self.n.tolist()],
                "Mean": list(map(format, self.mean.tolist(), specs)),
                "More to run": [f"{more:,}" for more in self.more.tolist()],
                "Verdict": self.verdicts,
            },
            "The error rate is the accepted risk of ending with no system that is within that "
            "difference of the best.",
            [f"{self.account[:1].upper()}{self.account[1:]}", *self.notes],
            command.line("plan", self.origin.file, self.options, self.origin.reading),
            self.compared,
        )

    def _sentences(self) -> Sequence[str]:
        return *filter(None, [str(self.compared)]), self.sentence, self.guarantee, *self.warnings

    def _columns(self) -> dict[str, Any]:
        columns = {"name": self.names, "n": self.n, "mean": self.mean, "more": self.more}
        return columns | {"kept": self.kept}
