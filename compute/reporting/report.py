"""The report: one file, with no script, that says what was decided and why."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from string import Template
from typing import Protocol

import numpy as np

from compute.data.model.compared import Compared
from compute.reporting import dots
from compute.reporting.picture import Mark, svg
from compute.reporting.text import emphasized, plain
from compute.support.arrays import Floats, Ints, Mask
from compute.support.phrases import confidence

MOST_BYTES = 280_000
FEWEST_ROWS, MOST_ROWS = 12, 1000
# A command names all its files, and would not run if it were cut.
MOST_COMMAND = 40_000


def _template(name: str) -> Template:
    return Template(Path(__file__).with_name(name).read_text(encoding="utf-8"))


def warned(warnings: Sequence[str]) -> str:
    """Return warnings as HTML."""
    return "\n".join(f'<p class="warning"><b>Warning.</b> {plain(one)}</p>' for one in warnings)


def page(title: str, body: str, reading: Sequence[str], command: str) -> str:
    """Return a whole report round the HTML of its `body`."""
    return _template("page.html").substitute(
        title=plain(title),
        body=body,
        reading=plain(" ".join(reading), 4000),
        command=plain(command, MOST_COMMAND),
    )


@dataclass(frozen=True)
class Estimates:
    """Each system's mean, with its own interval and some of its replications."""

    names: tuple[str, ...]
    n: Ints
    mean: Floats
    low: Floats
    high: Floats
    dots: Mapping[int, Floats]

    def best_first(self, minimize: bool) -> Ints:
        """Return the systems' positions, from the best mean down."""
        return np.argsort(self.mean if minimize else -self.mean, kind="stable")


@dataclass(frozen=True)
class Report:
    """What a report says. All its text is plain."""

    title: str
    sentence: str
    guarantee: str
    warnings: Sequence[str]
    next_step: str
    alpha: float
    minimize: bool
    evidence: Estimates
    kept: Mask
    doubted: Collection[str]
    columns: Mapping[str, Sequence[str]]
    """The table, after the names."""
    legend: str
    reading: Sequence[str]
    command: str
    compared: Compared

    def _kind(self, system: int) -> str:
        is_doubted = self.evidence.names[system] in self.doubted
        return "kept" if self.kept[system] else "doubted" if is_doubted else "out"

    def _figure(self, order: Ints) -> dict[str, str]:
        seen, shown = self.evidence, order[: dots.MOST_SYSTEMS].tolist()
        ends = zip(seen.mean[shown].tolist(), seen.low[shown], seen.high[shown], strict=True)
        marks = [
            Mark(seen.names[at], *own, self._kind(at), seen.dots.get(at, np.empty(0)))
            for at, own in zip(shown, ends, strict=True)
        ]
        caption = [
            f"The best {len(shown)} of {len(order):,} systems." * (len(shown) < len(order)),
            f"Each mean, with its own {confidence(self.alpha)} interval.",
            "A disc is kept, and a cross screened out.",
            "Orange ones are in doubt." * bool(self.doubted),
            "The small dots are the replications." * bool(seen.dots),
            f"Of a long sample, {dots.MOST_DOTS} evenly spaced ranks are drawn."
            * bool(seen.dots and seen.n[shown].max() > dots.MOST_DOTS),
        ]
        return {"picture": svg(marks), "caption": " ".join(filter(None, caption))}

    def _row(self, system: int) -> str:
        cells = "".join(f"<td>{plain(column[system])}</td>" for column in self.columns.values())
        name = f'<th scope="row"><bdi>{plain(self.evidence.names[system], 120)}</bdi></th>'
        return f'<tr class="{self._kind(system)}">{name}{cells}</tr>'

    def section(self, heading: str, warnings: Sequence[str], room: int) -> str:
        """Return the answer under a `heading` tag. Its table is cut to fit, the kept first."""
        order = self.evidence.best_first(self.minimize)
        parts = {name: plain(getattr(self, name)) for name in ("sentence", "guarantee")}
        parts |= self._figure(order) | {
            "heading": heading,
            "compared": emphasized(self.compared),
            "warnings": warned(warnings),
            "next_step": plain(self.next_step, MOST_COMMAND),
            "headings": "".join(
                f'<th scope="col">{plain(one, 60)}</th>' for one in ("System", *self.columns)
            ),
        }
        answer, rows = _template("answer.html"), list[str]()
        room -= len(answer.safe_substitute(parts).encode())
        # A noisy system can be kept from far down the list.
        listed = order[np.argsort(~self.kept[order], kind="stable")][:MOST_ROWS]
        for row in map(self._row, listed.tolist()):
            if (room := room - len(row.encode()) - 1) < 0 and len(rows) >= FEWEST_ROWS:
                break
            rows.append(row)
        cut = f"The table has {len(rows):,} of the {len(order):,} systems; the command has all. "
        legend = cut * (len(rows) < len(order)) + self.legend
        return answer.substitute(parts, rows="\n".join(rows), legend=plain(legend))

    def html(self) -> str:
        """Return the page."""
        room = MOST_BYTES - len(page(self.title, "", self.reading, self.command).encode())
        return page(self.title, self.section("h1", self.warnings, room), self.reading, self.command)


class Contents(Protocol):
    """What a report says."""

    def html(self) -> str:
        """Return the page."""


class Reported:
    """A result that can be forwarded."""

    def contents(self) -> Contents:
        """Return what its report says."""
        raise NotImplementedError

    def report(self, path: str | os.PathLike[str] | None = None) -> str:
        """Return a report to forward, as one self-contained page of HTML.

        It gives the decision, a picture, the table, how the data were read, what the promise
        assumes, every warning, the next step, and the command that reproduces it.

        Parameters
        ----------
        path : path, optional
            A file to write it to as well.

        Returns
        -------
        str
        """
        html = self.contents().html()
        if path is not None:
            Path(path).write_bytes(html.encode())
        return html
