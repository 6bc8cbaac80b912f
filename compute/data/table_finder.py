"""Finding the table among the cells: its header, its rows and its columns."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from compute.data import headings
from compute.data.numbers import is_number, is_text, loose
from compute.data.table import Cells, DataError, Table, count, listing, quote, text
from compute.support.arrays import Ints, Mask

_HEAD = 200
_UNITS = re.compile(
    r"|[(\[]\D*[)\]]|[-=]{3,}|[$€£¥%]|usd|eur|gbp|m?s|secs?|seconds|mins?|minutes|h|hrs?|hours|days"
    r"|[ck]?m|k?g|units?",
    re.IGNORECASE,
)
_TOTALS = re.compile(r"(grand )?totals?|sum|mean|average|avg|sd|st\.? ?dev|std|variance|min|max")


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
    _labels: dict[int, tuple[Ints, list[str]]] = field(default_factory=dict, init=False)

    def table(self) -> Table:
        """Describe the grid to the user."""
        preview = tuple(tuple(map(text, row)) for row in self.cells[:5].tolist())
        return Table(self.names, header=self.header, preview=preview)

    def column(self, name: Any, option: str) -> int:
        """Return the position of a column, named in any letter case."""
        wanted = text(name)
        if wanted in self.names:
            return self.names.index(wanted)
        found = [j for j, have in enumerate(self.names) if have.casefold() == wanted.casefold()]
        if len(found) != 1:
            raise DataError(
                f"There is no column {quote(wanted)}. Choose from {listing(self.names)}.", option
            )
        return found[0]

    def labels(self, j: int) -> tuple[Ints, list[str]]:
        """Return a code for each row, and the distinct texts in order of first appearance."""
        if j not in self._labels:
            cells = self.cells[:, j].tolist()
            seen: dict[str, int] = {}
            code = {cell: seen.setdefault(text(cell), len(seen)) for cell in dict.fromkeys(cells)}
            codes = np.fromiter(map(code.__getitem__, cells), np.int64, len(cells))
            self._labels[j] = codes, list(seen)
        return self._labels[j]

    def only(self, keep: Mask) -> "Grid":
        """Return some of the rows."""
        return replace(self, cells=self.cells[keep], rows=self.rows[keep])

    def place(self, i: int, j: int) -> str:
        """Name a cell, to start a sentence."""
        return f"Row {self.rows[i]}, column {quote(self.names[j])}"


def _filled(cells: Cells) -> Ints:
    """Return the rows that hold anything, looking at no more cells than it takes."""
    if not cells.size:
        return np.arange(0)
    keep = np.fromiter(map(bool, map(str.strip, map(str, cells[:, 0].tolist()))), dtype=bool)
    for i in np.flatnonzero(~keep).tolist():
        keep[i] = any(map(text, cells[i]))
    return np.flatnonzero(keep)


def _size(row: list[Any]) -> int:
    return sum(text(cell) != "" for cell in row)


def _units(row: list[Any]) -> bool:
    # Dashes alone are missing values, unless the row has no name either.
    fits = all(_UNITS.fullmatch(text(cell)) or text(cell) == "-" for cell in row)
    return fits and (any(map(is_text, row)) or not text(row[0]))


def _whole(cell: Any) -> bool:
    return bool(re.fullmatch(r"-?\d+", text(cell)))


def _counts(cells: list[Any]) -> bool:
    spelled = [text(cell) for cell in cells]
    return any(spelled == [str(i + first) for i in range(len(cells))] for first in (0, 1))


def _numeric_header(first: list[Any], below: list[list[Any]]) -> bool | None:
    """Say whether a row without words names the systems; None if it could be either."""
    names = [text(cell) for cell in first if text(cell)]
    if not below or len(names) < 2 or len(set(names)) < len(names):
        return False
    if not text(first[0]) and len(below) > 1 and _counts([row[0] for row in below]):
        return True
    if not all(_whole(name) or name.lower() == "none" for name in names):
        return False
    if any(re.match(r"0\d", name) for name in names) and not any(
        re.match(r"0\d", text(cell)) for row in below for cell in row
    ):
        return True
    columns = [[c for c in column if is_number(c)] for column in zip(*below, strict=True)]
    columns = [column for column in columns if column]
    fractional = all(sum(map(_whole, column)) <= len(column) / 4 for column in columns)
    if len(names) > 2 and _counts(names):
        return True if fractional else None
    return None if fractional and columns else False


def _start(head: list[list[Any]]) -> tuple[int, bool | None]:
    """Return the table's first row, and whether it is a header; None if it could be either."""
    if len(head[0]) == 1:
        return 0, is_text(head[0][0])
    body = head[len(head) // 2 :]
    widest = max((_size(row) for row in head if any(map(is_number, row))), default=0)
    typical = sorted(map(_size, body))[len(body) // 2]
    numeric = [sum(map(is_number, c)) > sum(map(is_text, c)) for c in zip(*body[-20:], strict=True)]
    best, best_score, first = None, (0, 0), None
    for i, row in enumerate(head[: min(len(head) - 1, _HEAD - 20)]):
        words = [is_text(cell) for cell in row]
        size, numbers = _size(row), sum(map(is_number, row))
        broad = size >= 2 and size > typical / 2 and not text(row[0]).startswith("# ")
        misplaced = sum(w and n for w, n in zip(words, numeric, strict=True))
        if first is None and (not any(words) or (broad and not misplaced)):
            first = i if size > 1 or i == 0 == size - numbers else None
        if not any(words) and numbers > 1 and broad:
            break
        if not (broad and misplaced):
            continue
        # A name that comes again makes this a row of data with a bad cell.
        if any(
            words[j] and not numeric[j] and row[j] == other[j] and other != row
            for other in head
            for j in range(len(row))
        ):
            continue
        # Of two rows that fit equally, the upper is a title that happens to hold the delimiter.
        score = (misplaced, min(size, widest))
        lower = score == best_score and not numbers and row != head[best or 0]
        units = best is not None and _units(row)
        if not units and (score > best_score or lower):
            best, best_score = i, score
    if best is None:
        if not any(numeric):
            return next((i for i, row in enumerate(head) if _size(row) > 1), 0), True
        first = first or 0
        if any(map(is_text, head[first])):
            # Words over the names alone, as in "name,1,2", or else the first row of a long table.
            lead = next(cell for cell in head[first] if text(cell))
            return first, headings.role(text(lead)) in ("replication", "index")
        return first, _numeric_header(head[first], head[first + 1 : first + 21])
    row = [cell for cell in head[best] if text(cell)]
    numbers_in_row = [cell for cell in row if is_number(cell)]
    if not numbers_in_row or headings.role(text(row[0])) or not text(head[best][0]):
        return best, True
    plain = all(map(_whole, numbers_in_row)) and (
        is_text(row[0]) or 2 * len(numbers_in_row) <= len(row)
    )
    return best, True if plain else None


def _end(cells: Cells, rows: Ints) -> int:
    """Return where the data stop, and remarks or totals begin."""
    end = len(cells)
    # The counter starts below the header and the units, if there are any.
    counted = end > 2 and any(_counts(cells[i : i + 2, 0].tolist()) for i in range(min(3, end - 1)))
    for i in range(len(cells) - 1, max(len(cells) - 20, 1), -1):
        lead = text(cells[i, 0])
        if loose(lead) is not None:
            break
        word = lead.lower().rstrip(":")
        # Beside a counter any statistic is plain; beside names, "Max" may well be one.
        total = word in ("total", "totals", "grand total") and lead not in cells[:i, 0]
        if total or (counted and _TOTALS.fullmatch(word)):
            end = i
        elif _size(cells[i].tolist()) > 1:
            break
        elif rows[i] > rows[i - 1] + 1 or lead.startswith("#"):
            end = i
    return end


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


def find(cells: Cells, header: bool | None, notes: list[str]) -> Grid:
    """Return the table without its titles, remarks, and empty rows and columns."""
    rows = _filled(cells)
    if not rows.size:
        raise DataError("There is no data. Choose a file with a table of replications.")
    if len(rows) < len(cells):
        cells = cells[rows]
    rows = rows + 1
    head = cells[:_HEAD]
    start, found = _start(head[:, _filled(head.T)[:60]].tolist())
    if header and found is False and start and _size(cells[start - 1].tolist()) > 1:
        start -= 1
    if start:
        notes.append(f"Skipped {count(start, 'line')} above the table.")
    end = start + _end(cells[start:], rows[start:])
    if end < len(cells):
        leads = listing(map(text, cells[end:, 0]), 3)
        notes.append(f"Skipped {count(len(cells) - end, 'line')} below the table: {leads}.")
    cells, rows = cells[start:end], rows[start:end]
    if len(columns := _filled(cells.T)) < cells.shape[1]:
        cells = cells[:, columns]
    if header is None and found is None:
        raise DataError(
            f"Row {rows[0]} ({listing(map(text, cells[0]), 5)}) could be names or data. "
            "Say whether it is a header.",
            "header",
            named(cells, rows, None, []).table(),
        )
    if not (found if header is None else header):
        notes.append("There is no header, so columns are named 1, 2, … by position.")
        return named(cells, rows, None, notes)
    titles = [text(cell) for cell in cells[0]]
    if header is None and not any(map(is_text, titles)):
        notes.append(f"The numbers in row {rows[0]} were read as a header.")
    cells, rows = cells[1:], rows[1:]
    if len(cells) and _units(cells[0].tolist()):
        notes.append(f"Skipped row {rows[0]}, which holds units or a rule.")
        cells, rows = cells[1:], rows[1:]
    # R's write.table leaves out the heading over its row names.
    if titles[0] and not titles[-1] and all(titles[:-1]) and len(cells) > 1:
        full = all(text(cell) for cell in cells[:_HEAD, -1])
        if full and _counts(cells[:_HEAD, 0].tolist()) and not headings.role(titles[0]):
            titles = ["", *titles[:-1]]
    return named(cells, rows, titles, notes)
