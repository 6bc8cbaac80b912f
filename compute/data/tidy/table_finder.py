"""Finding the table among the cells: its header, its rows and its columns."""

from collections import Counter

import numpy as np

from compute.data.cells import headings
from compute.data.cells.numbers import is_number, is_text, loose
from compute.data.model.errors import DataError, names_or_data
from compute.data.model.grid import Grid, named
from compute.data.model.log import BY_REQUEST, MOST_SHOWN_COLUMNS, SHOWN, Log
from compute.data.model.preview import Line
from compute.data.model.text import Cells, count, listing, text
from compute.data.tidy.first_row import HEAD, is_units, is_whole, size_of, stacked_header, start_of
from compute.support.arrays import Ints

_TWO_ROWS = "Rows {} and {} were read together as the header."


def _filled(cells: Cells) -> Ints:
    """Return the rows that hold anything, looking at no more cells than it takes."""
    if not cells.size:
        return np.arange(0)
    keep = np.fromiter(map(bool, map(str.strip, map(str, cells[:, 0].tolist()))), dtype=bool)
    blank = np.flatnonzero(~keep)
    for i in blank[(cells[blank] != "").any(axis=1)].tolist():
        keep[i] = any(map(text, cells[i]))
    return np.flatnonzero(keep)


def _end(cells: Cells, rows: Ints) -> int:
    """Return where the table stops, and remarks begin."""
    end, leads = len(cells), [text(cell) for cell in cells[-HEAD:, 0]]
    # Under names that each come several times, a word alone, such as PASS, starts the remarks.
    is_long = cells.shape[1] > 2 and 2 * len(set(leads)) < len(leads)
    for i in range(len(cells) - 1, max(len(cells) - 20, 1), -1):
        lead, is_alone = text(cells[i, 0]), size_of(cells[i].tolist()) < 2
        is_new = is_long and leads.count(lead) == 1 and not any(map(is_number, cells[i]))
        if loose(lead) is not None or not (is_alone or is_new):
            break
        if is_alone and (is_new or rows[i] > rows[i - 1] + 1 or lead.startswith("#")):
            end = i
    return end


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
    first, second = (list(map(text, cells[:HEAD, j])) for j in (0, 1))
    if len(set(first)) < len(first) or not all(map(text, cells[:HEAD, -1])):
        return False
    role, labels = headings.role(titles[0]), any(map(is_text, second))
    if not all(map(is_whole, first)):
        return all(map(is_text, first)) and (role != "system" or labels)
    if role in ("replication", "index"):
        return all(map(is_whole, second))
    # Rows keep their numbers when R sorts or filters them.
    return role is not None or not all(map(is_whole, second)) or first == sorted(first, key=int)


def _lines(cells: Cells, rows: Ints, role: str) -> list[Line]:
    shown = zip(rows[-SHOWN:].tolist(), cells[-SHOWN:, :MOST_SHOWN_COLUMNS].tolist(), strict=True)
    return [Line(number, role, tuple(map(text, row))) for number, row in shown]


def _headed(cells: Cells, rows: Ints, stacked: bool, log: Log) -> Grid:
    """Return the grid under its heading, and under the rows that belong to that."""
    titles, below, used = [text(cell) for cell in cells[0]], cells[1:2].ravel().tolist(), 1
    if stacked:
        titles, used = _joined(titles, [text(cell) for cell in cells[1]]), 2
        log.notes.append(_TWO_ROWS.format(*rows[:2]))
        # Pandas gives the names of its index a row of their own.
        if len(cells) > 2 and not any(map(is_number, cells[2])):
            titles = [text(own) or title for own, title in zip(cells[2], titles, strict=True)]
            used = 3
    elif below and is_units(below) and rows[1] not in log.insisted:
        log.notes.append(f"Skipped row {rows[1]}, which holds units or a rule.")
        log.outside += _lines(cells[1:2], rows[1:2], "units")
        log.units |= dict(zip(titles, map(text, cells[1]), strict=True))
        used = 2
    elif size_of(below) == 1 and headings.role(text(below[0])) == "replication":
        # Pandas again, under the headings of a pivot table.
        titles, used = [text(cells[1, 0]), *titles[1:]], 2
    if _has_row_names(titles, cells[used:]):
        log.notes.append("The first column has no heading, so it was read as R's row names.")
        titles = ["", *titles[:-1]]
    return named(cells[used:], rows[used:], titles, log.notes)


def refuse_second_table(grid: Grid, log: Log) -> None:
    """Ask about another header that follows a blank line, perhaps under a title."""
    skipped = np.isin(grid.rows[1:] - 1, list(log.rows))
    for gap in np.flatnonzero((np.diff(grid.rows) > 1) & ~skipped)[:HEAD] + 1:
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


def find(cells: Cells, header: bool | None, skipped: set[int], log: Log) -> Grid:
    """Return the table without its titles, remarks, `skipped` rows, and empty rows and columns."""
    notes, rows = log.notes, _filled(cells)
    is_unwanted = np.isin(rows + 1, list(skipped))
    if unwanted := rows[is_unwanted].tolist():
        for i in unwanted[:50]:
            log.outside += _lines(cells[i : i + 1], np.array([i + 1]), BY_REQUEST)
        notes.append(f"Skipped {count(len(unwanted), 'row')}, as asked.")
        rows = rows[~is_unwanted]
    if not rows.size:
        raise DataError("There is no data. Choose a file with a table of replications.")
    if len(rows) < len(cells):
        cells = cells[rows]
    rows = rows + 1
    head = cells[:HEAD, _filled(cells[:HEAD].T)[:60]].tolist()
    stacked = None if header is False else stacked_header(head)
    start, found = start_of(head) if stacked is None else (stacked, True)
    if header and found is False and start and size_of(cells[start - 1].tolist()) > 1:
        start -= 1
    adjoins = start and found and stacked is None and rows[start] == rows[start - 1] + 1
    if header is not False and adjoins:
        upper, lower = (list(map(text, row)) for row in cells[start - 1 : start + 1])
        if titles := _told_apart(upper, lower):
            start -= 1
            notes.append(_TWO_ROWS.format(*rows[start : start + 2]))
            cells, rows = np.delete(cells, start, 0), np.delete(rows, start)
            cells[start] = titles
    if start:
        notes.append(f"Skipped {count(start, 'line')} above the table.")
    end = start + _end(cells[start:], rows[start:])
    if end < len(cells):
        leads = listing(map(text, cells[end:, 0]), 3)
        notes.append(f"Skipped {count(len(cells) - end, 'line')} below the table: {leads}.")
    log.outside += _lines(cells[:start], rows[:start], "above the table")
    log.outside += _lines(cells[end:], rows[end:], "below the table")
    cells, rows = cells[start:end], rows[start:end]
    if len(columns := _filled(cells.T)) < cells.shape[1]:
        cells = cells[:, columns]
    if header is None and found is None:
        log.shown = named(cells, rows, None, [])
        raise names_or_data(f"Row {rows[0]} ({listing(map(text, cells[0]), 5)})")
    if not (found if header is None else header):
        notes.append("There is no header, so columns are named 1, 2, … by position.")
        return named(cells, rows, None, notes)
    if header is None and not any(map(is_text, cells[0])):
        notes.append(f"The numbers in row {rows[0]} were read as a header.")
    return _headed(cells, rows, stacked is not None, log)
