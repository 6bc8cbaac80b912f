"""Which systems are kept in which task: as plain data, as text, and as a report."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from compute.data.model.compared import Compared
from compute.reporting.report import MOST_BYTES, Report, page, warned
from compute.reporting.text import emphasized, plain
from compute.support.tabular import aligned

KEPT, OUT, IN_DOUBT, ABSENT, UNANSWERED = "kept", "out", "out, in doubt", "absent", "no answer"
MOST_COLUMNS = 30


@dataclass(frozen=True)
class Overview:
    """A verdict for each system in each task: KEPT, OUT, IN_DOUBT, ABSENT or UNANSWERED."""

    by: str
    tasks: tuple[str, ...]
    systems: tuple[str, ...]
    """Those kept in the most tasks come first."""
    verdicts: tuple[tuple[str, ...], ...]
    """A row for each system, with an entry for each task."""

    def upright(self) -> tuple[list[str], list[list[str]]]:
        """Return headings and rows, with the more numerous of systems and tasks down the side."""
        if len(self.tasks) > max(len(self.systems), 6):
            down = zip(self.tasks, *self.verdicts, strict=True)
            return [self.by, *self.systems], list(map(list, down))
        rows = [[name, *row] for name, row in zip(self.systems, self.verdicts, strict=True)]
        return ["System", *self.tasks], rows

    def lines(self) -> Iterator[str]:
        """Yield it as text."""
        headings, rows = self.upright()
        columns: dict[str, list[str]] = {}
        for heading, *cells in zip(headings, *rows, strict=True):
            # A task may be called "System".
            while heading in columns:
                heading += " "
            columns[heading] = cells
        return aligned(columns)

    def html(self, room: int = MOST_BYTES // 3) -> str:
        """Return it as a table of at most about so many bytes."""
        headings, rows = self.upright()
        head = "".join(
            f'<th scope="col"><bdi>{plain(one, 40)}</bdi></th>' for one in headings[:MOST_COLUMNS]
        )
        shown = []
        for name, *verdicts in (row[:MOST_COLUMNS] for row in rows):
            cells = "".join(
                f"<td>{f'<b>{one}</b>' if one == KEPT else one}</td>" for one in verdicts
            )
            row = f'<tr><th scope="row"><bdi>{plain(name, 120)}</bdi></th>{cells}</tr>'
            if (room := room - len(row.encode())) < 0:
                break
            shown.append(row)
        is_cut = len(shown) < len(rows) or len(headings) > MOST_COLUMNS
        return (
            f'<div class="table overview"><table><thead><tr>{head}</tr></thead>'
            f"<tbody>{''.join(shown)}</tbody></table></div>"
            + '<p class="aside">The grid is cut short; the command has all of it.</p>'
            * is_cut
        )


@dataclass(frozen=True)
class TasksReport:
    """What a report on several tasks says. A task with no answer has the reason in its place."""

    title: str
    compared: Compared
    sentence: str
    guarantee: str
    warnings: Sequence[str]
    """Those that hold for every task, and are not said again."""
    overview: Overview
    answers: Mapping[str, Report | str]
    reading: Sequence[str]
    command: str

    def _sections(self, *, is_brief: bool) -> Iterator[str]:
        room = MOST_BYTES // (3 * len(self.answers))
        for task, answer in self.answers.items():
            heading = f"<bdi>{plain(self.overview.by, 60)}</bdi>: <bdi>{plain(task, 120)}</bdi>"
            if isinstance(answer, str):
                body = f'<p class="warning"><b>No answer.</b> {plain(answer)}</p>'
            else:
                own = [one for one in answer.warnings if one not in self.warnings]
                notes = " ".join(one for one in answer.reading[1:] if one not in self.reading)
                body = (
                    f"<p>{plain(answer.sentence)}</p>{warned(own)}"
                    if is_brief
                    else answer.section("h3", own, room)
                    + f'<p class="aside">{plain(notes)}</p>' * bool(notes)
                )
            yield f'<section class="task"><h2>{heading}</h2>{body}</section>'

    def html(self) -> str:
        """Return the page. Of many tasks it gives each one's verdict, without picture or table."""
        body = (
            f'<p class="compared">{emphasized(self.compared)}</p><h1>{plain(self.sentence)}</h1>'
            f"<p>{plain(self.guarantee)}</p>{warned(self.warnings)}{self.overview.html()}"
        )
        frame = page(self.title, body, self.reading, self.command)
        room, sections = MOST_BYTES - len(frame.encode()), list[str]()
        for is_brief in (False, True):
            sections, left = [], room
            for section in self._sections(is_brief=is_brief):
                if (left := left - len(section.encode())) < 0:
                    break
                sections.append(section)
            else:
                break
        if missing := len(self.answers) - len(sections):
            sections.append(f"<p>{missing:,} more tasks do not fit here; the command has all.</p>")
        return page(self.title, body + "\n".join(sections), self.reading, self.command)
