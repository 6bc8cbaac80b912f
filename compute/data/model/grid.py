"""A table's data cells, with each row's number in the file and each column's name."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from compute.data.model.errors import DataError
from compute.data.model.text import Cells, folded, listing, quote, spaced, text
from compute.support.arrays import Ints, Mask

MAX_CELLS = 50_000_000
_FREE_CELLS, _MAX_PADDING = 2_000_000, 20


@dataclass(frozen=True)
class Part:
    """One of several files in a grid: how many rows come before it, and the columns that it has."""

    name: str
    before: int
    columns: frozenset[int]


@dataclass(frozen=True)
class Grid:
    """The data cells, each row's number in the file, and each column's name.

    `titles` are the headings as typed, "" where there is none. `names` are distinct and not empty.
    """

    cells: Cells
    rows: Ints
    titles: tuple[str, ...]
    names: tuple[str, ...]
    header: bool
    parts: tuple[Part, ...] = ()
    """The files, if there are several. Rows are then numbered on through them."""
    added: tuple[int, ...] = ()
    """The column of those files' names, and perhaps of their two halves, folders and groups."""
    _labels: dict[int, tuple[Ints, list[str]]] = field(default_factory=dict, init=False)

    def column(self, name: Any, option: str) -> int:
        """Return the position of a column, named in any letter case."""
        wanted = text(name)
        if wanted in self.names:
            return self.names.index(wanted)
        found = [j for j, have in enumerate(self.names) if folded(have) == folded(wanted)]
        if len(found) != 1:
            raise DataError(
                f"There is no column {quote(wanted)}. Choose from {listing(self.names)}.", option
            )
        return found[0]

    def labels(self, j: int) -> tuple[Ints, list[str]]:
        """Return a code for each row, and the distinct texts in order of first appearance."""
        if j not in self._labels:
            cells = self.cells[:, j].tolist()
            spelled = {cell: text(cell) for cell in dict.fromkeys(cells)}
            # Names that differ only in how a space or an accent is coded look alike, and are one.
            typed, seen = set(spelled.values()), dict[str, int]()
            plain = {c: spaced(t) if spaced(t) in typed else t for c, t in spelled.items()}
            code = {cell: seen.setdefault(label, len(seen)) for cell, label in plain.items()}
            codes = np.fromiter(map(code.__getitem__, cells), np.int64, len(cells))
            self._labels[j] = codes, list(seen)
        return self._labels[j]

    def groups(self, columns: Iterable[int]) -> Ints:
        """Return a code for each row's texts in some columns, in order of first appearance."""
        codes = np.zeros(len(self.cells), np.int64)
        for part, labels in map(self.labels, columns):
            pairs = codes * len(labels) + part
            _, first, codes = np.unique(pairs, return_index=True, return_inverse=True)
            codes = first.argsort().argsort()[codes]
        return codes

    def refuse_label(self, j: int, label: str, owner: str) -> None:
        """Refuse the rows, if any, whose `label` in a column leaves them without an `owner`."""
        codes, labels = self.labels(j)
        if label in labels:
            lost = codes == labels.index(label)
            what = f"holds {quote(label)}" if label else "is empty"
            raise DataError(
                f"{self.place(int(lost.argmax()), j)} {what}, so the row belongs to no {owner}. "
                "Fill it in, or skip the row.",
                fixes=[{"skip_rows": self.rows[lost][:20].tolist()}],
            )

    def only(self, keep: Mask) -> "Grid":
        """Return some of the rows."""
        return replace(self, cells=self.cells[keep], rows=self.rows[keep])

    def dropping(self, positions: list[int]) -> "Grid":
        """Return all rows but some."""
        return self.only(~np.isin(np.arange(len(self.cells)), positions))

    def part_of(self, rows: Ints) -> Ints:
        """Return the position of the file that each of some row numbers is in."""
        return np.searchsorted([part.before for part in self.parts], rows) - 1

    def row(self, i: int) -> str:
        """Return a row's number in its own file, with the file's name if there are several."""
        if not self.parts:
            return str(self.rows[i])
        part = self.parts[self.part_of(self.rows[[i]])[0]]
        return f"{self.rows[i] - part.before} of {quote(part.name)}"

    def place(self, i: int, j: int) -> str:
        """Name a cell, to start a sentence."""
        return f"Row {self.row(i)}, column {quote(self.names[j])}"


def named(cells: Cells, rows: Ints, titles: list[str] | None, notes: list[str]) -> Grid:
    """Return a grid whose columns have distinct names; those without a title go by position."""
    header = titles is not None
    titles = titles or [""] * cells.shape[1]
    taken, repeats, names = set(titles), dict[str, int](), []
    for j, title in enumerate(titles):
        name = base = title or str(j + 1)
        if base in repeats or (not title and base in taken):
            while name in taken:
                repeats[base] = repeats.get(base, 1) + 1
                name = f"{base} ({repeats[base]})"
        repeats.setdefault(base, 1)
        taken.add(name)
        names.append(name)
    if renamed := [name for name, t in zip(names, titles, strict=True) if t and name != t]:
        notes.append(f"Columns that repeat a heading were named {listing(renamed, 5)}.")
    return Grid(cells, rows, tuple(titles), tuple(names), header)


def is_sparse(height: int, width: int, written: int) -> bool:
    """Say whether padding would turn a small file into a huge table."""
    return height * width > max(_FREE_CELLS, _MAX_PADDING * written)


def rectangle(rows: list[list[Any]]) -> Cells:
    """Pad rows to one length."""
    width = max(map(len, rows), default=0)
    if width * len(rows) > MAX_CELLS:
        raise DataError(
            f"The table spans {len(rows):,} rows and {width:,} columns, past the limit of "
            f"{MAX_CELLS:,} cells. Keep only the rows and columns to compare."
        )
    cells = np.full((len(rows), width), "", dtype=object)
    for i, row in enumerate(rows):
        cells[i, : len(row)] = row
    return cells
