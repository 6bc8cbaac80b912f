"""A screening's result, and how it is put into words, a table and a report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from compute.data.model.compared import Compared
from compute.data.model.errors import Doubt
from compute.procedures.looks.requirements import MEETS
from compute.reporting import command
from compute.reporting.command import Origin
from compute.reporting.overview import IN_DOUBT, KEPT, OUT
from compute.reporting.report import Estimates, Report, Reported
from compute.reporting.text import drop_text, row_formats
from compute.screening.appraisal import NO_APPRAISAL, Appraisal
from compute.support.arrays import Floats, Ints, Mask
from compute.support.phrases import listing
from compute.support.tabular import Tabular

SETTLE_FIRST = "First settle the warnings about the data, which may change the answer."
NEEDS_ROWS = (
    "To pick one system under requirements, give the replications themselves, a row for each, and "
    "not a summary."
)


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
    appraisal : Appraisal
        Each system against the requirements and the baseline, if any. Under requirements,
        `drop_alpha` is rounded up to 1, 2 or 5 times a power of ten.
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
    appraisal: Appraisal = NO_APPRAISAL
    measure: str | None = field(default=None, repr=False)
    """The objective's name, if the data give it."""
    has_rows: bool = field(default=True, repr=False)
    """Whether the replications are known in order, as rounds need them."""
    is_promised: bool = field(default=True, repr=False)
    """Whether the method, with these cutoffs and variances, carries a guarantee."""

    @property
    def subset(self) -> tuple[str, ...]:
        """The names of the systems kept."""
        return tuple(self.names[at] for at in np.flatnonzero(self.kept))

    @property
    def sentence(self) -> str:
        """Which systems are kept, best first, and in which direction."""
        if not self.kept.any():
            return self.appraisal.none_meets
        order = self.evidence.best_first(self.minimize)
        subset, k = [self.names[at] for at in order[self.kept[order]]], len(self.names)
        count = f"{len(subset):,} of {k:,}"
        if len(subset) == k:
            count = "both" if k == 2 else f"all {k:,}"
        about = self.appraisal.about(int(self.kept.argmax()), self.measure, self.minimize)
        about *= len(subset) == 1
        return (
            f"Keep {count} systems {self.appraisal.aim(self.minimize)}: {listing(subset)}.{about}"
        )

    @property
    def is_paired(self) -> bool:
        """Whether the method compares the systems by their paired differences."""
        return self.paired or self.method == "paired"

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
        return bool(self.kept.any()) and not (self.needs_plan or self.doubts)

    @property
    def needs_plan(self) -> bool:
        """Whether it takes more replications to pick one, however the data are to be read."""
        is_undecided = (
            self.appraisal.requirements and (self.appraisal.status[self.kept] != MEETS).any()
        )
        return bool(self.kept.sum() > 1 or self.doubted or is_undecided)

    @property
    def asks_difference(self) -> bool:
        """Whether the next step is to name the smallest difference that matters."""
        return self.needs_plan and (self.has_rows or not self.appraisal.requirements)

    @property
    def next_step(self) -> str:
        """What to do now."""
        if self.is_settled:
            return f"Pick {self.subset[0]}: it is the only system left, so no more runs are needed."
        if not self.kept.any():
            return "Ease a requirement, or try other systems."
        if not self.needs_plan:
            return f"{SETTLE_FIRST} As the data were read, only {self.subset[0]} is left."
        if not self.asks_difference:
            return NEEDS_ROWS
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

    def next_command(self, file: str | Sequence[str] | None = None) -> str:
        """Return the command that leads to one system: in rounds, or from a summary by a plan."""
        if not self.has_rows:
            return self.plan_command(file=file)
        asked = {"delta": "DIFFERENCE", "alpha": self.alpha, "paired": self.is_paired or None}
        options = asked | {"minimize": self.minimize or None} | self.appraisal.options
        return command.line("decide", file or self.origin.file, options, self.origin.reading)

    @property
    def order(self) -> Ints:
        """The systems' positions: those kept first, and from the best mean down."""
        order = self.evidence.best_first(self.minimize)
        return order[np.argsort(~self.kept[order], kind="stable")]

    def in_brief(self) -> tuple[dict[str, list[str]], list[str]]:
        """Return the columns of a narrow table under requirements or a baseline, and a verdict."""
        means = list(map(format, self.mean.tolist(), row_formats(self.mean, self.sd, self.n)))
        cells = {"Count": [f"{n:,}" for n in self.n.tolist()], "Mean": means}
        verdicts = self.appraisal.with_status(self.verdicts, self.kept)
        return cells | self.appraisal.cells(is_brief=True), verdicts

    def contents(self) -> Report:
        """Return what its report says."""
        specs = row_formats(self.mean, self.sd, self.n)
        method = f"{self.method}{', paired' * self.paired}"
        ask = f" This works it out: {self.next_command()}" * self.asks_difference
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
                **self.appraisal.cells(),
                "Verdict": self.verdicts,
                "Out at an error rate above": list(map(drop_text, self.drop_alpha.tolist())),
            },
            "The error rate is the accepted risk of losing the best system. “Never” means that a "
            "system is kept at any rate up to 0.5.",
            [f"{self.account[:1].upper()}{self.account[1:]}", *self.notes],
            command.line(
                "select",
                self.origin.file,
                {**self.options, **self.appraisal.options},
                self.origin.reading,
            ),
            self.compared,
        )

    def _sentences(self) -> Sequence[str]:
        return *filter(None, [str(self.compared)]), self.sentence, self.guarantee, *self.warnings

    def _columns(self) -> dict[str, Any]:
        titles = ["n", "mean", "variance", "low", "high", "kept", "drop_alpha"]
        titles += ["mcb_low", "mcb_high"] * (self.mcb_low is not None)
        own = {title: getattr(self, title) for title in titles}
        return {"name": self.names, **own, **self.appraisal.columns()}
