"""Checks that several files belong together, and that none repeats another."""

from collections import defaultdict
from itertools import pairwise, permutations
from math import comb

import numpy as np
from scipy.special import fdtrc

from compute.data.cells.numbers import floats, loose
from compute.data.formats import folders
from compute.data.model.errors import DataError, Fix
from compute.data.model.grid import Grid, Part
from compute.data.model.log import Log
from compute.data.model.options import Choices
from compute.data.model.schema import Schema
from compute.data.model.text import listing, quote, text
from compute.support.arrays import Floats, Ints

COMPARED_ROWS = 200
MOST_COMPARED = 20


def _files(grid: Grid) -> list[tuple[Part, slice]]:
    """Return each file that has rows left, with the positions of those."""
    ends = np.searchsorted(grid.part_of(grid.rows), np.arange(len(grid.parts) + 1)).tolist()
    spans = zip(grid.parts, pairwise(ends), strict=True)
    return [(part, slice(start, end)) for part, (start, end) in spans if start < end]


def _refuse_lacking(grid: Grid, schema: Schema) -> None:
    """Refuse a file that lacks a column that is read."""
    needed = [*schema.naming, *schema.values[:1]]
    for part, _ in _files(grid):
        for j in (j for j in needed if j not in part.columns and j not in grid.added):
            other = next(one for one in grid.parts if j in one.columns)
            raise DataError(
                f"{quote(part.name)} has no column {quote(grid.names[j])}, though "
                f"{quote(other.name)} has one. Head the columns of all files alike, or leave one "
                "of the two out."
            )


def _refuse_long_among_wide(grid: Grid, schema: Schema) -> None:
    """Refuse a file that lists down a column the systems which head the columns of another."""
    names = {grid.names[j] for j in schema.system}
    for part, span in _files(grid):
        for j in sorted(part.columns - set(schema.system))[:MOST_COMPARED]:
            found = set(map(text, grid.cells[span, j][:COMPARED_ROWS]))
            if found <= names - {grid.names[at] for at in part.columns}:
                raise DataError(
                    f"{quote(part.name)} names the systems down column {quote(grid.names[j])}, "
                    "and another file has a column for each. Lay the files out alike."
                )


def _copies(grid: Grid, schema: Schema, log: Log) -> None:
    """Catch a file whose systems and values are those of another, or start with them."""
    named = [j for j in schema.naming if j not in grid.added]
    results = schema.results[:MOST_COMPARED]
    seen: dict[object, list[tuple[Part, list[str]]]] = defaultdict(list)
    for part, span in _files(grid):
        own = [j for j in results if j in part.columns]
        cells = grid.cells[span][:COMPARED_ROWS]
        names = [tuple(map(text, row)) for row in cells[:, named].tolist()]
        values = [tuple(map(loose, row)) for row in cells[:, own].tolist()]
        # As text, a missing value equals another.
        rows = list(map(repr, zip(names, values, strict=True)))
        for other, theirs in seen[tuple(own), rows[0]][:MOST_COMPARED]:
            n = min(len(rows), len(theirs))
            numbers = [one for row in values[:n] for one in row if one is not None and one == one]
            # Counts and yes-or-no outputs can agree by luck.
            fine = {one for one in numbers if one % 1 or abs(one) >= 100}
            changes = sum(a != b for a, b in pairwise(numbers))
            if rows[:n] != theirs[:n] or (len(fine) < 2 and changes < 8 and len(set(numbers)) < 5):
                continue
            said = f"{quote(part.name)} repeats the results of {quote(other.name)}"
            if set(grid.added).isdisjoint(schema.system) and (len(fine) > 2 or changes > 20):
                raise DataError(f"{said}, which would count twice. Leave one of the two out.")
            log.doubt(f"{said}. If one is a copy, leave it out.")
            return
        seen[tuple(own), rows[0]].append((part, rows))


def _are_apart(first: list[Floats], second: list[Floats]) -> bool:
    """Tell whether each system's values in two files overlap nowhere, too plainly for luck."""
    shared = [(a, b) for a, b in zip(first, second, strict=True) if min(len(a), len(b)) > 1]
    if not shared or not all(a.max() < b.min() or b.max() < a.min() for a, b in shared):
        return False
    # A few values will do, if they are far apart.
    if all(len(a) > 2 and abs(a[0] - b[0]) > 5 * max(np.ptp(a), np.ptp(b)) > 0 for a, b in shared):
        return True
    # On common random numbers the systems part together, so only one of them counts.
    return max(comb(min(len(a), 20) + min(len(b), 20), min(len(a), 20)) for a, b in shared) > 200


def _differ(files: list[list[Floats]]) -> bool:
    """Tell whether some system's mean differs between files, by F tests at 0.001 in all."""
    for samples in zip(*files, strict=True):
        own = [one for one in samples if len(one)]
        between, within = len(own) - 1, sum(map(len, own)) - len(own)
        with np.errstate(all="ignore"):
            if between > 0 < within and (rest := sum(one.var() * len(one) for one in own)) > 0:
                gain = np.concatenate(own).var() * (within + len(own)) - rest
                if fdtrc(between, within, gain / between / (rest / within)) < 1e-3 / len(files[0]):
                    return True
    return False


def _unlike(grid: Grid, schema: Schema, choices: Choices, log: Log) -> None:
    """Doubt stacked files whose values are too far apart to be replications of one thing."""
    systems: Ints = grid.groups(schema.naming)
    columns = schema.results[:MOST_COMPARED]
    files, found = _files(grid)[:MOST_COMPARED], []
    for _, span in files:
        values = [floats(grid.cells[span, j]) for j in columns]
        codes = range(min(systems.max() + 1, MOST_COMPARED))
        found.append(
            [own[(systems[span] == at) & ~np.isnan(own)] for own in values for at in codes]
        )
    apart = [at for at, two in enumerate(pairwise(found)) if _are_apart(*two)]
    file, names = grid.names[grid.added[0]], [part.name for part, _ in files]
    # Files with names of their own may be the systems, unless the user has said what is.
    is_guess = not choices.system and not folders.is_series(names)
    fixes: list[Fix] = [{"by": file}, {"system": [file]}]
    if apart and 2 * len(apart) >= len(files):
        sign = f"The values in {listing(names[apart[0] : apart[0] + 2])} do not overlap"
    elif is_guess and schema.layout == "long" and _differ(found):
        sign = f"The values differ between the files ({listing(names, 3)}) by more than chance"
        fixes.append({"system": [grid.names[j] for j in schema.system]})
    else:
        return
    log.doubt(
        f"{sign}, so the files may hold different tasks or systems. They were pooled. Answer for "
        "each file, or name the systems by the files.",
        *fixes,
    )


def _halves(grid: Grid, per: Fix, whole: Fix) -> tuple[str, list[Fix]] | None:
    """Return a doubt and its answers, if each file may be named by a task and by a system."""
    columns = grid.added[1:3] if folders.halves([part.name for part in grid.parts]) else ()
    found = {grid.names[j]: labels for j in columns if len(labels := grid.labels(j)[1]) > 1}
    if len(found) < 2:
        return None
    parts = " and ".join(f"{quote(name)} ({listing(own, 4)})" for name, own in found.items())
    # With one value to a file, the tasks can only be the replications.
    other = "by" if per or len(grid.cells) > len(grid.parts) else "replication"
    return (
        f"Each file was read as a system, but the names have two parts: {parts}. If one is a task, "
        "the easiest would win: name the systems by the other. If both are yours to choose, keep "
        "the whole names.",
        [*({other: a, "system": [b]} | per for a, b in permutations(found)), whole],
    )


def _grouped(grid: Grid, schema: Schema, choices: Choices, log: Log) -> None:
    """Doubt a reading that passes over the groups into which the files' names fall."""
    file, group, paths = grid.added[0], grid.added[-1], [part.name for part in grid.parts]
    name, found, are_runs = grid.names[group], grid.labels(group)[1], bool(folders.groups(paths))
    can_average = are_runs and schema.layout in ("long", "wide") and choices.options.per is None
    per: Fix = {"per": grid.names[file]} if can_average else {}
    system: Fix = {"system": [name]} | per
    each: Fix = {"system": [grid.names[file]]}
    said = f"The files' names look like several runs of each of {listing(found, 4)}"
    if file in schema.system:
        if choices.options.system or len(found) < 2:
            return
        # With a row to a file there would be no answer to warn beside.
        settled = len(grid.cells) > len(paths) or schema.layout != "long"
        names = {path.replace("\\", "/").rpartition("/")[2] for path in paths}
        if halves := _halves(grid, per, system if are_runs else each):
            log.doubt(halves[0], *halves[1], settled=settled)
        elif are_runs:
            log.doubt(
                f"{said}, but each file was read as a system. Name the systems by the "
                f"{quote(name)} or, if each file is one, by the files.",
                system,
                each,
                settled=settled,
            )
        elif 2 * len(names) <= len(paths):
            log.doubt(
                "Each file was read as a system, but the folders hold files of the same names. If "
                "each folder is a system or a task, choose that.",
                system,
                {"by": name},
            )
    elif are_runs and len({part.columns for part in grid.parts}) == 1:
        is_mixed = grid.groups([*schema.naming, group]).max() > grid.groups(schema.naming).max()
        if is_mixed:
            log.doubt(
                f"{said}, which were pooled. Say whether those are the systems, or tasks to "
                "answer for.",
                system,
                {"by": name},
            )


def check(grid: Grid, schema: Schema, choices: Choices, log: Log) -> None:
    """Check the table of several files, once it is known what each column is for."""
    if not grid.parts:
        return
    file, *outer = grid.added
    _refuse_lacking(grid, schema)
    if schema.layout == "wide":
        _refuse_long_among_wide(grid, schema)
    _copies(grid, schema, log)
    if outer and outer[-1] in choices.ignored:
        _grouped(grid, schema, choices, log)
    is_pooled = file in choices.ignored and schema.layout in ("long", "wide")
    if is_pooled and choices.options.per is None and not log.doubts:
        _unlike(grid, schema, choices, log)
