"""Keeping the rows that match."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from compute.data.cells.numbers import loose
from compute.data.model.errors import DataError
from compute.data.model.grid import Grid
from compute.data.model.text import count, folded, listing, quote, text

Condition = tuple[Any, str, Any]
_FORMS = "Write a condition as COL=VALUE or COL!=VALUE."


def _meanings(item: Any) -> list[Condition]:
    """Return what an item of `where` may mean. Typed text may split at any of its = signs."""
    if isinstance(item, str):
        signs = re.finditer("(?=(!?=))", item)
        found = [(item[: at.start()], at[1], item[at.end(1) :]) for at in signs]
        return sorted(found, key=lambda one: len(one[0] + one[1]) - (one[1] == "=") / 2)
    if isinstance(item, tuple | list) and len(item) == 2:
        return [(item[0], "=", item[1])]
    is_triple = isinstance(item, tuple | list) and len(item) == 3 and item[1] in ("=", "!=")
    return [tuple(item)] if is_triple else []


def columns(where: Iterable[Any]) -> set[str]:
    """Return the headings that some conditions may name."""
    return {text(column) for item in where for column, _, _ in _meanings(item)}


def _codes(labels: list[str], value: str) -> list[int]:
    # As typed if possible, so that 01 is not 1; otherwise 3 finds 3.0, and a finds A.
    return [i for i, label in enumerate(labels) if label == value] or [
        i
        for i, label in enumerate(labels)
        if folded(label) == folded(value)
        or (loose(value) is not None and loose(label) == loose(value))
    ]


def _meant(grid: Grid, item: Any) -> Condition:
    """Return the meaning whose column is in the table and, of several, whose value is too."""
    meanings, names = _meanings(item), set(map(folded, grid.names))
    known = [one for one in meanings if folded(text(one[0])) in names]
    if not known and re.search("[<>]", str(item if len(meanings) != 1 else meanings[0][0])):
        raise DataError(
            f"{quote(item)} compares sizes. Keeping the rows that happen to pass would bias the "
            "answer, so make it a requirement on each system's true mean. To pick rows by a "
            "setting, give COL=VALUE for each value.",
            "where",
            fixes=[{"require": [item]}] * isinstance(item, str),
        )
    if not meanings:
        raise DataError(f"{quote(item)} is no condition. {_FORMS}", "where")
    if len(known) > 1:
        known.sort(key=lambda one: not _codes(grid.labels(grid.column(one[0], "where"))[1], one[2]))
    return (known or sorted(meanings, key=lambda one: len(text(one[0]))))[0]


def matching(grid: Grid, where: Iterable[Any], notes: list[str]) -> tuple[Grid, set[int]]:
    """Keep the rows that have, in every column, one of the values wanted and none of the others.

    Also return the columns that are left with one value.
    """
    wanted: dict[tuple[int, str], list[str]] = {}
    for column, sign, value in (_meant(grid, item) for item in where):
        values = value if isinstance(value, list | tuple | set) else [value]
        wanted.setdefault((grid.column(column, "where"), sign), []).extend(map(text, values))
    total = len(grid.cells)
    for (j, sign), values in wanted.items():
        codes, labels = grid.labels(j)
        found = {value: _codes(labels, value) for value in values}
        for value in (value for value in values if not found[value]):
            absent = f"No row has {quote(value)} in column {quote(grid.names[j])}."
            if sign == "=":
                raise DataError(f"{absent} Choose from {listing(labels)}.", "where")
            # A script may leave out failed runs, whether or not any failed.
            notes.append(absent)
        matches = [code for own in found.values() for code in own]
        keep = np.isin(codes, matches, invert=sign == "!=")
        # A later file of further runs need not repeat the column that picked the first one's rows.
        lacking = [
            at for at, part in enumerate(grid.parts) if j not in (*part.columns, *grid.added)
        ]
        if lacking:
            keep |= np.isin(grid.part_of(grid.rows), lacking)
            names = listing((grid.parts[at].name for at in lacking), 4)
            notes.append(f"There is no {quote(grid.names[j])} in {names}, whose rows all count.")
        grid = grid.only(keep)
        if not len(grid.cells):
            raise DataError("No row meets all of the conditions. Remove one of them.", "where")
    if wanted:
        left = set(grid.part_of(grid.rows).tolist()) if grid.parts else ()
        emptied = [part.name for at, part in enumerate(grid.parts) if at not in left]
        none = f", and none from {listing(emptied, 4)}" * bool(emptied)
        notes.append(f"Kept {len(grid.cells):,} of {count(total, 'row')}{none}.")
    return grid, {j for (j, sign), values in wanted.items() if sign == "=" and len(values) == 1}
