"""Checks of a reading against the table's structure. Each asks, or warns if the user has chosen."""

from collections.abc import Sequence

import numpy as np

from compute.data import headings
from compute.data.plan import Plan, Wishes
from compute.data.reshaping import TURNED
from compute.data.samples import Samples
from compute.data.survey import Survey
from compute.data.table import Fix, listing, quote
from compute.support.arrays import Ints

MOST_CHECKED = 40
SAMPLED_ROWS = 20_000
FAR_APART = 8


def _pairs(first: Ints, second: Ints) -> Ints:
    """Return a code for each distinct pair of codes."""
    return np.unique(first * (second.max() + 1) + second, return_inverse=True)[1]


def _is_factor(survey: Survey, j: int, systems: Ints) -> bool:
    """Tell whether a column splits the systems' rows into groups, as only a design does."""
    levels = survey.codes(j, len(systems))
    if levels.max() < 1 or (2 * (levels.max() + 1) > len(levels) and survey.roles[j] != "metric"):
        return False
    cells = _pairs(systems, levels)
    sizes, k = np.bincount(cells), systems.max() + 1
    if len(sizes) < 1.5 * k:
        return False
    if survey.roles[j] == "metric" and j in survey.words:
        return True
    # One row for each level, as with the days of a week, labels replications.
    if np.median(sizes) < 2:
        return False
    ordered = cells[np.argsort(systems, kind="stable")]
    in_blocks = np.count_nonzero(np.diff(ordered)) == len(sizes) - 1
    complete, even = len(sizes) == k * (levels.max() + 1), sizes.min() == sizes.max()
    if j in survey.words or survey.roles[j] == "system":
        return in_blocks or even or (complete and sizes.min() > 1)
    turn = levels[np.argsort(systems, kind="stable")]
    in_turn = even and (turn[levels.max() + 1 :] == turn[: -levels.max() - 1]).all()
    return complete and sizes.min() > 1 and len(levels) >= 12 and (in_blocks or in_turn)


def _apart(survey: Survey, plan: Plan, columns: Sequence[int]) -> list[Fix]:
    """Return the ways not to pool over some columns: keep one value, or name systems by them."""
    names = survey.grid.names
    values = {j: survey.grid.labels(j)[1] for j in columns}
    last = all(survey.roles[j] == "time" for j in columns)
    where = {"where": [(names[j], found[-last]) for j, found in values.items()]}
    system = {"system": [names[j] for j in (*plan.system, *columns)]}
    if any(survey.roles[j] in ("metric", "time") for j in columns):
        return [where]
    return [system, where]


def _pooling(survey: Survey, plan: Plan, wishes: Wishes, systems: Ints) -> None:
    """Doubt a long table in which a system's rows are not all replications of one thing."""
    grid, systems = survey.grid, systems[:SAMPLED_ROWS]
    used = {*plan.system, *plan.values, plan.replication}
    others = [j for j in survey.free if j not in used][:MOST_CHECKED]
    factors = [j for j in others if j not in survey.counters and _is_factor(survey, j, systems)]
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


def before_reading(survey: Survey, plan: Plan, wishes: Wishes, systems: Ints | None) -> None:
    """Check a plan. `systems` holds a code for each row, unless the table is wide."""
    if systems is None:
        _one_scenario(survey, wishes)
        return
    _metric_as_system(survey, plan, wishes)
    if plan.layout == "long":
        _pooling(survey, plan, wishes, systems)
    elif systems.max() + 1 < len(systems):
        used = {*plan.system, *plan.values}
        others = [j for j in survey.free if j not in used][:MOST_CHECKED]
        labels = [j for j in others if survey.repeats(j) and survey.tell_apart([*plan.system, j])]
        labels.sort(key=lambda j: j not in survey.words)
        if labels:
            survey.account.doubt(
                "Each system has several rows, one for each value in column "
                f"{survey.names(labels[:1])} ({listing(survey.grid.labels(labels[0])[1], 4)}). "
                "Keep the rows with one value, or name the systems by it too.",
                *_apart(survey, plan, labels[:1]),
                settled=False,
            )


def unlike_columns(survey: Survey, plan: Plan, samples: Samples) -> None:
    """Warn if what were read as systems look like different measurements, or like no results."""
    names, account = samples.names, survey.account
    # Stacking columns into rows, or turning their summary, leaves them under such a heading.
    stacked = [survey.grid.titles[j] for j in plan.system] in (["variable"], [TURNED])
    if len(names) > MOST_CHECKED or not (plan.layout == "wide" or stacked):
        return
    for j in () if stacked else plan.system:
        values, title = survey.numbers(j), survey.grid.titles[j]
        if len(title) > 3 and headings.names_statistic(title):
            account.doubt(
                f"Column {quote(title)} is headed like a statistic, but follows from no others. It "
                "was read as a system. If it is none, leave it out.",
                {"ignore": [survey.grid.names[j]]},
            )
            return
        steps = np.diff(values)
        if len(values) >= 8 and steps[0] and np.allclose(steps, steps[0], rtol=1e-9, atol=0):
            account.doubt(
                f"Column {survey.names([j])} goes up or down in equal steps, as a setting or a "
                "clock does. It was read as a system. If it is none, leave it out.",
                {"ignore": [survey.grid.names[j]]},
            )
            return
    if headings.one_series(names):
        return
    scale = np.hypot(samples.mean, np.sqrt(samples.variance))
    order = [at for at in np.argsort(scale) if scale[at] > 0]
    jumps = scale[order[1:]] / scale[order[:-1]]
    measured = {word: name for name in names if (word := headings.measurement(name))}
    if len(jumps) and (jumps.max() >= FAR_APART or jumps.prod() >= FAR_APART**2):
        low, high = order[0], order[-1]
        sign = (
            f"Their scales are far apart: {quote(names[low])} is about {samples.mean[low]:.3g}, "
            f"and {quote(names[high])} about {samples.mean[high]:.3g}."
        )
    elif len(measured) > 1:
        sign = f"They are called {listing(measured.values(), 4)}."
    else:
        return
    account.doubt(
        f"What were read as systems may measure different things. {sign} If so, the subset means "
        "nothing: compare one measurement across systems."
    )
