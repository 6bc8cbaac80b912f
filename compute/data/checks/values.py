"""Warnings that columns which were read as alike hold different things."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from compute.data.cells import headings
from compute.data.checks import forecasts
from compute.data.checks.factors import MOST_CHECKED, NO_REPLICATIONS, SAMPLED_ROWS, trend
from compute.data.formats import folders
from compute.data.layouts.candidates import is_identifier
from compute.data.layouts.profile import Profile
from compute.data.model.options import Choices
from compute.data.model.schema import Schema
from compute.data.model.text import folded, listing, quote
from compute.data.samples import Summary
from compute.data.tidy.reshaping import TURNED
from compute.support.arrays import Floats

FAR_APART = 8
# Statistics packages head their lists of outcomes so, but stacked columns of systems get it too.
_VARIABLES = ("variable", "variables", "characteristic", "characteristics", "term")
_LAST_UNIT = re.compile(rf"[\s_(\[]({headings.TIME_UNIT}|[kKMG]i?B)[)\]]?$")


def _may_be_statistic(profile: Profile, j: int, systems: Sequence[int]) -> bool:
    """Tell whether a column is headed like a statistic, and its numbers do not rule that out."""
    title = profile.grid.titles[j]
    called = headings.formula(title) if len(title) > 3 else None
    if called not in ("sum", "mean", "median", "least", "greatest"):
        return called not in (None, "extreme")
    own, others = profile.numbers(j), [profile.numbers(at) for at in systems if at != j]
    low, high = np.min(others, axis=0), np.max(others, axis=0)
    return not ((own < high) & (low >= 0) if called == "sum" else (own < low) | (own > high)).any()


def _unlike(names: Sequence[str], mean: Floats, sd: Floats, far: float = FAR_APART) -> str | None:
    """Return a sentence on why some columns seem to hold different measurements."""
    units = [found[1] for name in names if (found := _LAST_UNIT.search(name))]
    if len(units) == len(names) and len(set(units)) > 1:
        return f"Their units differ: {listing(dict.fromkeys(units), 4)}."
    if headings.one_series(names):
        return None
    scale = np.hypot(mean, sd)
    order = [at for at in np.argsort(scale) if scale[at] > 0]
    jumps = scale[order[1:]] / scale[order[:-1]]
    if len(jumps) and (jumps.max() >= far or jumps.prod() >= far**2):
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
    values, first, kind = (
        profile.numbers(j),
        j == systems[0],
        headings.aside(profile.grid.titles[j]),
    )
    if kind in ("exit code", "clock") or is_identifier(profile, j):
        return "is headed like a code or a clock"
    if kind in ("failure", "success", "status") and np.isin(values, (0, 1)).all():
        return "seems to mark the runs that failed"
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
    _statistics(profile, schema.system, values)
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


def _statistics(profile: Profile, columns: Sequence[int], table: Floats) -> None:
    """Warn of columns such as min, mean and max, which keep one order in every row."""
    names = [profile.grid.names[j] for j in columns]
    named = (headings.names_statistic(one) or re.fullmatch(r"[pP](50|9\d+)", one) for one in names)
    if all(named) and (np.diff(table[:, np.argsort(table[0])]) >= 0).all():
        profile.log.doubt(
            f"Columns {listing(names, 4)} seem to be statistics of one measurement, and so neither "
            "systems nor replications. Compare one of them across systems."
        )


def _percent(profile: Profile, j: int) -> None:
    """Warn of a column of percentages in which some lack their sign."""
    has = np.array([str(cell).endswith("%") for cell in profile.grid.cells[:5000, j]])
    if not has.any():
        return
    values = np.abs(profile.numbers(j))
    if (bare := ~has & (values > max(1, FAR_APART * values[has].max()))).any():
        profile.log.doubt(
            f"{profile.grid.place(int(bare.argmax()), j)} has no percent sign, though others do, "
            "and 50% is read as 0.5. Write all numbers one way."
        )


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
    is_binary = samples.is_binary or np.isin(samples.mean, (0, 1)).all()
    is_price = schema.layout == "long" and headings.is_price(profile.grid.titles[schema.values[0]])
    if 2 * still > k and is_exact and not is_binary:
        which = "every system" if still == k else f"{still} of {k} systems"
        sign = f"For {which}, all replications have the same value"
    elif schema.layout == "long" and (seed := _reused_seed(profile, schema)) is not None:
        sign = f"Rows of one system that share a {profile.names([seed])} have the same value"
    else:
        return
    profile.log.doubt(
        f"{sign}, so they may be copies of one run: the seed may not have changed. Copies hide the "
        "noise, and make the subset too small. Run each replication with a seed of its own."
        + " If it is a fixed cost, add a requirement on another output."
        * is_price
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


def check(profile: Profile, schema: Schema, choices: Choices, samples: Summary) -> None:
    """Warn if columns look like different measurements, or like no results."""
    names = samples.names
    _copies(profile, schema, samples)
    if len(names) <= MOST_CHECKED:
        forecasts.check(profile, samples, is_chosen=bool(choices.system) or schema.layout != "wide")
    if schema.layout == "rows" and samples.matched is not None:
        _unlike_replications(profile, schema, samples.matched)
        _statistics(profile, schema.values, samples.matched.T)
    for j in schema.results[:10]:
        _percent(profile, j)
    # Patterns and scales tell little about outputs of 0 and 1.
    if schema.layout == "wide" and samples.is_binary:
        return
    if len(names) > MOST_CHECKED or (schema.layout == "wide" and _wide(profile, schema, samples)):
        return
    _slips(profile, samples)
    titles = [profile.grid.titles[j] for j in schema.system]
    is_listed = schema.layout == "summary" and headings.key(" ".join(titles)) in _VARIABLES
    far = 1.5 if is_listed and not choices.system else FAR_APART
    # Stacking columns into rows, or turning their summary, leaves them under such a heading.
    stacked = is_listed or titles in (["variable"], [TURNED])
    # Elsewhere systems may well be far apart, so their names must give the first sign.
    named = len(schema.system) == 1 and profile.roles[schema.system[0]] != "metric"
    named = named and headings.are_metrics(names)
    is_called_so = not choices.system and 2 * sum(map(headings.is_quantity, names)) > len(names)
    is_apart = bool(np.ptp(samples.mean) > abs(samples.mean).min())
    is_overruled = far < FAR_APART or (
        named and is_called_so and not is_apart and schema.layout != "wide"
    )
    named = named and (is_apart or is_called_so)
    # As in "sort/8" and "sort/512", where the smallest task would win.
    sized = all(re.search(r"/\D*\d", name) for name in names) and folders.crossed(names)
    if (schema.layout == "wide" or stacked or named or sized) and (
        sign := _unlike(names, samples.mean, samples.sd, far)
    ):
        groups = headings.measurements(names) if schema.layout == "wide" else []
        profile.log.doubt(
            f"What were read as systems may measure different things. {sign} If so, the subset "
            "means nothing: compare one measurement across systems.",
            *({"system": group} for group in groups[:3] if 1 < len(group) < len(names)),
            *[{"system": [profile.grid.names[j] for j in schema.system]}] * is_overruled,
        )
