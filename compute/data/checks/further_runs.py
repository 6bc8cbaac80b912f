"""Slips that come of adding runs: giving the earlier ones again, or under another system's name."""

import re
from collections.abc import Callable
from itertools import islice

import numpy as np

from compute.data.layouts import grouping
from compute.data.model.errors import Doubt
from compute.data.model.grid import Grid
from compute.data.model.log import Log
from compute.data.model.schema import Schema
from compute.data.model.text import listing, quote
from compute.data.samples import Summary
from compute.support.arrays import Floats, Ints

COINCIDENCE = 1e-5
MOST_SYSTEMS, LONGEST_RUN = 50, 40
_LATER = re.compile(
    r"(?i)^(?:round|stage|batch|part)[\W_]*\d+/|[\W_]+(?:more|extra|further)\d*$| \(\d+\)$"
)


def _log_chance_of_a_repeat(values: Floats, starts: Ints) -> float:
    """Return how unlikely it is that the first values come again from one of some `starts`."""
    length = 0
    while length < LONGEST_RUN:
        # The two stretches must not overlap.
        room = starts[(starts > length) & (starts + length < len(values))]
        if not len(starts := room[values[room + length] == values[length]]):
            break
        length += 1
    # A value that stays the same, as in a sorted file, is no evidence.
    telling = values[:length][np.diff(values[:length], prepend=np.nan) != 0]
    if len(telling) < 3:
        return 0.0
    return float(np.log((values == telling[:, None]).mean(axis=1)).sum())


def given_again(samples: Summary, starts: Callable[[str], Ints]) -> tuple[Doubt, ...]:
    """Doubt systems whose first values come again, from a place where their further runs start."""
    each = dict(islice(samples.by_name().items(), MOST_SYSTEMS))
    chances = {name: _log_chance_of_a_repeat(own, starts(name)) for name, own in each.items()}
    # Each system is one more opportunity for luck.
    found = {name: min(0, chance + np.log(len(each))) for name, chance in chances.items()}
    if sum(found.values()) >= np.log(COINCIDENCE):
        return ()
    message = (
        f"The first values of {listing((name for name in found if found[name]), 4)} come again, in "
        "the same order, and were counted twice. If a later export holds the earlier runs too, "
        "give it alone. If not, run the further ones on new seeds."
    )
    return (Doubt(message),)


def _in_a_later_file(grid: Grid, schema: Schema, samples: Summary) -> tuple[Doubt, ...]:
    codes, names = grouping.systems(grid, schema.system)
    files, position = grid.part_of(grid.rows), {name: at for at, name in enumerate(names)}
    return given_again(
        samples, lambda name: np.flatnonzero(np.diff(files[codes == position[name]])) + 1
    )


def _named_apart(names: tuple[str, ...], log: Log) -> None:
    seen: dict[str, str] = {}
    for name in names:
        if (first := seen.setdefault(_LATER.sub("", name), name)) != name:
            log.doubt(
                f"The files name the systems, so {quote(first)} and {quote(name)} were read as "
                "two. If they are runs of one system, put their rows in one file."
            )
            return


def _spelled_apart(names: tuple[str, ...], log: Log) -> None:
    twins = [name for name in names if name != name.casefold() and name.casefold() in names]
    if twins:
        log.doubt(
            f"{quote(twins[0])} and {quote(twins[0].casefold())} were read as different systems. "
            "If they are one, spell it one way in every file."
        )


def check(grid: Grid, schema: Schema, samples: Summary, log: Log) -> None:
    """Doubt what looks like further runs, wrongly added."""
    if grid.added and schema.system == grid.added[:1]:
        _named_apart(samples.names, log)
    elif grid.parts and not log.doubts:
        _spelled_apart(samples.names[:MOST_SYSTEMS], log)
    if grid.parts and schema.layout == "long" and not log.doubts:
        log.doubts += _in_a_later_file(grid, schema, samples)
