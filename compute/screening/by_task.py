"""A screening for each of several tasks, and how they are put into words, a grid and a report."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING

from compute.data.model.compared import Compared
from compute.reporting import command, overview
from compute.reporting.command import Origin
from compute.reporting.overview import Overview, TasksReport
from compute.reporting.report import Reported
from compute.screening.result import Screening
from compute.support.phrases import confidence, listing

if TYPE_CHECKING:
    import pandas as pd


def _verdicts(answer: Screening | ValueError, systems: tuple[str, ...]) -> list[str]:
    if isinstance(answer, ValueError):
        return [overview.UNANSWERED] * len(systems)
    found = dict(zip(answer.names, answer.verdicts, strict=True))
    return [found.get(name, overview.ABSENT) for name in systems]


@dataclass(frozen=True, eq=False)
class Screenings(Mapping[str, Screening], Reported):
    """The screening of each task that has one, by the task's value as text.

    Attributes
    ----------
    by : str
        The column that names the tasks.
    answers : dict
        Every task in the data's order, with its screening or the error that stands in its place.
    systems : tuple of str
        Of all tasks together.
    compared : Compared
        The sentence on what was compared. `str` gives it as plain text.
    """

    by: str
    answers: Mapping[str, Screening | ValueError]
    systems: tuple[str, ...]
    compared: Compared
    origin: Origin = field(default_factory=Origin, repr=False)
    options: Mapping[str, object] = field(default_factory=dict, repr=False)
    """The flags of `subsetlab select` that give this answer, other than those for reading."""

    def __getitem__(self, task: str) -> Screening:
        if isinstance(answer := self.answers[str(task)], ValueError):
            raise KeyError(f"{task} has no answer. {answer}")
        return answer

    def __iter__(self) -> Iterator[str]:
        return (task for task, answer in self.answers.items() if isinstance(answer, Screening))

    def __len__(self) -> int:
        return len(self.answers) - len(self.unanswered)

    @property
    def unanswered(self) -> dict[str, str]:
        """Why each task without a screening has none."""
        return {task: str(one) for task, one in self.answers.items() if isinstance(one, ValueError)}

    @property
    def _first(self) -> Screening:
        return next(iter(self.values()))

    @property
    def grid(self) -> Overview:
        """Each system's verdict in each task."""
        columns = [_verdicts(answer, self.systems) for answer in self.answers.values()]
        rows = zip(self.systems, zip(*columns, strict=True), strict=True)
        names, verdicts = zip(
            *sorted(rows, key=lambda row: -row[1].count(overview.KEPT)), strict=True
        )
        return Overview(self.by, tuple(self.answers), names, verdicts)

    @property
    def sentence(self) -> str:
        """Which systems are kept in every task, and in which direction."""
        always = set.intersection(*(set(answer.subset) for answer in self.values()))
        where = "every task" + " that has an answer" * bool(self.unanswered)
        direction = f"({'smaller' if self._first.minimize else 'larger'} is better)"
        if not always:
            return f"The tasks keep no system in common {direction}."
        return f"Kept in {where} {direction}: {listing([s for s in self.systems if s in always])}."

    @property
    def guarantee(self) -> str:
        """The sentence that says that any promise is for each task alone."""
        alpha, tasks = self._first.alpha, len(self)
        if not self._first.is_promised:
            return f"Each task is screened alone, with no guarantee of {confidence(alpha)}."
        said = f"The promise of {confidence(alpha)} is for each task alone"
        if tasks == 1:
            return f"{said}."
        return (
            f"{said}: it is likelier that some task loses its best system. For one promise over "
            f"all {tasks:,}, divide the error rate by {tasks:,}."
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings that every task has. Each screening lists these and its own."""
        shared = self._first.warnings
        return tuple(one for one in shared if all(one in task.warnings for task in self.values()))

    @property
    def notes(self) -> tuple[str, ...]:
        """The notes that every task has."""
        shared = self._first.notes
        return tuple(one for one in shared if all(one in task.notes for task in self.values()))

    def to_frame(self) -> "pd.DataFrame":
        """Return whether each system is kept, with a column for each task; NA if not screened."""
        import pandas as pd

        grid = self.grid
        kept = {overview.KEPT: True, overview.OUT: False, overview.IN_DOUBT: False}
        return pd.DataFrame(
            [list(map(kept.get, row)) for row in grid.verdicts],
            pd.Index(grid.systems, name="name"),
            pd.Index(grid.tasks, name=self.by),
            dtype="boolean",
        )

    def contents(self) -> TasksReport:
        """Return what its report says."""
        first = self._first
        return TasksReport(
            f"SubsetLab on {self.origin.title}: method {first.method}{', paired' * first.paired}, "
            f"error rate {first.alpha:g}",
            self.compared,
            self.sentence,
            self.guarantee,
            self.warnings,
            self.grid,
            {
                task: str(one) if isinstance(one, ValueError) else one.contents()
                for task, one in self.answers.items()
            },
            ["Every task was read in the same way.", *self.notes],
            command.line("select", self.origin.file, self.options, self.origin.reading),
        )

    def _remarks(self) -> Iterator[str]:
        yield from (shared := self.warnings)
        for task, answer in self.answers.items():
            if isinstance(answer, ValueError):
                yield f"{task}: No answer. {answer}"
            else:
                yield from (f"{task}: {one}" for one in answer.warnings if one not in shared)

    def __str__(self) -> str:
        opening = [str(self.compared), self.sentence, self.guarantee, *self._remarks()]
        return "\n".join([*opening, "", *self.grid.lines()])

    def _repr_html_(self) -> str:
        opening = [str(self.compared), self.sentence, self.guarantee, *self._remarks()]
        return "".join(f"<p>{escape(one)}</p>" for one in opening) + self.grid.html()
