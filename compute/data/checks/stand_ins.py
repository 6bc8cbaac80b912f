"""Numbers such as 0, -1 and 9999 that stand in for the result of a run that failed."""

import re

import numpy as np

from compute.data.cells import headings
from compute.data.cells.numbers import floats
from compute.data.checks.factors import MOST_CHECKED
from compute.data.layouts.profile import Profile
from compute.data.model.errors import Doubt, Fix
from compute.data.model.schema import Schema
from compute.data.model.text import count, quote
from compute.support.arrays import Floats, Ints, Mask

_NINES = [sign * (10.0**digits - 1) for digits in range(3, 10) for sign in (1, -1)]
# A wait or a delay may well be 0.
_RUNNING_TIME = re.compile(
    r"((run|wall|cpu|real|solve|exec|execution|elapsed) ?)?(time|elapsed|duration|latency|seconds)"
    r"( ([nuµm]?s|secs?|seconds))?"
)


def _far_from_zero(values: Floats, systems: Ints, *, is_time: bool) -> bool:
    """Tell whether positive values stay so clear of 0 that none of their kind would be 0."""
    # Counts and coarse clocks give 0 too, but then they also give a tick or two.
    ticks = np.diff(np.unique(values))
    if not ticks.size or values.min() <= 4 * ticks.min():
        return False
    if is_time and values.min() > np.median(values) / 4:
        return True
    shares = values / (np.bincount(systems, values)[systems] / np.bincount(systems)[systems])
    is_enough = len(values) - len(np.unique(systems)) >= 5
    return is_enough and bool(shares.min() > 2.5 * shares.std())


def _marked(values: Floats, systems: Ints, *, is_time: bool) -> Mask:
    """Mark the values that seem to be stand-ins."""
    is_nines, is_low = np.isin(values, _NINES), values <= 0
    others = np.abs(values[~is_nines & ~np.isnan(values)])
    if is_nines.any() and len(others) > 3 and 10 * others.max() < np.abs(values[is_nines]).min():
        return is_nines
    is_code = is_time or (np.isin(values[is_low], (0, -1)).all() and is_low.mean() <= 0.5)
    rest = values > 0
    return is_low & (is_code and _far_from_zero(values[rest], systems[rest], is_time=is_time))


def check(profile: Profile, schema: Schema, systems: Ints | None) -> None:
    """Warn of such numbers. `systems` holds a code for each row, unless the table is wide."""
    grid, log = profile.grid, profile.log
    columns = schema.results[:MOST_CHECKED]
    cells = grid.cells[:5000, columns]
    values = floats(cells)
    values[np.isin(grid.rows[: len(cells)], list(log.insisted))] = np.nan
    owners = np.arange(len(columns)) if systems is None else systems[: len(cells), None]
    is_time = bool(_RUNNING_TIME.fullmatch(" ".join(headings.words(grid.titles[columns[0]]))))
    marked = _marked(values.ravel(), np.broadcast_to(owners, cells.shape).ravel(), is_time=is_time)
    if not marked.any():
        return
    i, at = divmod(int(marked.argmax()), len(columns))
    rows = grid.rows[np.unique(np.flatnonzero(marked) // len(columns))].tolist()
    fixes: list[Fix] = [{"skip_rows": rows}] * (schema.layout != "rows") + [{"use_rows": rows}]
    if systems is None and len(rows) == len(cells):
        lost = np.flatnonzero(marked.reshape(cells.shape).all(axis=0))
        fixes[:1] = [{"ignore": [grid.names[columns[at]] for at in lost]}] * bool(lost.size)
    doubt = Doubt(
        f"{grid.place(i, columns[at])} holds {quote(cells[i, at])}, far from the other values "
        f"({count(int(marked.sum()), 'such cell')} in all). If those runs failed, empty their "
        "cells or skip their rows: they were read as results.",
        tuple(fixes) * (len(rows) <= 50),
    )
    # A score of 0 for a failure is a fair result, and does not win.
    is_fair = values[i, at] in (0, -1) and not is_time
    (log.if_smaller if is_fair else log.doubts).append(doubt)
