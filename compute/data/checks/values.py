"""Warnings that columns which were read as alike hold different things."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from compute.data.cells import headings
from compute.data.checks.factors import MOST_CHECKED, NO_REPLICATIONS, SAMPLED_ROWS, trend
from compute.data.layouts.candidates import is_identifier
from compute.data.layouts.profile import Profile
from compute.data.model.schema import Schema
from compute.data.model.text import count, folded, listing, quote
from compute.data.samples import Summary
from compute.data.tidy.reshaping import TURNED
from compute.support.arrays import Floats

FAR_APART = 8
# A wait or a delay may well be 0.
_RUNNING_TIME = re.compile(
    r"((run|wall|cpu|real|solve|exec|execution|elapsed) ?)?(time|elapsed|duration|latency|seconds)"
    r"( ([nuµm]?s|secs?|seconds))?"
)


def _may_be_statistic(profile: Profile, j: int, systems: Sequence[int]) -> bool:
    """Tell whether a column is headed like a statistic, and its numbers do not rule that out."""
    title = profile.grid.titles[j]
    called = headings.formula(title) if len(title) > 3 else None
    if called not in ("sum", "mean", "median", "least", "greatest"):
        return called not in (None, "extreme")
    own, others = profile.numbers(j), [profile.numbers(at) for at in systems if at != j]
    low, high = np.min(others, axis=0), np.max(others, axis=0)
    return not ((own < high) & (low >= 0) if called == "sum" else (own < low) | (own > high)).any()


def _unlike(names: Sequence[str], mean: Floats, sd: Floats) -> str | None:
    """Return a sentence on why some columns seem to hold different measurements."""
    if headings.one_series(names):
        return None
    scale = np.hypot(mean, sd)
    order = [at for at in np.argsort(scale) if scale[at] > 0]
    jumps = scale[order[1:]] / scale[order[:-1]]
    if len(jumps) and (jumps.max() >= FAR_APART or jumps.prod() >= FAR_APART**2):
        low, high = order[0], order[-1]
        return (
            f"Their scales are far apart: {quote(names[low])} is about {mean[low]:.3g}, "
            f"and {quote(names[high])} about {mean[high]:.3g}."
        )
    measured = [group[0] for group in headings.measurements(names)]
    return f"They are called {listing(measured, 4)}." if len(measured) > 1 else None


def _odd(profile: Profile, columns: Sequence[int]) -> bool:
    """Tell whether only the first of some columns holds whole numbers."""
    return profile.whole(columns[0]) and not any(map(profile.whole, columns[1:MOST_CHECKED]))


def _unlike_replications(profile: Profile, schema: Schema, values: Floats) -> None:
    names = [profile.grid.names[j] for j in schema.values[:MOST_CHECKED]]
    values = values[:MOST_CHECKED, :1000]
    if sign := _unlike(names, values.mean(axis=1), values.std(axis=1)):
        profile.log.doubt(
            f"What were read as replications may measure different things. {sign} If so, the "
            "subset means nothing: each system needs several values of one measurement."
        )
    elif headings.numbered_replication(names[0]):
        return
    elif len(names) > 3 and trend(values.T) > 0.999:
        profile.log.doubt(
            f"Every row rises or falls from {quote(names[0])} to {quote(names[-1])}, so the "
            "columns may be settings. They were read as replications, which must be independent "
            "runs of the same thing."
        )
    elif values.shape[1] > 2 and _odd(profile, schema.values):
        profile.log.doubt(
            f"Only column {quote(names[0])} holds whole numbers, as a setting does. It was read as "
            "a replication. If it is none, leave it out.",
            {"ignore": names[:1]},
        )


def _no_result(profile: Profile, j: int, systems: Sequence[int]) -> str | None:
    """Return how a column of a wide table is unlike the results of a system."""
    if _may_be_statistic(profile, j, systems):
        return "is headed like a statistic, but does not plainly follow from the others"
    if "seed" in profile.grid.titles[j].casefold() and profile.roles[j] == "replication":
        return "is headed like a seed"
    if headings.aside(profile.grid.titles[j]) in ("exit code", "clock") or is_identifier(
        profile, j
    ):
        return "is headed like a code or a clock"
    values, first = profile.numbers(j), j == systems[0]
    # Among decimals, whole numbers need fewer rows for their pattern to be told from luck.
    steps, n, odd = np.diff(values), len(values), first and _odd(profile, systems)
    if n >= (3 if odd else 5) and steps[0] and np.allclose(steps, steps[0], rtol=1e-9, atol=0):
        return "goes up or down in equal steps, as a setting or a clock does"
    if n >= 5 and (odd or profile.roles[j] == "time") and (steps > 0).all():
        return "only goes up, as a setting or a clock does"
    if not first:
        return None
    times = np.unique(values, return_counts=True)[1]
    if odd and len(times) == 1 < n - 1 and values[0]:
        return "holds one whole number, as a setting does"
    varied = (len(np.unique(profile.numbers(at))) > 2 * len(times) for at in systems[1:])
    if n >= 12 and len(times) > 2 < times.min() == times.max() and all(varied):
        return "holds a few numbers equally often, as a setting does"
    return None


def _wide(profile: Profile, schema: Schema, samples: Summary) -> bool:
    """Warn of a column that is no system, or of rows that are no replications. Say if it did."""
    assert samples.matched is not None
    values, name, log = samples.matched[:5000], profile.grid.names[0], profile.log
    by_row = [{"layout": "rows", "system": [name]}] * (len(values) < len(schema.system))
    for j in schema.system:
        if sign := _no_result(profile, j, schema.system):
            log.doubt(
                f"Column {profile.names([j])} {sign}. It was read as a system. If it is none, "
                f"leave it out{', or take it for the names of the rows' * bool(by_row and not j)}.",
                {"ignore": [profile.grid.names[j]]},
                *by_row * (not j),
            )
            return True
    if 0 in schema.system or 0 in profile.words:
        return False
    counter = profile.roles[0] in ("replication", "index") or not profile.grid.titles[0]
    numbered = by_row and not counter and 0 in profile.free and headings.one_series(samples.names)
    if numbered and values.mean(axis=1).std() > samples.mean.std():
        log.doubt(
            f"Column {quote(name)} was read as a counter, but the rows differ more than the "
            "columns. If it names a system in each row, choose the rows layout.",
            *by_row,
        )
    elif len(values) >= (10 if counter else 5) and trend(values.T) > 0.95:
        log.doubt(f"The values rise or fall with column {quote(name)}, {NO_REPLICATIONS}")
    else:
        return False
    return True


def _slips(profile: Profile, samples: Summary) -> None:
    """Warn of a name that is typed in two ways, and of results that were saved twice."""
    spellings = defaultdict(list)
    for name, n in zip(samples.names, samples.n, strict=True):
        if n < samples.n.max():
            spellings[folded(name)].append(name)
    if twins := next((names for names in spellings.values() if names[1:]), None):
        profile.log.doubt(
            f"{listing(twins)} were read as different systems. If they are one, spell it one way."
        )
    if samples.values is not None and samples.n.sum() <= SAMPLED_ROWS:
        own = samples.by_name().values()
        times = np.concatenate([np.unique(values, return_counts=True)[1] for values in own])
        if len(times) >= 10 and np.gcd.reduce(times) == np.median(times) > 1:
            profile.log.doubt(
                f"Every value comes {times.min()} times, so the rows may be copies. Each was "
                "counted as a replication, which makes the subset too small. Remove any copies, "
                "and check that the seed changed between runs."
            )


def _copies(profile: Profile, schema: Schema, samples: Summary) -> None:
    """Warn if replications seem to be one run, made again with the same seed."""
    still, k = int(np.sum(samples.sd == 0)), len(samples.n)
    # Counts that are nearly always the same are common. Measurements that are, are not.
    is_exact = still == k or not np.all(samples.mean[samples.sd == 0] % 1 == 0)
    if (
        2 * still > k
        and is_exact
        and not (samples.is_binary or np.isin(samples.mean, (0, 1)).all())
    ):
        which = "every system" if still == k else f"{still} of {k} systems"
        sign = f"For {which}, all replications have the same value"
    elif schema.layout == "long" and (seed := _reused_seed(profile, schema)) is not None:
        sign = f"Rows of one system that share a {profile.names([seed])} have the same value"
    else:
        return
    profile.log.doubt(
        f"{sign}, so they may be copies of one run: the seed may not have changed. Copies hide the "
        "noise, and make the subset too small. Run each replication with a seed of its own."
    )


def _reused_seed(profile: Profile, schema: Schema) -> int | None:
    """Return a column of seeds that repeat within a system, always with the same value."""
    grid = profile.grid
    for j in (j for j in profile.replications if "seed" in grid.titles[j].casefold()):
        rows = grid.cells[:SAMPLED_ROWS, [*schema.system, j, schema.values[0]]].tolist()
        runs = {tuple(row[:-1]) for row in rows}
        if len(runs) == len(set(map(tuple, rows))) < len(rows):
            return j
    return None


def _no_time(profile: Profile, schema: Schema) -> None:
    """Warn of times of 0 that stand far from all others, as those of failed runs do."""
    title, values = profile.grid.titles[schema.values[0]], profile.numbers(schema.values[0])
    if not _RUNNING_TIME.fullmatch(" ".join(headings.words(title))):
        return
    rows, rest = np.flatnonzero(values <= 0), values[values > 0]
    # A coarse clock gives 0 too, but then it also gives values of a tick or two.
    ticks = np.diff(np.unique(rest))
    if rows.size and ticks.size and rest.min() > max(np.median(rest) / 4, 4 * ticks.min()):
        profile.log.doubt(
            f"Column {quote(title)} is 0 or less in {count(len(rows), 'row')} (first in row "
            f"{profile.grid.row(rows[0])}), and otherwise at least {rest.min():.3g}. If those runs "
            "failed, skip their rows: they were read as the quickest.",
            *[{"skip_rows": profile.grid.rows[rows].tolist()}] * (len(rows) <= 50),
        )


def _actuals(profile: Profile, schema: Schema, names: Sequence[str]) -> None:
    """Warn of a system that is named like the values which the others forecast."""
    found = [name for name in names[:MOST_CHECKED] if headings.aside(name) == "truth"]
    # Forecasters call them y, and so do people who call their systems x, y and z.
    found = found or [name for name in names[:1] if name == "y" and min(map(len, names[1:])) > 2]
    if len(found) == 1 and found[0].casefold() != "true":
        profile.log.doubt(
            f"{quote(found[0])} was read as a system, but is named like actual values. If the "
            "others are forecasts of it, the best is the closest, not the largest: make a table "
            "of their errors, and compare those."
        )


def check(profile: Profile, schema: Schema, samples: Summary) -> None:
    """Warn if columns look like different measurements, or like no results."""
    names = samples.names
    _copies(profile, schema, samples)
    _actuals(profile, schema, names)
    if schema.layout == "long" and not profile.log.doubts:
        _no_time(profile, schema)
    if schema.layout == "rows" and samples.matched is not None:
        _unlike_replications(profile, schema, samples.matched)
    # Patterns and scales tell little about outputs of 0 and 1.
    if schema.layout == "wide" and samples.is_binary:
        return
    if len(names) > MOST_CHECKED or (schema.layout == "wide" and _wide(profile, schema, samples)):
        return
    _slips(profile, samples)
    # Stacking columns into rows, or turning their summary, leaves them under such a heading.
    stacked = [profile.grid.titles[j] for j in schema.system] in (["variable"], [TURNED])
    # Elsewhere systems may well be far apart, so their names must give the first sign.
    named = len(schema.system) == 1 and profile.roles[schema.system[0]] != "metric"
    named = named and headings.are_metrics(names)
    named = named and bool(np.ptp(samples.mean) > abs(samples.mean).min())
    if (schema.layout == "wide" or stacked or named) and (
        sign := _unlike(names, samples.mean, samples.sd)
    ):
        groups = headings.measurements(names) if schema.layout == "wide" else []
        profile.log.doubt(
            f"What were read as systems may measure different things. {sign} If so, the subset "
            "means nothing: compare one measurement across systems.",
            *({"system": group} for group in groups[:3] if len(group) > 1),
        )
