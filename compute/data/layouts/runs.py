"""Runs of several rows, each of which counts as one replication: the option `per`."""

from dataclasses import replace

import numpy as np

from compute.data.layouts import grouping
from compute.data.layouts.long import FEW
from compute.data.layouts.profile import Profile
from compute.data.model.errors import DataError
from compute.data.model.grid import Grid
from compute.data.model.log import Log
from compute.data.model.options import Choices
from compute.data.model.schema import Schema
from compute.data.model.text import folded, quote
from compute.support.arrays import Ints, Mask


def firsts(codes: Ints) -> Mask:
    """Mark the first row with each code."""
    return np.isin(np.arange(len(codes)), np.unique(codes, return_index=True)[1])


def of_rows(grid: Grid, schema: Schema) -> Ints:
    """Return the run that each row belongs to."""
    assert schema.replication is not None
    return grid.groups([*schema.naming, schema.replication])


def is_step(profile: Profile, j: int, runs: Ints) -> bool:
    """Tell whether a column rises through the same numbers in every run."""
    values = profile.numbers(j)
    runs = runs[: len(values)]
    order = np.argsort(runs, kind="stable")
    rises = np.diff(values[order])[np.diff(runs[order]) == 0]
    is_shared = len(np.unique(values)) == np.bincount(runs).max() < len(values)
    return bool(rises.size and (rises > 0).all() and is_shared)


def without_steps(grid: Grid, choices: Choices, log: Log) -> Choices:
    """Set aside the columns that count within a run, so that none passes for a result."""
    if choices.options.per is None or choices.replication is None:
        return choices
    profile = Profile(grid, choices.taken(grid), Log())
    labels = choices.system or [j for j in profile.words[:FEW] if profile.repeats(j)]
    runs = grid.groups([*labels, choices.replication])
    steps = [
        j
        for j in (*profile.counters, *profile.measures[:FEW])
        if profile.roles[j] != "system"
        and folded(grid.names[j]) != folded(choices.options.value or "")
        and is_step(profile, j, runs)
    ]
    log.ignore(grid, steps, "counts within a run")
    return replace(choices, ignored=choices.ignored | set(steps))


def refuse_unfit(schema: Schema, choices: Choices) -> None:
    """Refuse to average the rows of a layout in which a row is a whole system."""
    if choices.options.per is not None and schema.layout not in ("long", "wide"):
        raise DataError(
            f"In the {schema.layout} layout a row is a whole system, so there are no runs to "
            "average. Leave the column of runs open, or choose the long layout.",
            "per",
            fixes=[{"layout": "long"}],
        )
    if (choices.options.batch or 1) > 1 and schema.layout == "summary":
        raise DataError(
            "A summary has no rows to batch. Leave the batch size open, or give the "
            "replications themselves.",
            "batch",
        )


def averaged(profile: Profile, schema: Schema, spelling: grouping.Spelling) -> tuple[Profile, int]:
    """Return the table with one row of means for each run, and how many values were missing."""
    grid, per = profile.grid, schema.replication
    assert per is not None
    grid.refuse_label(per, "", "run")
    columns, runs = schema.results, of_rows(grid, schema)
    values = spelling.parse(grid, columns, None)
    short, is_there = grid.only(firsts(runs)), ~np.isnan(values)
    order, sizes = np.argsort(runs, kind="stable"), np.bincount(runs)
    starts = sizes.cumsum() - sizes
    counts = np.add.reduceat(is_there[order].astype(np.int64), starts)
    # Measuring from each run's least value keeps a constant run exact.
    low = np.fmin.reduceat(values[order], starts)
    above = np.add.reduceat(np.where(is_there, values - low[runs], 0)[order], starts)
    means = low + above / np.maximum(counts, 1)
    short.cells[:, columns] = np.where(counts > 0, means.astype(object), "")
    if grid.added[1:] and per == grid.added[0] and grid.added[-1] in schema.system:
        # Without its system's name, "ppo_seed1" pairs with "sac_seed1".
        both = short.cells[:, [per, grid.added[-1]]].tolist()
        short.cells[:, per] = [
            file.replace(group, "", 1).strip("_-./ ") or file for file, group in both
        ]
    each = f"{f'{sizes.min():,} to ' * int(np.ptp(sizes) > 0)}{sizes.max():,}"
    profile.log.notes.append(
        f"Each replication is the mean of the {each} rows that share a {quote(grid.names[per])}."
        if sizes.max() > 1
        else f"Each {quote(grid.names[per])} has one row, so nothing was averaged."
    )
    taken = set(range(len(grid.names))) - set(profile.free)
    return Profile(short, taken, profile.log), int(np.sum(~is_there))
