"""Reading a table of several tasks: each task apart, and all in the same way."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from compute.data import reading
from compute.data.cells.numbers import floats, is_text
from compute.data.formats.sources import Source
from compute.data.layouts import runs, true_false, wording
from compute.data.layouts.long import FEW
from compute.data.layouts.profile import Profile
from compute.data.model.compared import Compared
from compute.data.model.errors import DataError
from compute.data.model.grid import Grid
from compute.data.model.log import Log
from compute.data.model.options import Options, chosen_twice
from compute.data.model.preview import Table
from compute.data.model.schema import Schema
from compute.data.model.text import listing, quote
from compute.data.reading import Reading

MOST_TASKS = 1000


@dataclass(frozen=True)
class Tasks:
    """The reading of each task, or why it has none, by its value in the column `by`."""

    by: str
    readings: Mapping[str, Reading | DataError]
    systems: tuple[str, ...]
    """The systems of all tasks that could be read, in order of first appearance."""
    compared: Compared
    table: Table
    """The whole table, with each column's role."""


def _rows_of_each(grid: Grid, j: int) -> dict[str, Grid]:
    codes, labels = grid.labels(j)
    for part in (part for part in grid.parts if j not in (*part.columns, *grid.added)):
        raise DataError(
            f"{quote(part.name)} has no column {quote(grid.names[j])}, so its task is not known. "
            "To see all the tasks, add that column to it, or leave it out."
        )
    grid.refuse_label(j, "", "task")
    if len(labels) > MOST_TASKS or len(labels) == len(codes):
        raise DataError(
            f"Column {quote(grid.names[j])} has {len(labels):,} values in {len(codes):,} rows, "
            f"too many to answer for each. Choose one that names up to {MOST_TASKS:,} tasks, each "
            "with several rows.",
            "by",
        )
    return {label: grid.only(codes == at) for at, label in enumerate(labels)}


def _fullness(grid: Grid) -> tuple[int, int, int]:
    """Rank a task by how much it shows of the table's shape."""
    head = replace(grid, cells=grid.cells[:5000], rows=grid.rows[:5000])
    profile = Profile(head, set(), Log())
    return -len(profile.empty), sum(map(profile.varies, profile.words[:FEW])), len(grid.cells)


def _lacks(grid: Grid, columns: list[int]) -> Any:
    """Mark the cells of some columns that hold a missing value."""
    cells = grid.cells[:, columns]
    lacking = np.isnan(floats(cells))
    lacking[lacking] = [not is_text(cell) for cell in cells[lacking]]
    return lacking


def _present(grid: Grid, schema: Schema, log: Log) -> tuple[Grid, Schema]:
    """Leave out the systems of which a task has no value."""
    if schema.layout == "wide":
        lacking = _lacks(grid, list(schema.system)).all(axis=0)
        gone = [grid.names[j] for j, lacks in zip(schema.system, lacking, strict=True) if lacks]
        schema = replace(
            schema, system=tuple(j for j in schema.system if grid.names[j] not in gone)
        )
    else:
        codes = grid.groups(schema.system)
        has = np.bincount(codes, ~_lacks(grid, list(schema.values)).all(axis=1))[codes] > 0
        rows = grid.cells[~has & runs.firsts(codes)][:, list(schema.system)].tolist()
        gone, grid = [", ".join(map(str, row)) for row in rows], grid.only(has)
    if not (schema.system or schema.values) or not len(grid.cells):
        raise DataError("Every value is missing. Run this task again, or leave it out.")
    log.notes += [f"Left out {listing(gone, 5)}, with no values in this task."] * bool(gone)
    return grid, schema


def _copy(log: Log) -> Log:
    own = ("notes", "doubts", "if_smaller", "assumed", "rows", "columns")
    return replace(log, **{name: getattr(log, name).copy() for name in own})


def _tasks(by: str, source: Source, options: Options, log: Log) -> Tasks:
    whole, choices, export = reading.narrowed(source, options, log)
    j = whole.column(by, "by")
    if j in (*choices.system, choices.replication) or whole.names[j] == options.value:
        raise chosen_twice(whole.names[j], "by")
    choices = replace(choices, filters=choices.filters | {j}, ignored=choices.ignored - {j})
    log.columns[j] = "task"
    parts = _rows_of_each(whole, j)
    # One task settles what each column is for, since the whole table repeats every system.
    model, schema, choices = reading.decided(
        max(parts.values(), key=_fullness), choices, export, log
    )
    if schema.layout == "wide" and not choices.system and model.empty:
        elsewhere = model.empty.intersection(Profile(whole, set(), Log()).measures)
        schema = replace(schema, system=tuple(sorted({*schema.system, *elsewhere})))
        log.record(schema)
    taken, found = set(range(len(whole.names))) - set(model.free), dict[str, Reading | DataError]()
    for task, grid in parts.items():
        own = _copy(log)
        # Each task shows its own rows. Finding them among all rows would take a pass for each.
        own.shown = own.filtered = grid
        try:
            grid = true_false.as_numbers(grid, schema.results, Log())
            grid, kept = _present(grid, schema, own)
            profile = reading.checked(Profile(grid, taken, own), kept, choices, export)
            found[task] = reading.finished(source, profile, kept, choices, export)
        except DataError as error:
            found[task] = error
    read = [one for one in found.values() if isinstance(one, Reading)]
    if not read:
        task, first = next(iter(found.items()))
        assert isinstance(first, DataError)
        first.args = (
            f"No task can be read. Where {quote(whole.names[j])} is {quote(task)}: {first}",
        )
        raise first
    systems = tuple(dict.fromkeys(name for one in read for name in one.samples.names))
    compared = wording.across(whole, schema, len(systems), j)
    return Tasks(whole.names[j], found, systems, compared, reading.preview(source, log))


def read_tasks(source: Any, by: str, *, limit: int | None = None, **options: Any) -> Tasks:
    """Read a source once, and each value of the column `by` as a task. The rest is as for `read`.

    A question about the table as a whole raises `DataError`, as does having no task that reads.
    """
    return reading.asking(source, Options(**options), limit, partial(_tasks, by))
