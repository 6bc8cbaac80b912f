"""Accounting for the columns that a reading leaves over. Each is named, and some raise a doubt."""

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from compute.data.cells import headings
from compute.data.cells.numbers import floats
from compute.data.checks.factors import SAMPLED_ROWS, is_metric, only_one, pairs
from compute.data.layouts.candidates import as_summary, error_beside, may_be_successes, names_rows
from compute.data.layouts.marks import failures
from compute.data.layouts.metrics import metrics
from compute.data.layouts.profile import Profile
from compute.data.model.errors import Fix
from compute.data.model.options import Choices
from compute.data.model.schema import Schema
from compute.data.model.text import count, listing, quote, text
from compute.support.arrays import Floats, Ints

MOST_COLUMNS, MOST_LABELS = 100, 50
_SUCCESSES = re.compile(
    r"(?i)succe|correct|pass|solved|wins?$|won|hits|clicks|conver|orders|sign.?ups|purchases|cured"
)
_PER_LOOP = re.compile(r"(?i)/|(?<![a-z])(per|mean|avg|average|median)(?![a-z])")
_TOTAL = re.compile(r"(?i)total|sum|elapsed|time|duration|sec|measured|(?<![a-z])[nuµm]?s\b")


@dataclass
class _Read:
    """A table as it was read. `systems` holds a code for each row, unless it is wide."""

    profile: Profile
    schema: Schema
    choices: Choices
    systems: Ints | None
    failed: set[int] = field(default_factory=set)

    @cached_property
    def values(self) -> Floats:
        """Each row's results, roughly."""
        return floats(self.profile.grid.cells[:, self.schema.results])

    def doubt(self, j: int, message: str, *fixes: Fix, settled: bool = True) -> bool:
        """Doubt the reading. To leave the column out says that it does not matter."""
        name = self.profile.grid.names[j]
        self.profile.log.doubt(
            f"Column {quote(name)} {message}", *fixes, {"ignore": [name]}, settled=settled
        )
        return True


def _failed(read: _Read, j: int, kind: str | None) -> bool:
    grid, bad = read.profile.grid, failures(read.profile, j)
    if not bad and re.search("(?i)err|fail", grid.titles[j]) and j in read.profile.measures:
        # A count of errors marks failures if the runs that have some have no result but 0.
        some = read.profile.numbers(j) > 0
        if some.any() and ((read.values[: len(some)] == 0).all(axis=1) == some).all():
            bad = [*dict.fromkeys(map(text, grid.cells[: len(some), j][some]))]
            bad *= len({*read.values[:100, 0]}) > 2
    if not bad:
        return False
    codes, labels = grid.labels(j)
    rows = np.isin(codes, [labels.index(one) for one in bad])
    if not (counted := rows & ~np.isnan(read.values).all(axis=1)).any():
        return False
    # A flag and its message mark the same rows.
    if not set(found := np.flatnonzero(counted).tolist()) - read.failed:
        return True
    read.failed.update(found)
    others: Fix = {"where": [(grid.names[j], "!=", one) for one in bad]}
    return read.doubt(
        j,
        f"seems to mark {count(int(counted.sum()), 'row')} as failed ({listing(bad, 3)}, first in "
        f"row {grid.only(counted).row(0)}), but their values were read like the rest. "
        "If they are no results, keep the other rows.",
        *[others] * (len(bad) <= MOST_LABELS and not rows.all()),
    )


def _unlike(read: _Read, j: int, kind: str | None) -> bool:
    """Doubt rows that differ in their unit, or in what was measured."""
    profile, systems = read.profile, read.systems
    if j not in profile.words:
        return False
    codes, labels = profile.grid.labels(j)
    found = [one for one in labels[:50] if one]
    # Under any heading, but a letter may be a size, and a/b a path.
    is_bare = all(headings.is_unit(one) and "/" not in one for one in found)
    is_bare = is_bare and any(one[1:] for one in found)
    if len(found) < 2 or not (is_bare or profile.is_units(j) or is_metric(profile, j)):
        return False
    is_between = systems is not None and pairs(systems, codes).max() == systems.max()
    is_unit = profile.is_units(j) or all(map(headings.is_unit, found))
    # Words that merely differ from system to system may describe the systems.
    is_plain = profile.roles[j] == "metric" or not headings.measurements(found[:50])
    if not (is_unit or (is_between and is_plain)):
        return False
    # Rows of one system leave nothing to compare.
    sizes = np.full(len(labels), 2)
    if systems is not None:
        sizes = np.bincount(np.unique(systems * len(labels) + codes) % len(labels))
    what = "so does what was measured. Keep"
    if is_unit:
        what = "the values were not converted. Put them in one unit, keep"
    return read.doubt(
        j,
        f"differs between the {'systems' if is_between else 'rows'} ({listing(found, 4)}), and "
        f"{what} the rows with one value or, if they are comparable, leave the column out.",
        *(fix for fix, size in zip(only_one(profile, j), sizes, strict=False) if size > 1),
        settled=bool(read.choices.system) or not is_between,
    )


def _names_rows(read: _Read, j: int, kind: str | None) -> bool:
    """Doubt groups of rows that each have a name, unless the groups are plainly the systems."""
    profile, schema, titles = read.profile, read.schema, read.profile.grid.titles
    if read.choices.system or schema.replication is not None or not names_rows(profile, j):
        return False
    is_headed = any(map(profile.heads_systems, schema.system))
    if is_headed and not headings.names_contenders(titles[j]):
        return False
    return read.doubt(
        j,
        f"names every row ({listing(profile.grid.labels(j)[1], 3)}), but the rows were taken for "
        f"replications of {profile.names(schema.system)}. If each row is a system, it needs a "
        "spread and a sample size, or several rows.",
        *[{"layout": "summary"}] * bool(metrics(profile)),
    )


def _spread(read: _Read, j: int, kind: str | None) -> bool:
    """Doubt rows that each have a standard error, as estimates do."""
    profile, value = read.profile, read.schema.values[0]
    said = headings.statistic(profile.grid.titles[j])
    if read.schema.replication is not None:
        return False
    is_error = said and said[0] in ("se", "half-width") and j not in profile.words
    fixes: list[Fix]
    if said and is_error and {*said[1].split()} <= {*headings.words(profile.grid.titles[value])}:
        fixes = [{"layout": "summary"}]
    elif j == error_beside(profile, value):
        fixes = as_summary(profile, [value])
    else:
        return False
    return read.doubt(
        j,
        "looks like the error of an estimate in each row, but it was not used, and each row was "
        "taken for one replication. If each row sums up a system, choose the summary layout.",
        *fixes,
    )


def _trials(read: _Read, j: int, kind: str | None) -> bool:
    """Doubt values that are successes out of differing numbers of trials."""
    profile, value = read.profile, read.schema.values[0]
    if kind != "trials" or read.systems is None or not may_be_successes(profile, value, j):
        return False
    as_trials = {"n": profile.grid.names[j]}
    if read.systems.max() + 1 == len(read.systems):
        message = "may count the trials behind each system's one row. If so, it is the sample size."
        return read.doubt(j, message, as_trials, settled=False)
    own, sizes = profile.numbers(value), profile.numbers(j)
    if own.max() < 2 or not (np.ptp(own) and np.ptp(sizes)):
        return False
    # Any small whole numbers lie within a count, so it takes a heading, or values that follow it.
    follows = np.corrcoef(own, sizes)[0, 1] > min(0.9, 3 / len(own) ** 0.5)
    is_headed = _SUCCESSES.search(profile.grid.titles[value])
    return bool(follows or is_headed) and read.doubt(
        j,
        f"looks like a count of trials, and differs between the rows, but {profile.names([value])} "
        "was compared as it stands. If it counts successes, take the trials as the sample size.",
        as_trials,
    )


def _loops(read: _Read, j: int, kind: str | None) -> bool:
    """Doubt values that are totals over differing numbers of loops."""
    profile, value = read.profile, read.schema.values[0]
    title = profile.grid.titles[value]
    if kind not in ("loops", "trials") or read.systems is None or _PER_LOOP.search(title):
        return False
    own, sizes = profile.numbers(value), profile.numbers(j)
    usable = np.flatnonzero((own > 0) & (sizes > 0))
    if len(usable) < 4 or not np.ptp(sizes[usable]) or not profile.whole(j):
        return False
    own, sizes, systems = np.log(own[usable]), np.log(sizes[usable]), read.systems[usable]

    def scatter(logs: Floats) -> float:
        means = np.bincount(systems, logs) / np.maximum(np.bincount(systems), 1)
        return float(np.std(logs - means[systems]))

    if scatter(sizes) > 1e-9:
        is_total = scatter(own - sizes) < scatter(own) / 2
    else:
        # A timer that reports the time of one loop gives the quick systems more loops.
        is_total = kind == "loops" and bool(
            _TOTAL.search(title) and np.std(own + sizes) > 0.8 * np.std(sizes)
        )
    return is_total and read.doubt(
        j,
        f"looks like a count of loops, and {profile.names([value])} may be a total over them. It "
        "was compared as it stands. If it is a total, divide it by the count in the file.",
    )


def _truth(read: _Read, j: int, kind: str | None) -> bool:
    title = read.profile.grid.titles[read.schema.values[0]]
    return (kind == "truth" and headings.is_forecast(title)) and read.doubt(
        j,
        f"looks like actual values, and {quote(title)} like forecasts of them. The best forecast "
        "is the closest, not the largest: compare each one's error.",
    )


def _instances(read: _Read, j: int, kind: str | None) -> bool:
    """Doubt systems that were not all run on the same instances."""
    profile, systems = read.profile, read.systems
    is_labels = j in profile.words or j == read.choices.replication
    if kind != "instance" and (systems is None or not is_labels or profile.roles[j]):
        return False
    codes, labels = profile.grid.labels(j)
    is_unique = systems is not None and len(labels) == len(codes)
    if is_unique or (kind != "instance" and len(codes) > SAMPLED_ROWS):
        return False
    rows, columns = np.nonzero(~np.isnan(read.values))
    if not len(rows):
        return False
    codes, systems = codes[rows], columns if systems is None else systems[rows]
    cells, sizes = np.unique(systems * len(labels) + codes, return_counts=True)
    shared, k = np.bincount(cells % len(labels)), len(np.unique(systems))
    partial = [labels[at] for at in np.flatnonzero((shared > 0) & (shared < k))]
    if not partial or (shared.max() < 2 and len(cells) <= k):
        return False
    if kind != "instance":
        # Under any other heading it takes a design, whose levels account for the values.
        if np.ptp(sizes) or np.sum(shared == k) < 2:
            return False
        own = read.values[rows, 0]
        rest = own - (np.bincount(codes, own) / np.maximum(np.bincount(codes), 1))[codes]
        if np.sum(rest**2) / (len(own) - np.count_nonzero(shared)) >= 0.25 * own.var():
            return False
    common: Fix = {"where": [(profile.grid.names[j], "!=", one) for one in partial]}
    return read.doubt(
        j,
        f"shows that the systems were run on different instances: some have no value for "
        f"{listing(partial, 4)}. A system that missed the hard ones looks better than it is. "
        "Keep only the instances that all share.",
        *[common] * bool(len(partial) <= MOST_LABELS and (shared == k).any()),
    )


_ANY_LAYOUT = (_failed, _unlike)
_SIGNS = {
    "long": (*_ANY_LAYOUT, _names_rows, _spread, _trials, _loops, _truth, _instances),
    "wide": (*_ANY_LAYOUT, _instances),
}


def check(profile: Profile, schema: Schema, choices: Choices, systems: Ints | None) -> None:
    """Look at each column that is not read. `systems` has a code for each row, or is None."""
    read, log = _Read(profile, schema, choices, systems), profile.log
    columns = {j for j in (*profile.free, schema.replication) if j is not None}
    columns |= {j for j, role in enumerate(profile.roles) if role == "remark"} - choices.ignored
    unused = sorted(columns - {*schema.used} - profile.empty)
    for j in unused[:MOST_COLUMNS]:
        kind = headings.aside(profile.grid.titles[j])
        if any(sign(read, j, kind) for sign in _SIGNS.get(schema.layout, _ANY_LAYOUT)):
            unused.remove(j)
    if rest := [profile.grid.names[j] for j in unused if j not in log.columns]:
        log.notes.append(f"Not used: {listing(rest, 8)}.")
