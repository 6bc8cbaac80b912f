"""A screening's result, and how it is put into words, a table and a report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from compute.data.model.compared import Compared
from compute.data.model.errors import Doubt
from compute.reporting import command
from compute.reporting.command import Origin
from compute.reporting.overview import IN_DOUBT, KEPT, OUT
from compute.reporting.report import Estimates, Report, Reported
from compute.reporting.text import drop_text, row_formats
from compute.support.arrays import Floats, Ints, Mask
from compute.support.phrases import listing
from compute.support.tabular import Tabular

SETTLE_FIRST = "First settle the warnings about the data, which may change the answer."


@dataclass(frozen=True)
class Screening(Tabular, Reported):
    """The systems kept and dropped, with the evidence. Every array has one entry per system.

    Attributes
    ----------
    method, alpha, minimize, rule, paired
        As asked for.
    names : tuple of str
        In the order of the data.
    n, mean, variance : ndarray
        The variance is S², even where known variances were used in its place.
    sd : ndarray
        S, which keeps its digits where values are so small that S² is 0.
    kept : ndarray of bool
        The verdicts.
    drop_alpha : ndarray
        A system is dropped once α exceeds this. Infinite if it is kept at every α up to 0.5.
    low, high : ndarray
        Each mean's own 1 − α interval. These are not simultaneous, and do not decide the verdict.
    mcb_low, mcb_high : ndarray or None
        Under ``mcb``, Hsu's simultaneous intervals for each mean minus the best of the others.
    guarantee : str
        What the subset promises, and what that assumes.
    warnings : tuple of str
        Doubts about the reading, and assumptions that look wrong, each with what to do.
    doubted : tuple of str
        The systems screened out that a check without the normal assumption would keep.
    notes : tuple of str
        What was noticed in reading the data, and why they were not checked, if they were not.
    account : str
        One line on how the data were read.
    compared : Compared
        The sentence on what was compared. `str` gives it as plain text.
    doubts : tuple
        The warnings that are about the reading, each with its `message` and `fixes`.
    """

    method: str
    alpha: float
    minimize: bool
    rule: str
    names: tuple[str, ...]
    n: Ints
    mean: Floats
    variance: Floats
    kept: Mask
    drop_alpha: Floats
    low: Floats
    high: Floats
    mcb_low: Floats | None
    mcb_high: Floats | None
    guarantee: str
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    account: str = ""
    sd: Floats = field(default_factory=lambda: np.empty(0))
    paired: bool = False
    doubted: tuple[str, ...] = ()
    checked_by: str = ""
    """The method that would keep those."""
    dots: Mapping[int, Floats] = field(default_factory=dict, repr=False)
    """Some replications of the best systems, by position."""
    options: Mapping[str, Any] = field(default_factory=dict, repr=False)
    """The flags of `subsetlab select` that give this answer, other than those for reading."""
    origin: Origin = field(default_factory=Origin, repr=False)
    compared: Compared = field(default_factory=Compared)
    doubts: tuple[Doubt, ...] = ()

    @property
    def subset(self) -> tuple[str, ...]:
        """The names of the systems kept."""
        return tuple(self.names[at] for at in np.flatnonzero(self.kept))

    @property
    def sentence(self) -> str:
        """Which systems are kept, best first, and in which direction."""
        order = self.evidence.best_first(self.minimize)
        subset, k = [self.names[at] for at in order[self.kept[order]]], len(self.names)
        count = f"{len(subset):,} of {k:,}"
        if len(subset) == k:
            count = "both" if k == 2 else f"all {k:,}"
        direction = "smaller" if self.minimize else "larger"
        return f"Keep {count} systems ({direction} is better): {listing(subset)}."

    @property
    def verdicts(self) -> list[str]:
        """A word on each system."""
        return [
            KEPT if kept else IN_DOUBT if name in self.doubted else OUT
            for name, kept in zip(self.names, self.kept.tolist(), strict=True)
        ]

    @property
    def is_settled(self) -> bool:
        """Whether one system is left, and nothing doubts it."""
        return self.kept.sum() == 1 and not (self.doubted or self.doubts)

    @property
    def needs_plan(self) -> bool:
        """Whether it takes more replications to pick one, however the data are to be read."""
        return bool(self.kept.sum() > 1 or self.doubted)

    @property
    def next_step(self) -> str:
        """What to do now."""
        if self.is_settled:
            return f"Pick {self.subset[0]}: it is the only system left, so no more runs are needed."
        if not self.needs_plan:
            return f"{SETTLE_FIRST} As the data were read, only {self.subset[0]} is left."
        return (
            f"{SETTLE_FIRST} "
            * bool(self.doubts)
            + "To pick one system, decide the smallest difference in means that matters to you. "
            "That sets how many more replications of which systems it takes."
        )

    @property
    def evidence(self) -> Estimates:
        """What a picture of it shows."""
        return Estimates(self.names, self.n, self.mean, self.low, self.high, self.dots)

    def plan_command(
        self, delta: float | str = "DIFFERENCE", file: str | Sequence[str] | None = None
    ) -> str:
        """Return the command that says how many more replications it takes to pick one system."""
        options = {"delta": delta, "alpha": self.alpha, "minimize": self.minimize or None}
        return command.line("plan", file or self.origin.file, options, self.origin.reading)

    def contents(self) -> Report:
        """Return what its report says."""
        specs = row_formats(self.mean, self.sd, self.n)
        method = f"{self.method}{', paired' * self.paired}"
        ask = f" This works it out: {self.plan_command()}" * self.needs_plan
        return Report(
            f"SubsetLab on {self.origin.title}: method {method}, error rate {self.alpha:g}",
            self.sentence,
            self.guarantee,
            self.warnings,
            self.next_step + ask,
            self.alpha,
            self.minimize,
            self.evidence,
            self.kept,
            frozenset(self.doubted),
            {
                "Replications": [f"{n:,}" for n in self.n.tolist()],
                "Mean": list(map(format, self.mean.tolist(), specs)),
                "Standard deviation": list(map(format, self.sd.tolist(), specs)),
                "Verdict": self.verdicts,
                "Out at an error rate above": list(map(drop_text, self.drop_alpha.tolist())),
            },
            "The error rate is the accepted risk of losing the best system. “Never” means that a "
            "system is kept at any rate up to 0.5.",
            [f"{self.account[:1].upper()}{self.account[1:]}", *self.notes],
            command.line("select", self.origin.file, self.options, self.origin.reading),
            self.compared,
        )

    def _sentences(self) -> Sequence[str]:
        return *filter(None, [str(self.compared)]), self.sentence, self.guarantee, *self.warnings

    def _columns(self) -> dict[str, Any]:
        titles = ["n", "mean", "variance", "low", "high", "kept", "drop_alpha"]
        titles += ["mcb_low", "mcb_high"] * (self.mcb_low is not None)
        return {"name": self.names, **{title: getattr(self, title) for title in titles}}
