"""Doubts that a system's rows are all replications of one thing."""

import numpy as np

from compute.data.cells import headings
from compute.data.checks.factors import (
    MOST_CHECKED,
    NO_REPLICATIONS,
    SAMPLED_ROWS,
    accounts_for,
    completing,
    distinct,
    following,
    is_factor,
    last_step,
    pairs,
    swept,
    ways_apart,
)
from compute.data.layouts.metrics import metrics
from compute.data.layouts.profile import Profile
from compute.data.model.errors import Fix
from compute.data.model.options import Choices
from compute.data.model.schema import Schema
from compute.data.model.text import listing
from compute.support.arrays import Ints


def _settings_of_summary(
    profile: Profile, schema: Schema, others: list[int], systems: Ints
) -> list[int]:
    """Return what varies within the systems, if each row is a mean with its spread."""
    found = metrics(profile)
    if not any(schema.values[0] in kinds["mean"] for kinds in found.values()):
        return []
    first = min(j for kinds in found.values() for j in kinds["mean"])
    titles = profile.grid.titles
    settings = [
        j
        for j in others
        if j not in profile.counters
        and not headings.statistic(titles[j])
        and not headings.is_outcome(titles[j])
        and (j < first or (profile.whole(j) and profile.repeats(j)))
        and not (profile.counts(j) or profile.counts_within(j, schema.system[0]))
        and (j not in profile.words or profile.repeats(j))
    ]
    return distinct(profile, settings, systems)


def _nested(
    profile: Profile, schema: Schema, others: list[int], factors: list[int], systems: Ints
) -> tuple[int, int] | None:
    """Return a column of runs and one that counts the rows within each, if there are such."""
    titles = profile.grid.titles
    columns = [j for j in (*others, schema.replication) if j is not None]
    steps = [j for j in columns if headings.is_step(titles[j]) or j in profile.replications]
    runs = [j for j in columns if headings.is_run(titles[j]) or j == schema.replication]
    if not steps:
        return None
    levels = {j: profile.codes(j, len(systems)) for j in {*runs, *steps}}
    # Of two columns that both number something, the outer one changes less often.
    runs.sort(key=lambda j: (headings.is_step(titles[j]), np.count_nonzero(np.diff(levels[j]))))
    for run in runs:
        slots = pairs(systems, levels[run])
        if not 2 * (systems.max() + 1) <= slots.max() + 1 <= len(slots) / 1.5:
            continue
        for step in steps:
            is_alone = {*factors} <= {run, step}
            if is_alone and pairs(slots, levels[step]).max() + 1 == len(slots):
                return run, step
    return None


def _one_each(profile: Profile, schema: Schema, systems: Ints) -> list[Fix]:
    """Suggest how to make one replication of each run, where nothing else numbers its rows."""
    j = schema.replication or 0
    name, codes = profile.grid.names[j], profile.codes(j, len(systems))
    slots = pairs(systems, codes)[np.argsort(systems, kind="stable")]
    if np.count_nonzero(np.diff(slots)) == slots.max():
        return [{"per": name}]
    # Numbers that start again are the steps of runs, which are not named.
    return [last_step(profile, j)] * headings.is_step(name)


def _subjects(profile: Profile, schema: Schema, others: list[int], systems: Ints) -> int | None:
    """Return a column of identifiers, such as users', whose several rows have like values."""
    for j in (j for j in others if headings.aside(profile.grid.titles[j]) == "identifier"):
        cells = pairs(systems, profile.codes(j, len(systems)))
        is_nested = 3 * (systems.max() + 1) <= cells.max() + 1 <= len(cells) / 1.5
        # Ranks, since a few huge values would make their subjects stand out.
        values = profile.numbers(schema.values[0])
        ranks = np.where(np.isnan(values), np.nan, np.searchsorted(np.sort(values), values))
        if is_nested and accounts_for(ranks, cells, systems):
            return j
    return None


def in_long(profile: Profile, schema: Schema, choices: Choices, systems: Ints) -> None:
    """Doubt a long table in which a system's rows are not all replications of one thing."""
    grid, systems = profile.grid, systems[:SAMPLED_ROWS]
    used = {*schema.system, *schema.values, schema.replication}
    others = [j for j in profile.free if j not in used][:MOST_CHECKED]
    factors = [j for j in others if j not in profile.counters]
    factors = [j for j in factors if is_factor(profile, j, systems, schema.values[0])]
    factors = distinct(profile, factors, systems)
    pool = {"system": [grid.names[j] for j in schema.system]}
    if nested := _nested(profile, schema, others, factors, systems):
        run, step = nested
        ways: list[Fix] = [{"per": grid.names[run]}, last_step(profile, step)]
        profile.log.doubt(
            f"Column {profile.names([step])} ({listing(grid.labels(step)[1], 4)}) varies within "
            f"each {profile.names([run])}, and rows of one run are not independent. "
            + "Each was counted as a replication, which makes the subset too small. "
            * bool(choices.system)
            + "Take the mean of each run, or keep its last row.",
            *ways[:: -1 if profile.roles[step] == "time" else 1],
            settled=bool(choices.system),
        )
        return
    repeated = ""
    if schema.replication is not None:
        slots = pairs(systems, profile.codes(schema.replication, len(systems)))
        if slots.max() + 1 < len(slots):
            repeated = f"Replication numbers in column {profile.names([schema.replication])} repeat"
            factors = factors or completing(profile, others, slots)
    elif not factors:
        factors = _settings_of_summary(profile, schema, others, systems)
    if factors:
        varying = sorted({*factors, *following(profile, others, factors, systems)})
        values = listing(grid.labels(varying[0])[1], 4)
        profile.log.doubt(
            f"Column {profile.names(varying[:1])} varies within each system ({values})"
            f"{', as does ' + profile.names(varying[1:]) if varying[1:] else ''}, so its rows may "
            "not be replications of one thing. "
            + ("They were pooled. " if choices.system else "")
            + "Keep the rows with one value, answer for each, or name the systems by it too."
            + ("" if choices.system else " To pool the rows, choose the system column."),
            *ways_apart(profile, schema, factors),
            *[pool] * (not choices.system),
            settled=bool(choices.system),
        )
    elif repeated:
        ask = "Keep a row for each run or, if each is one, choose the system column."
        profile.log.doubt(
            f"{repeated} within a system, so its rows may be copies, or steps of one replication. "
            + ("Each was counted as a replication." if choices.system else ask),
            *_one_each(profile, schema, systems),
            *[pool] * (not choices.system),
            settled=bool(choices.system),
        )
    elif (j := _subjects(profile, schema, others, systems)) is not None:
        profile.log.doubt(
            f"Rows that share a {profile.names([j])} have like values, so are not independent. "
            "Each was counted as a replication, which makes the subset too small. Take their mean.",
            {"per": grid.names[j]},
            {"ignore": [grid.names[j]]},
        )
    else:
        # Beside a replication number, any other column that follows it is one more label.
        numbers = [j for j in others if j in profile.measures]
        for j in numbers if schema.replication is None else [schema.replication]:
            # Steps of one run are what batches are for.
            given = j == choices.replication or (choices.options.batch or 1) > 1
            if sign := not given and swept(profile, j, schema.values[0], systems):
                profile.log.doubt(f"{sign}, {NO_REPLICATIONS}")
                return


def in_wide(profile: Profile, schema: Schema) -> None:
    """Warn of a wide table whose rows are not all replications of one thing."""
    rows = min(len(profile.grid.cells), SAMPLED_ROWS)
    one = np.zeros(rows, dtype=np.int64)
    for j in sorted(set(profile.free) - set(schema.system))[:MOST_CHECKED]:
        if j in profile.replications and profile.varies(j) and profile.repeats(j):
            others = [at for at in profile.replications if at != j]
            codes, labels = profile.grid.labels(j)
            is_block = np.count_nonzero(np.diff(codes)) < len(labels) <= len(codes) / 2
            if is_block and not any(profile.tell_apart([at]) for at in others):
                profile.log.doubt(
                    f"Numbers in column {profile.names([j])} repeat, so several rows may be of one "
                    "run. Each was counted as a replication. Take the mean of each run, if so.",
                    {"per": profile.grid.names[j]},
                )
                return
        if j in profile.counters or profile.names_columns(j):
            continue
        if is_factor(profile, j, one, min(schema.system, default=0)):
            found = profile.grid.labels(j)[1]
            profile.log.doubt(
                f"Column {profile.names([j])} divides the rows ({listing(found, 4)}), so they may "
                "not be replications of one thing. They were pooled. Keep the rows with one value.",
                *ways_apart(profile, schema, [j]),
            )
            return
