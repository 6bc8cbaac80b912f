"""Finding the table among the cells: its header, its rows and its columns."""

import re
from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np

from compute.data import headings
from compute.data.account import BY_REQUEST, MOST_SHOWN_COLUMNS, SHOWN, Account
from compute.data.grid import Grid, named
from compute.data.numbers import floats, is_number, is_text, loose, unit
from compute.data.table import Cells, DataError, Line, count, listing, text
from compute.support.arrays import Ints

_HEAD = 200
_UNITS = re.compile(
    r"|[(\[]\D*[)\]]|[-=]{3,}|[$€£¥%]|usd|eur|gbp|m?s|secs?|seconds|mins?|minutes|h|hrs?|hours|days"
    r"|[ck]?m|k?g|units?",
    re.IGNORECASE,
)


def _filled(cells: Cells) -> Ints:
    """Return the rows that hold anything, looking at no more cells than it takes."""
    if not cells.size:
        return np.arange(0)
    keep = np.fromiter(map(bool, map(str.strip, map(str, cells[:, 0].tolist()))), dtype=bool)
    blank = np.flatnonzero(~keep)
    for i in blank[(cells[blank] != "").any(axis=1)].tolist():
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
    if not text(first[0]) and all(is_text(row[0]) for row in below):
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
    return None if (fractional and columns) or _stands_out(first, below) else False


def _stands_out(first: list[Any], below: list[list[Any]]) -> bool:
    """Say whether most of a row's numbers lie far outside their columns."""
    values = floats(np.array([first, *below], dtype=object).ravel()).reshape(len(below) + 1, -1)
    own, rest = values[0], values[1:]
    low, high = np.fmin.reduce(rest), np.fmax.reduce(rest)
    far = np.abs(own - (low + high) / 2) > 1.5 * (high - low)
    return len(below) > 2 and bool(far.mean() > 0.5)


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
        comment = text(row[0]).startswith("# ") and headings.statistic(text(row[0])) != ("n", "")
        broad = size >= 2 and size > typical / 2 and not comment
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
            role, below = headings.role(text(lead)), head[first + 1 : first + 21]
            if role in ("replication", "index"):
                return first, True
            if any(map(is_text, head[first][1:])) or any(lead in row for row in head[first + 1 :]):
                return first, False
            found = _numeric_header(head[first][1:], [row[1:] for row in below])
            return first, True if found is None and role == "system" else found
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
    """Return where the table stops, and remarks begin."""
    end = len(cells)
    for i in range(len(cells) - 1, max(len(cells) - 20, 1), -1):
        lead = text(cells[i, 0])
        if loose(lead) is not None or _size(cells[i].tolist()) > 1:
            break
        if rows[i] > rows[i - 1] + 1 or lead.startswith("#"):
            end = i
    return end


def _stacked(head: list[list[Any]]) -> int | None:
    """Return the upper of two rows that head a summary together, as metrics over statistics."""
    for i, (upper, lower) in enumerate(pairwise(head[:30])):
        # Quartiles are headed 25%, 50% and 75%.
        if any((is_number(c) and not text(c).endswith("%")) or unit(c) for c in upper + lower):
            continue
        for kinds, metrics in ((lower, upper), (upper, lower)):
            said = [headings.statistic(text(cell)) for cell in kinds]
            pure = {
                found[0]: j
                for j, found in reversed(list(enumerate(said)))
                if found and not found[1]
            }
            spread = pure.keys() & {"sd", "se", "variance", "half-width"}
            first = min(pure.values()) if pure else 0
            over = any(map(text, metrics[first:]))
            if "mean" in pure and spread and over and first and not _units(metrics):
                return i
    return None


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Return one heading from two. A merged cell holds its text only in its first column."""
    titles, above = [], ""
    for top, bottom in zip(upper, lower, strict=True):
        above = top or (above if headings.names_statistic(bottom) else "")
        titles.append(f"{above} {bottom}".strip())
    return titles


def _told_apart(upper: list[str], lower: list[str]) -> list[str] | None:
    """Return headings that repeat, each after the text above it, if that makes them distinct."""
    times, titles, above = Counter(lower), [], ""
    for top, bottom in zip(upper, lower, strict=True):
        above = top or above
        titles.append(f"{above} {bottom}" if bottom and times[bottom] > 1 else bottom)
    filled = list(filter(None, titles))
    return titles if titles != lower and len(set(filled)) == len(filled) else None


def _has_row_names(titles: list[str], cells: Cells) -> bool:
    """Say whether the headings are one short, because R leaves out that over its row names."""
    if not all(titles[:-1]) or titles[-1] or len(cells) < 2 or len(titles) < 2:
        return False
    first, second = (list(map(text, cells[:_HEAD, j])) for j in (0, 1))
    if len(set(first)) < len(first) or not all(map(text, cells[:_HEAD, -1])):
        return False
    role, labels = headings.role(titles[0]), any(map(is_text, second))
    if not all(map(_whole, first)):
        return all(map(is_text, first)) and (role != "system" or labels)
    if role in ("replication", "index"):
        return all(map(_whole, second))
    # Rows keep their numbers when R sorts or filters them.
    return role is not None or not all(map(_whole, second)) or first == sorted(first, key=int)


def _lines(cells: Cells, rows: Ints, role: str) -> list[Line]:
    shown = zip(rows[-SHOWN:].tolist(), cells[-SHOWN:, :MOST_SHOWN_COLUMNS].tolist(), strict=True)
    return [Line(number, role, tuple(map(text, row))) for number, row in shown]


def _headed(cells: Cells, rows: Ints, stacked: bool, account: Account) -> Grid:
    """Return the grid under its heading, and under the rows that belong to that."""
    titles, used = [text(cell) for cell in cells[0]], 1
    if stacked:
        titles, used = _joined(titles, [text(cell) for cell in cells[1]]), 2
        account.notes.append(f"Rows {rows[0]} and {rows[1]} were read together as the header.")
        # Pandas gives the names of its index a row of their own.
        if len(cells) > 2 and not any(map(is_number, cells[2])):
            titles, used = (
                [text(own) or title for own, title in zip(cells[2], titles, strict=True)],
                3,
            )
    elif len(cells) > 1 and _units(cells[1].tolist()) and rows[1] not in account.insisted:
        account.notes.append(f"Skipped row {rows[1]}, which holds units or a rule.")
        account.outside += _lines(cells[1:2], rows[1:2], "units")
        used = 2
    elif (
        len(cells) > 1
        and headings.role(text(cells[1, 0])) == "replication"
        and _size(cells[1].tolist()) == 1
    ):
        # Pandas again, under the headings of a pivot table.
        titles, used = [text(cells[1, 0]), *titles[1:]], 2
    if _has_row_names(titles, cells[used:]):
        account.notes.append("The first column has no heading, so it was read as R's row names.")
        titles = ["", *titles[:-1]]
    return named(cells[used:], rows[used:], titles, account.notes)


def refuse_second_table(grid: Grid, account: Account) -> None:
    """Ask about another header that follows a blank line, perhaps under a title."""
    skipped = np.isin(grid.rows[1:] - 1, list(account.rows))
    for gap in np.flatnonzero((np.diff(grid.rows) > 1) & ~skipped)[:_HEAD] + 1:
        for i in range(gap, min(gap + 2, len(grid.cells) - 1)):
            row, below = list(map(text, grid.cells[i])), grid.cells[i + 1]
            heads = sum(is_text(a) and is_number(b) for a, b in zip(row, below, strict=True))
            # The parts of a long table that was joined from several files belong together.
            joined = i == gap and tuple(row) == grid.titles and any(map(is_text, below))
            if heads > 1 and not joined and not any(map(is_number, row)):
                rest = grid.rows[gap:].tolist()
                raise DataError(
                    f"Another table starts in row {rest[0]}. Skip it or, if each table is a "
                    "system's, make them one, with a column that names the system.",
                    fixes=[{"skip_rows": rest}] * (len(rest) <= 50),
                )


def find(cells: Cells, header: bool | None, skipped: set[int], account: Account) -> Grid:
    """Return the table without its titles, remarks, `skipped` rows, and empty rows and columns."""
    notes, rows = account.notes, _filled(cells)
    if unwanted := np.intersect1d(rows, [number - 1 for number in skipped]).astype(int).tolist():
        for i in unwanted[:50]:
            account.outside += _lines(cells[i : i + 1], np.array([i + 1]), BY_REQUEST)
        notes.append(f"Skipped {count(len(unwanted), 'row')}, as asked.")
        rows = np.setdiff1d(rows, unwanted)
    if not rows.size:
        raise DataError("There is no data. Choose a file with a table of replications.")
    if len(rows) < len(cells):
        cells = cells[rows]
    rows = rows + 1
    head = cells[:_HEAD, _filled(cells[:_HEAD].T)[:60]].tolist()
    stacked = None if header is False else _stacked(head)
    start, found = _start(head) if stacked is None else (stacked, True)
    if header and found is False and start and _size(cells[start - 1].tolist()) > 1:
        start -= 1
    adjoins = start and found and stacked is None and rows[start] == rows[start - 1] + 1
    if header is not False and adjoins:
        upper, lower = (list(map(text, row)) for row in cells[start - 1 : start + 1])
        if titles := _told_apart(upper, lower):
            notes.append(
                f"Rows {rows[start - 1]} and {rows[start]} were read together as the header."
            )
            cells, rows, start = (
                np.delete(cells, start - 1, 0),
                np.delete(rows, start - 1),
                start - 1,
            )
            cells[start] = titles
    if start:
        notes.append(f"Skipped {count(start, 'line')} above the table.")
    end = start + _end(cells[start:], rows[start:])
    if end < len(cells):
        leads = listing(map(text, cells[end:, 0]), 3)
        notes.append(f"Skipped {count(len(cells) - end, 'line')} below the table: {leads}.")
    account.outside += _lines(cells[:start], rows[:start], "above the table")
    account.outside += _lines(cells[end:], rows[end:], "below the table")
    cells, rows = cells[start:end], rows[start:end]
    if len(columns := _filled(cells.T)) < cells.shape[1]:
        cells = cells[:, columns]
    if header is None and found is None:
        undecided = named(cells, rows, None, [])
        raise DataError(
            f"Row {rows[0]} ({listing(map(text, cells[0]), 5)}) could be names or data. "
            "Say whether it is a header.",
            "header",
            account.table(undecided, undecided),
            fixes=[{"header": True}, {"header": False}],
        )
    if not (found if header is None else header):
        notes.append("There is no header, so columns are named 1, 2, … by position.")
        return named(cells, rows, None, notes)
    if header is None and not any(map(is_text, cells[0])):
        notes.append(f"The numbers in row {rows[0]} were read as a header.")
    return _headed(cells, rows, stacked is not None, account)
