"""Where deciding in rounds has got to, and how that is put into words, a table and a report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from compute.data.model.compared import Compared
from compute.data.model.errors import Doubt
from compute.procedures.looks.requirements import FAILS, UNDECIDED
from compute.reporting import command
from compute.reporting.command import Origin
from compute.reporting.report import Estimates, Report, Reported
from compute.reporting.text import row_formats
from compute.screening.appraisal import Appraisal, span
from compute.screening.result import SETTLE_FIRST
from compute.support.arrays import Floats, Ints, Mask
from compute.support.phrases import listing, named
from compute.support.tabular import Tabular


@dataclass(frozen=True)
class RoundsResult(Tabular, Reported):
    """The pick, or what to run for the next round. Every array has one entry per system.

    Attributes
    ----------
    pick : str or None
        None until there is one.
    names : tuple of str
        In the order of the data.
    n, used, more : ndarray
        The replications in hand, those that the verdict rests on, and those to run now.
    mean : ndarray
        Of those `used`, or of all before the first round.
    kept : ndarray of bool
        The systems not retired. They hold the best, and always the baseline.
    contending : ndarray of bool
        The same, less a baseline that cannot be the pick.
    rounds, first : int
        The rounds taken so far, and the size of the first.
    leader, shortfall
        The system to take if one stopped now, and how far it can be behind the best. Both are
        None while no system is known to meet the requirements.
    remaining : int or None
        Roughly how many replications are left in all, `more` included, if the means stay as they
        are. Early on it tends to be low. None if no end is in sight.
    appraisal : Appraisal
        Each system against the requirements and the baseline.
    delta, alpha, minimize, paired
        As asked for.
    guarantee, warnings, doubted, notes, account, compared, doubts
        As in `screen`'s result, but those `doubted` stay in the running.
    """

    pick: str | None
    names: tuple[str, ...]
    n: Ints
    used: Ints
    more: Ints
    mean: Floats
    kept: Mask
    contending: Mask
    rounds: int
    first: int
    leader: str | None
    shortfall: float | None
    remaining: int | None
    appraisal: Appraisal
    delta: float
    alpha: float
    minimize: bool
    paired: bool
    guarantee: str
    warnings: tuple[str, ...]
    doubted: tuple[str, ...]
    notes: tuple[str, ...]
    account: str
    compared: Compared
    doubts: tuple[Doubt, ...]
    measure: str | None = field(repr=False)
    """The objective's name, if the data give it."""
    where_to_add: str = field(repr=False)
    """Empty if further runs may come as another file."""
    evidence: Estimates = field(repr=False)
    origin: Origin = field(repr=False)

    @property
    def subset(self) -> tuple[str, ...]:
        """The names of the systems kept."""
        return tuple(self.names[at] for at in np.flatnonzero(self.kept))

    @property
    def sentence(self) -> str:
        """The pick and what it gains, or who is still in the running."""
        direction = self.appraisal.aim(self.minimize)
        if self.pick is not None:
            about = self.appraisal.about(self.names.index(self.pick), self.measure, self.minimize)
            verb = "As the data were read, the choice is" if self.doubts else "Pick"
            is_plain = self.appraisal.baseline not in (None, self.pick)
            return f"{verb} {self.pick}{f' {direction}' * (not is_plain)}.{about}"
        if not self.contending.any():
            return self.appraisal.none_meets
        if not self.rounds:
            return f"The first round needs {self.first:,} replications of every system."
        order = self.evidence.best_first(self.minimize)
        left = [self.names[at] for at in order[self.contending[order]]]
        return (
            f"After round {self.rounds}, {len(left):,} of {len(self.names):,} systems "
            f"{'are' if left[1:] else 'is'} in the running {direction}: {listing(left)}."
        )

    @property
    def _is_under_way(self) -> bool:
        return self.pick is None and bool(self.rounds) and bool(self.contending.any())

    @property
    def if_stopped(self) -> str:
        """What holds if one stops now."""
        if not self._is_under_way:
            return ""
        if self.leader is None or self.shortfall is None:
            return "No system is yet known to meet the requirements."
        behind = span(0, self.shortfall).rpartition(" ")[2]
        said = f"If you stop now, {self.leader} is at most {behind} behind the best"
        return said + (", but only if the outputs are normal." if self.doubted else ".")

    @property
    def undecided(self) -> str:
        """Which systems may or may not meet the requirements."""
        which = self.contending & (self.appraisal.status == UNDECIDED)
        if not (self._is_under_way and which.any()):
            return ""
        return (
            f"The requirements are undecided for {named(self.names, which)}. One that sits on a "
            "target can stay so for ever, so set a budget."
        )

    @property
    def outlook(self) -> str:
        """What holds if the user stops now, and which requirements are undecided."""
        return f"{self.if_stopped} {self.undecided}".strip()

    @property
    def runs(self) -> str:
        """How many more replications of which systems are needed, in words."""
        total, due = int(self.more.sum()), self.more > 0
        count = f"{total:,} more replication{'s' * (total > 1)}"
        who = (
            listing(np.array(self.names)[due].tolist())
            if due.sum() <= 4
            else f"{due.sum():,} systems"
        )
        each = " each" * int(due.sum() > 1)
        return f"{count}, to bring {who} to {(self.n + self.more)[due][0]:,}{each}"

    @property
    def next_step(self) -> str:
        """What to do now."""
        first = f"{SETTLE_FIRST} " * bool(self.doubts)
        if self.pick is not None:
            return first.strip() or "No more runs are needed."
        if not self.more.any():
            return f"{first}Ease a requirement, or try other systems."
        shared = ", on common random numbers that are new" * self.paired
        after = ""
        if self.remaining is None and self.rounds:
            after = " No end is in sight at these means."
        elif self.remaining and self.remaining > self.more.sum():
            after = f" Roughly {float(f'{self.remaining:.2g}'):,.0f} remain in all."
        elif self.remaining:
            after = " That may be the last round."
        return f"{first}Run {self.runs}{shared}.{after}"

    @property
    def how_to_add(self) -> str:
        """Where the runs that it asks for go, as the start of a sentence."""
        return self.where_to_add or "Add them as rows, numbered on, or name a file of them alone"

    @property
    def verdicts(self) -> list[str]:
        """A word on each system."""
        words = np.where(self.contending, "in the running", "retired").astype(object)
        words[~self.contending & (self.appraisal.status == FAILS)] = "fails"
        words[self.kept & ~self.contending] = "baseline"
        if self.pick is not None:
            words[self.contending] = "not picked"
            words[self.names.index(self.pick)] = "picked"
        return words.tolist()

    @property
    def order(self) -> Ints:
        """The systems' positions: those kept first, and from the best mean down."""
        order = self.evidence.best_first(self.minimize)
        return order[np.lexsort((~self.kept[order], ~self.shown_as_kept[order]))]

    @property
    def options(self) -> Mapping[str, Any]:
        """The flags of `subsetlab decide` that give this answer, other than those for reading."""
        asked = {"delta": self.delta, "first": self.first, "alpha": self.alpha}
        flags = {"paired": self.paired or None, "minimize": self.minimize or None}
        return asked | flags | self.appraisal.options

    def command(self, file: str | Sequence[str] | None = None) -> str:
        """Return the command that gives this answer, and the next once its rows are added."""
        return command.line("decide", file or self.origin.file, self.options, self.origin.reading)

    def cells(self) -> dict[str, list[str]]:
        """Return the columns of a reader's table, after the names."""
        specs = row_formats(self.mean, (self.evidence.high - self.mean) / 2, np.ones(len(self.n)))
        return {
            "Has": [f"{n:,}" for n in self.n.tolist()],
            "Mean": list(map(format, self.mean.tolist(), specs)),
            **(self.appraisal.cells() if self.rounds else {}),
            "Verdict": self.verdicts,
            **({"More": [f"{n:,}" for n in self.more.tolist()]} if self.more.any() else {}),
        }

    def in_brief(self) -> tuple[dict[str, list[str]], list[str]]:
        """Return the columns of a narrow table, and a word on each system."""
        whole = self.cells()
        titles = ["Has", "More", "Mean"]
        cells = {title: whole[title] for title in titles if title in whole}
        cells |= self.appraisal.cells(is_brief=True) if self.rounds else {}
        if self.pick is not None:
            return cells, self.verdicts
        return cells, self.appraisal.with_status(self.verdicts, self.contending)

    def contents(self) -> Report:
        """Return what its report says."""
        again = f" {self.how_to_add}, and run the command below again."
        return Report(
            f"SubsetLab decision on {self.origin.title}: a difference of {self.delta:g} matters, "
            f"error rate {self.alpha:g}",
            self.sentence,
            f"{self.guarantee} {self.outlook}".strip(),
            self.warnings,
            self.next_step + again * bool(self.more.any()),
            self.alpha,
            self.minimize,
            self.evidence,
            self.shown_as_kept,
            frozenset(),
            self.cells(),
            "Each round doubles the replications of the systems left. A mean is of the first "
            "replications that the system’s last round used.",
            [f"{self.account[:1].upper()}{self.account[1:]}", *self.notes],
            self.command(),
            self.compared,
        )

    @property
    def shown_as_kept(self) -> Mask:
        """The pick or, until there is one, the systems in the running."""
        return self.contending if self.pick is None else np.equal(self.names, self.pick)

    def _sentences(self) -> Sequence[str]:
        said = str(self.compared), self.sentence, self.guarantee, self.outlook, *self.warnings
        return [*filter(None, said), self.next_step]

    def records(self) -> dict[str, Any]:
        """Return the columns of its table in full precision, after the names."""
        own = {title: getattr(self, title) for title in ("n", "used", "mean", "kept", "more")}
        return own | {"verdict": self.verdicts} | (self.appraisal.columns() if self.rounds else {})

    def _columns(self) -> dict[str, Any]:
        return {"name": self.names, **self.records()}
