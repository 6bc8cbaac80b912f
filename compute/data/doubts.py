"""Checks of a reading against the table's structure. Each asks, or warns if the user has chosen."""

import re
from collections.abc import Sequence

import numpy as np

from compute.data import headings
from compute.data.numbers import floats
from compute.data.plan import Plan, Wishes
from compute.data.survey import Survey
from compute.data.table import Fix, listing, quote
from compute.support.arrays import Floats, Ints

MOST_CHECKED = 40
SAMPLED_ROWS = 20_000
_FAILED = re.compile(r"(?i)fail|error|crash|abort|time.?out")
NO_REPLICATIONS = (
    "so each system's rows may be settings, or steps of one run. They were read as replications, "
    "which must be independent runs of the same thing."
)


def _pairs(first: Ints, second: Ints) -> Ints:
    """Return a code for each distinct pair of codes."""
    return np.unique(first * (second.max() + 1) + second, return_inverse=True)[1]


def _is_metric(survey: Survey, j: int) -> bool:
    """Tell whether a column says what was measured, by its heading or by its words."""
    return j in survey.words and (
        survey.roles[j] == "metric" or headings.are_metrics(survey.grid.labels(j)[1])
    )


def _is_factor(survey: Survey, j: int, systems: Ints, value: int) -> bool:
    """Tell whether a column splits the systems' rows into groups, as only a design does."""
    levels = survey.codes(j, len(systems))
    if levels.max() < 1 or (2 * (levels.max() + 1) > len(levels) and not _is_metric(survey, j)):
        return False
    cells = _pairs(systems, levels)
    sizes, k = np.bincount(cells), systems.max() + 1
    if len(sizes) < 1.5 * k:
        return False
    if _is_metric(survey, j):
        return True
    # One row for each level, as with the days of a week, labels replications.
    if np.median(sizes) < 2 or headings.is_outcome(survey.grid.titles[j]):
        return False
    ordered = cells[np.argsort(systems, kind="stable")]
    in_blocks = np.count_nonzero(np.diff(ordered)) == len(sizes) - 1
    complete, even = len(sizes) == k * (levels.max() + 1), sizes.min() == sizes.max()
    if j in survey.words or survey.roles[j] == "system":
        # A design that lost a few runs is still nearly balanced. An outcome seldom is.
        return bool(in_blocks or even or (complete and sizes.min() >= 0.6 * sizes.max()))
    if sizes.min() < 2:
        return False
    # Outcomes that are 0 or 1 fall into a pattern by luck; other numbers seldom do.
    binary = set(survey.grid.labels(j)[1]) <= {"0", "1"}
    if len(levels) < (12 if binary else 8):
        return False
    if in_blocks:
        return complete or even
    # A setting stands left of the results. Runs may come in any order, and a few be lost.
    if (
        complete
        and not binary
        and j < value
        and 12 <= len(levels) >= 20 * (sizes.max() - sizes).sum()
    ):
        return True
    # Every system goes through the levels in the same order.
    turns = levels[np.argsort(systems, kind="stable")]
    return complete and even and not np.ptp(turns.reshape(k, -1), axis=0).any()


def _distinct(survey: Survey, columns: list[int], systems: Ints) -> list[int]:
    """Return those of some columns that divide the systems further than the ones before them."""
    kept = []
    for j in columns:
        finer = _pairs(systems, survey.codes(j, len(systems)))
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


def _swept(survey: Survey, j: int, value: int, systems: Ints) -> str | None:
    """Say why a column with the same numbers for every system seems to be no mere counter."""
    setting, values = survey.numbers(j), survey.numbers(value)
    systems = systems[: len(values)]
    # A long file has been cut short, perhaps within a system.
    sizes = np.bincount(systems)
    full = np.flatnonzero(sizes[systems] == sizes.max())
    order = full[np.lexsort((setting[full], systems[full]))].reshape(-1, sizes.max())
    steps, name = np.diff(setting[order]), survey.names([j])
    if len(order) < 2 or not steps.size or not (steps > 0).all():
        return None
    if np.ptp(setting[order], axis=0).any():
        return None
    # A few replications can rise by luck, the more so on common random numbers.
    counter, n = j in survey.replications, sizes.max()
    if n >= (10 if counter else 4) and trend(values[order]) > (0.89 if n >= 7 else 0.999):
        return f"The values rise or fall with column {name}"
    seed = re.search("seed|random|rng|stream|repe", survey.grid.titles[j].casefold())
    if not (counter or seed) and (survey.roles[j] == "time" or (steps != 1).any()):
        return f"Column {name} varies within each system ({listing(survey.grid.labels(j)[1], 4)})"
    return None


def _apart(survey: Survey, plan: Plan, columns: Sequence[int]) -> list[Fix]:
    """Return the ways not to pool over some columns: keep one value, or name systems by them."""
    names = survey.grid.names
    values = {j: survey.grid.labels(j)[1] for j in columns}
    last = all(survey.roles[j] == "time" for j in columns)
    where = {"where": [(names[j], found[-last]) for j, found in values.items()]}
    system = {"system": [names[j] for j in (*plan.system, *columns)]}
    if any(survey.roles[j] == "time" or _is_metric(survey, j) for j in columns):
        return [where]
    return [system, where]


def _pooling(survey: Survey, plan: Plan, wishes: Wishes, systems: Ints) -> None:
    """Doubt a long table in which a system's rows are not all replications of one thing."""
    grid, systems = survey.grid, systems[:SAMPLED_ROWS]
    used = {*plan.system, *plan.values, plan.replication}
    others = [j for j in survey.free if j not in used][:MOST_CHECKED]
    factors = [j for j in others if j not in survey.counters]
    factors = [j for j in factors if _is_factor(survey, j, systems, plan.values[0])]
    factors = _distinct(survey, factors, systems)
    pool = {"system": [grid.names[j] for j in plan.system]}
    repeated = ""
    if plan.replication is not None:
        slots = _pairs(systems, survey.codes(plan.replication, len(systems)))
        if slots.max() + 1 < len(slots):
            repeated = f"Replication numbers in column {survey.names([plan.replication])} repeat"
            levels = {j: survey.codes(j, len(slots)) for j in others}
            factors = (
                factors
                or [
                    j
                    for j, codes in sorted(levels.items(), key=lambda found: found[1].max())
                    if _pairs(slots, codes).max() + 1 == len(slots) >= 2 * (codes.max() + 1)
                ][:1]
            )
    if factors:
        values = listing(grid.labels(factors[0])[1], 4)
        survey.account.doubt(
            f"Column {survey.names(factors[:1])} varies within each system ({values})"
            f"{', as does ' + survey.names(factors[1:]) if factors[1:] else ''}, so its rows may "
            "not be replications of one thing. "
            + ("They were pooled. " if wishes.system else "")
            + "Keep the rows with one value, or name the systems by it too."
            + ("" if wishes.system else " To pool the rows, choose the system column."),
            *_apart(survey, plan, factors),
            *[pool] * (not wishes.system),
            settled=bool(wishes.system),
        )
    elif repeated:
        survey.account.doubt(
            f"{repeated} within a system, so its rows may be copies, or steps of one replication. "
            + (
                "Each was counted as a replication."
                if wishes.system
                else "Remove the extra rows or, if each is a replication, choose the system column."
            ),
            *[pool] * (not wishes.system),
            settled=bool(wishes.system),
        )
    else:
        # Beside a replication number, any other column that follows it is one more label.
        numbers = [j for j in others if j in survey.measures]
        for j in numbers if plan.replication is None else [plan.replication]:
            given = j == wishes.replication
            if sign := not given and _swept(survey, j, plan.values[0], systems):
                survey.account.doubt(f"{sign}, {NO_REPLICATIONS}")
                return


def _mixed_metrics(survey: Survey, plan: Plan, wishes: Wishes, systems: Ints) -> None:
    """Doubt a table in which the systems were not all measured in the same way."""
    for j in survey.words:
        if j in plan.system or j not in survey.free or not _is_metric(survey, j):
            continue
        codes, found = survey.grid.labels(j)
        # Words that merely differ from system to system may describe the systems.
        plain = survey.roles[j] == "metric" or not headings.measurements(found[:50])
        if plain and len(found) > 1 and _pairs(systems, codes).max() == systems.max():
            survey.account.doubt(
                f"Column {survey.names([j])} differs between the systems ({listing(found, 4)}), "
                "and different measurements cannot be ranked. Keep the rows with one value or, if "
                "they are comparable, leave the column out.",
                *_apart(survey, plan, [j]),
                {"ignore": [survey.grid.names[j]]},
                settled=bool(wishes.system),
            )


def _metric_as_system(survey: Survey, plan: Plan, wishes: Wishes) -> None:
    for j in plan.system:
        if survey.roles[j] == "metric" and survey.varies(j):
            survey.account.doubt(
                f"Column {survey.names([j])} seems to say what was measured "
                f"({listing(survey.grid.labels(j)[1], 4)}), not which system. Different "
                "measurements cannot be ranked. Add a column that names the systems or, if these "
                "are systems, choose it as the system column.",
                *[{"system": [survey.grid.names[at] for at in plan.system]}] * (not wishes.system),
                settled=bool(wishes.system),
            )


def _one_scenario(survey: Survey, wishes: Wishes) -> None:
    for j in survey.free[:MOST_CHECKED]:
        title = survey.grid.titles[j]
        if survey.roles[j] == "system" and headings.key(title) not in ("name", "label"):
            values = survey.grid.labels(j)[1]
            if len(values) == 1 and values[0]:
                settled = bool(wishes.layout or wishes.system)
                survey.account.doubt(
                    f"Column {quote(title)} has the one value {quote(values[0])}, so the file "
                    "seems to hold one system, measured in several ways. Add the rows of the other "
                    "systems or, if every other column is a system, choose the wide layout.",
                    *[{"layout": "wide", "ignore": [survey.grid.names[j]]}] * (not settled),
                    settled=settled,
                )


def _pooled_rows(survey: Survey, plan: Plan) -> None:
    """Warn of a wide table whose rows are not all replications of one thing."""
    rows = min(len(survey.grid.cells), SAMPLED_ROWS)
    one = np.zeros(rows, dtype=np.int64)
    for j in sorted(set(survey.free) - set(plan.system))[:MOST_CHECKED]:
        if j in survey.counters or survey.names_columns(j):
            continue
        if _is_factor(survey, j, one, min(plan.system, default=0)):
            found = survey.grid.labels(j)[1]
            survey.account.doubt(
                f"Column {survey.names([j])} divides the rows ({listing(found, 4)}), so they may "
                "not be replications of one thing. They were pooled. Keep the rows with one value.",
                {"where": [(survey.grid.names[j], found[0])]},
            )
            return


def _failed_runs(survey: Survey, plan: Plan) -> None:
    for j in survey.words[:MOST_CHECKED]:
        if j in survey.free and j not in plan.system and headings.is_outcome(survey.grid.titles[j]):
            codes, found = survey.grid.labels(j)
            bad = [at for at, word in enumerate(found[:50]) if _FAILED.match(word)]
            counted = ~np.isnan(floats(survey.grid.cells[np.isin(codes, bad), plan.values[0]]))
            if counted.any() and (good := [w for w in found[:50] if not _FAILED.match(w)]):
                survey.account.doubt(
                    f"Column {survey.names([j])} marks some runs {quote(found[bad[0]])}, and their "
                    "values were read like the rest. If they are no results, keep the other rows.",
                    {"where": [(survey.grid.names[j], word) for word in good]},
                )


def _unheaded(survey: Survey, plan: Plan) -> None:
    grid, last = survey.grid, len(survey.grid.names) - 1
    if not grid.header or grid.titles[last] or last in (*plan.system, *plan.values):
        return
    if last in survey.measures and np.isnan(survey.numbers(last)).mean() < 0.5:
        survey.account.doubt(
            "The rows have more cells than the header, so values may stand under the wrong "
            "heading, as when a decimal comma splits a number. Give every column a heading."
        )


def before_reading(survey: Survey, plan: Plan, wishes: Wishes, systems: Ints | None) -> None:
    """Check a plan. `systems` holds a code for each row, unless the table is wide."""
    if systems is None:
        _one_scenario(survey, wishes)
        _pooled_rows(survey, plan)
        return
    _unheaded(survey, plan)
    _metric_as_system(survey, plan, wishes)
    _mixed_metrics(survey, plan, wishes, systems)
    if plan.layout == "long":
        _pooling(survey, plan, wishes, systems)
        _failed_runs(survey, plan)
    elif systems.max() + 1 < len(systems):
        used = {*plan.system, *plan.values, plan.size}
        others = [j for j in survey.free if j not in used][:MOST_CHECKED]
        labels = [j for j in others if survey.repeats(j) and survey.tell_apart([*plan.system, j])]
        labels.sort(key=lambda j: j not in survey.words)
        labels = labels or [j for j in others if _is_metric(survey, j) and survey.varies(j)]
        if labels:
            survey.account.doubt(
                "Each system has several rows, one for each value in column "
                f"{survey.names(labels[:1])} ({listing(survey.grid.labels(labels[0])[1], 4)}). "
                "Keep the rows with one value, or name the systems by it too.",
                *_apart(survey, plan, labels[:1]),
                settled=False,
            )
