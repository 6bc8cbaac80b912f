"""Telling a report that was printed for people from a table."""

from itertools import groupby

from compute.data.cells.numbers import is_number
from compute.data.model.text import Cells, text

EXPORT = "Export the results as CSV, with a row for each replication: its system and its value."


def is_report(cells: Cells, delimiter: str) -> bool:
    """Tell whether text has no delimiter but spaces, and is mostly not one block of numbers."""
    rows = [[*filter(None, map(text, row))] for row in cells[:400, :60].tolist()]
    rows = [row for row in rows if row]
    if not delimiter or len(rows) < 6:
        return False
    if delimiter != " " and 2 * sum(len(row) > 1 for row in rows) > len(rows):
        return False
    lines = [" ".join(row).split() for row in rows]
    shapes = [sum(map(is_number, line)) for line in lines]
    block = max((len([*run]) for numbers, run in groupby(shapes) if numbers), default=0)
    prose = sum(len(line) - numbers > 1 for line, numbers in zip(lines, shapes, strict=True))
    return 2 * block < len(lines) <= 2 * prose and 0 in shapes
