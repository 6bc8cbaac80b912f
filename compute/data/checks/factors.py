"""Telling the columns of a design, such as settings and metrics, from those of results."""

import re
from collections.abc import Sequence

import numpy as np

from compute.data.cells import headings
from compute.data.cells.numbers import loose
from compute.data.layouts.marks import is_remark
from compute.data.layouts.profile import Profile
from compute.data.layouts.true_false import is_truth
from compute.data.model.errors import MOST_FIXES, Fix
from compute.data.model.schema import Schema
from compute.data.model.text import listing
from compute.support.arrays import Floats, Ints

MOST_CHECKED = 40
SAMPLED_ROWS = 20_000
NO_REPLICATIONS = (
    "so each system's rows may be settings, or steps of one run. They were read as replications, "
    "which must be independent runs of the same thing."
)


def pairs(first: Ints, second: Ints) -> Ints:
    """Return a code for each distinct pair of codes."""
    return np.unique(first * (second.max() + 1) + second, return_inverse=True)[1]


def is_metric(profile: Profile, j: int) -> bool:
    """Tell whether a column says what was measured, by its heading or by its words."""
    return j in profile.words and (
        profile.roles[j] == "metric" or headings.are_metrics(profile.grid.labels(j)[1])
    )


def _in_stretches(cells: Ints) -> bool:
    """Tell whether codes change only every few rows, too regularly for luck."""
    lengths = np.diff([-1, *np.flatnonzero(np.diff(cells)), len(cells) - 1])
    step = int(np.gcd.reduce(lengths))
    return bool(step > 1 and len(lengths) >= (8 if step == 2 else 5))


def completing(profile: Profile, columns: list[int], slots: Ints) -> list[int]:
    """Return the columns of few values that, together, tell apart rows which share a slot."""
    levels = {j: profile.codes(j, len(slots)) for j in columns}
    few = [j for j in columns if 2 * (levels[j].max() + 1) <= len(slots)]
    few.sort(key=lambda j: levels[j].max())
    alone = [j for j in few if pairs(slots, levels[j]).max() + 1 == len(slots)]
    found = alone[:1] or distinct(profile, few, slots)
    for j in found:
        slots = pairs(slots, levels[j])
    return sorted(found) if slots.max() + 1 == len(slots) else []


def following(profile: Profile, columns: list[int], factors: list[int], systems: Ints) -> list[int]:
    """Return the columns that vary within the systems, but only as some factors do."""
    cells = systems
    for j in factors:
        cells = pairs(cells, profile.codes(j, len(systems)))
    # With a row to each cell, every column would.
    if 2 * (cells.max() + 1) > len(cells):
        return []
    levels = {j: profile.codes(j, len(systems)) for j in columns}
    varying = [j for j in columns if pairs(systems, levels[j]).max() > systems.max()]
    return [j for j in varying if pairs(cells, levels[j]).max() == cells.max()]


def accounts_for(values: Floats, cells: Ints, systems: Ints) -> bool:
    """Tell whether the means of cells differ within the systems, by a rough F test at 1%."""
    rows = np.flatnonzero(~np.isnan(values[: len(cells)]))

    def left(codes: Ints) -> tuple[float, int]:
        _, codes, sizes = np.unique(codes[rows], return_inverse=True, return_counts=True)
        rest = values[rows] - (np.bincount(codes, values[rows]) / sizes)[codes]
        return float(rest @ rest), len(rows) - len(sizes)

    if not rows.size:
        return True
    with np.errstate(all="ignore"):
        (pooled, most), (apart, free) = left(systems), left(cells)
    return not (pooled - apart) * free < (most - free + 4.5 * (most - free) ** 0.5) * apart


def is_factor(profile: Profile, j: int, systems: Ints, value: int) -> bool:
    """Tell whether a column splits the systems' rows into groups, as only a design does."""
    levels = profile.codes(j, len(systems))
    if levels.max() < 1 or (2 * (levels.max() + 1) > len(levels) and not is_metric(profile, j)):
        return False
    cells = pairs(systems, levels)
    sizes, k = np.bincount(cells), systems.max() + 1
    if len(sizes) < 1.5 * k:
        return False
    if is_metric(profile, j):
        return True
    # One row for each level, as with the days of a week, labels replications.
    if np.median(sizes) < 2 or is_remark(profile, j):
        return False
    ordered = cells[np.argsort(systems, kind="stable")]
    in_blocks = np.count_nonzero(np.diff(ordered)) == len(sizes) - 1
    complete, even = len(sizes) == k * (levels.max() + 1), sizes.min() == sizes.max()
    if j in profile.words or profile.roles[j] == "system":
        # A design that lost a few runs is still nearly balanced. So is a result of true or false.
        is_near = complete and sizes.min() >= 0.6 * sizes.max() and not is_truth(profile.grid, j)
        if is_near and len(levels) >= 60 and np.median(sizes) < sizes.max():
            # So are traits of users who came at random. Those matter only if the values differ.
            is_near = accounts_for(profile.numbers(value), cells, systems)
        return bool(in_blocks or even or is_near)
    if sizes.min() < 2:
        return False
    # The folds of a data set differ in size by one.
    if j > value and np.ptp(own := profile.numbers(j)) == 1 and own.min() >= 20:
        return False
    # Outcomes that are 0 or 1 fall into a pattern by luck; other numbers seldom do.
    binary = set(profile.grid.labels(j)[1]) <= {"0", "1"}
    if len(levels) < (12 if binary else 8):
        return False
    if in_blocks:
        return complete or even
    # A setting stands left of the results. Runs may come in any order, and a few be lost.
    is_nearly_even = complete and 12 <= len(levels) >= 20 * (sizes.max() - sizes).sum()
    if (is_nearly_even and not binary and j < value) or _in_stretches(ordered):
        return True
    # Every system goes through the levels in the same order.
    turns = levels[np.argsort(systems, kind="stable")]
    return complete and even and not np.ptp(turns.reshape(k, -1), axis=0).any()


def distinct(profile: Profile, columns: list[int], systems: Ints) -> list[int]:
    """Return those of some columns that divide the systems further than the ones before them."""
    kept = []
    for j in columns:
        finer = pairs(systems, profile.codes(j, len(systems)))
        if finer.max() > systems.max():
            kept.append(j)
        systems = finer
    return kept


def trend(values: Floats) -> float:
    """Return how closely rows of values rise or fall: 1 if always, 0 if not at all."""
    ranks = np.argsort(values[np.ptp(values, axis=1) > 0][:50], kind="stable").argsort()
    # Ties rank in their order, and would pass for a rise.
    if not len(ranks) or (np.diff(np.sort(values[:50])) == 0).mean() > 0.3:
        return 0.0
    return float(np.mean([abs(np.corrcoef(row, np.arange(len(row)))[0, 1]) for row in ranks]))


def swept(profile: Profile, j: int, value: int, systems: Ints) -> str | None:
    """Say why a column with the same numbers for every system seems to be no mere counter."""
    setting, values = profile.numbers(j), profile.numbers(value)
    systems = systems[: len(values)]
    # A long file has been cut short, perhaps within a system.
    sizes = np.bincount(systems)
    full = np.flatnonzero(sizes[systems] == sizes.max())
    order = full[np.lexsort((setting[full], systems[full]))].reshape(-1, sizes.max())
    steps, name = np.diff(setting[order]), profile.names([j])
    is_rising = len(order) > 1 and steps.size and (steps > 0).all()
    if not is_rising or np.ptp(setting[order], axis=0).any():
        return None
    # A few replications can rise by luck, the more so on common random numbers.
    counter, n = j in profile.replications, sizes.max()
    if n >= (10 if counter else 4) and trend(values[order]) > (0.89 if n >= 7 else 0.999):
        return f"The values rise or fall with column {name}"
    seed = re.search("seed|random|rng|stream|repe", profile.grid.titles[j].casefold())
    is_label = counter or seed or headings.is_task(profile.grid.titles[j])
    if not is_label and (profile.roles[j] == "time" or (steps != 1).any()):
        return f"Column {name} varies within each system ({listing(profile.grid.labels(j)[1], 4)})"
    return None


def only_one(profile: Profile, j: int) -> list[Fix]:
    """Suggest keeping the rows of each value in a column or, if they are too many, of none."""
    found = profile.grid.labels(j)[1]
    # With the other ways out, they must fit among the answers to one question.
    found = found * (len(found) <= MOST_FIXES - 3)
    return [{"where": [(profile.grid.names[j], one)]} for one in found]


def last_step(profile: Profile, j: int) -> Fix:
    """Suggest keeping the rows of the last step."""
    last = max(profile.grid.labels(j)[1], key=lambda step: np.nan_to_num(loose(step) or 0))
    return {"where": [(profile.grid.names[j], last)]}


def ways_apart(profile: Profile, schema: Schema, columns: Sequence[int]) -> list[Fix]:
    """Return the ways not to pool over some columns: by each value, in the names, or only one."""
    names, titles = profile.grid.names, profile.grid.titles
    if all(profile.roles[j] == "time" for j in columns):
        return [last_step(profile, columns[0])]
    # Steps are asked about next, once the runs that they are of can be told apart.
    outer = [j for j in columns if profile.roles[j] != "time" and not headings.is_step(titles[j])]
    first, *more = columns = outer or columns
    by: list[Fix] = [{"by": names[j]} for j in columns]
    where = [] if more else only_one(profile, first)
    if any(is_metric(profile, j) or profile.is_units(j) for j in columns):
        # One direction seldom suits all metrics, so this is the last resort.
        return where or by
    system: list[Fix] = [{"system": [names[j] for j in (*schema.system, *columns)]}]
    is_spent = schema.layout == "long" and profile.tell_apart([*schema.system, *columns])
    system *= schema.layout != "wide" and not is_spent
    if not more and schema.layout in ("long", "wide") and headings.is_run(titles[first]):
        return [{"per": names[first]}, *system, *by]
    if headings.aside(titles[first]) == "instance":
        return [*by, *where, *system]
    return [*system, *where, *by]
