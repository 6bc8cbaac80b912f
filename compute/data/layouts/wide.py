"""The schema of a table with a column for each system."""

import re
from itertools import permutations

from compute.data.cells import headings
from compute.data.layouts.candidates import as_summary, as_trials, is_clock
from compute.data.layouts.long import FEW
from compute.data.layouts.profile import Profile
from compute.data.model.errors import DataError
from compute.data.model.schema import Schema
from compute.data.model.text import quote, text


def _refuse_rates(profile: Profile, columns: list[int]) -> None:
    """Refuse a rate or a mean that stands alone beside its sample size."""
    titles = profile.grid.titles
    for j, size in permutations(columns) if len(columns) == 2 else ():
        if headings.is_no_count(titles[j]) and headings.aside(titles[size]) == "trials":
            raise DataError(
                f"Column {profile.names([j])} has one value for each system, with no spread. If it "
                "is a mean, add a column headed sd or se. If it is a rate, give the count of "
                f"successes out of {profile.names([size])} in its place."
            )


def _leads_with_settings(profile: Profile, columns: list[int]) -> bool:
    """Say whether rising whole numbers, unlike the rest, stand before a numbered run of columns."""
    if len(columns) > 2 and profile.roles[columns[0]] == "system" != profile.roles[columns[1]]:
        return not profile.repeats(columns[0]) and profile.whole(columns[0])
    if len(columns) < 4 or not profile.heads_names(columns) or not profile.whole(columns[0]):
        return False
    first, second = (profile.numbers(j) for j in columns[:2])
    apart = not profile.whole(columns[1]) or bool(first.max() < second.min())
    return profile.roles[columns[1]] != "system" and apart and bool((first[1:] > first[:-1]).all())


def schema_of(profile: Profile, replication: int | None, *, chosen: bool) -> Schema:
    """Find the columns that are systems. If the user has `chosen` the layout, ask less."""
    grid, systems, counters = profile.grid, list(profile.measures), list(profile.counters)
    for j in profile.words:
        if j in counters:
            continue
        numbered = all(
            re.match(r"(?i)(rep|run|trial|day)\D*\d+$", text(c)) for c in grid.cells[:, j]
        )
        is_label = (chosen or numbered) if j == 0 else is_clock(profile, j)
        if not profile.varies(j) or profile.names_columns(j) or is_label:
            profile.ignore([j], "text")
        elif is_clock(profile, j) and not profile.repeats(j):
            raise DataError(
                f"Column {profile.names([j])} dates the rows, and none names a system. If each "
                "other column is a system, choose the wide layout. If they are different "
                "measurements, add the rows of other systems, and a column that names them.",
                "layout",
                fixes=[{"layout": "wide"}],
            )
        elif j == 0 and not profile.repeats(j):
            _refuse_rates(profile, systems)
            raise DataError(
                f"Column {profile.names([j])} has different text in every row. If it names the "
                "systems and the other columns are replications, choose the rows layout; if it "
                "labels the replications, choose the wide layout. If the columns are different "
                "measurements, each system needs several rows, a mean with its spread, or "
                "successes out of trials.",
                "layout",
                fixes=[*as_summary(profile, systems), *as_trials(profile, systems)]
                or [{"layout": "rows"}, {"layout": "wide"}],
            )
        else:
            systems = sorted([*systems, j])  # Its first word is reported as a bad cell.
    if not counters and replication is None and len(systems) > 1 and profile.counts(systems[0]):
        n = len(grid.cells)
        odd = len(systems) > 2 and n > 2 and not any(map(profile.whole, systems[1:FEW]))
        if (n >= 5 and len(systems) > 2) or odd:
            counters.append(systems.pop(0))
        elif not chosen and (len(systems) > 2 or n >= 5):
            raise DataError(
                f"Column {profile.names(systems[:1])} could be a system or a count of the rows. "
                "Choose it as the replication column, or choose the wide layout to keep it.",
                "replication",
                fixes=[{"replication": grid.names[systems[0]]}, {"layout": "wide"}],
            )
    if grid.header and (stray := [j for j in systems if not grid.titles[j]]):
        i = next(i for i, cell in enumerate(grid.cells[:, stray[0]]) if text(cell))
        raise DataError(
            f"{grid.place(i, stray[0])} holds {quote(grid.cells[i, stray[0]])} under no heading. "
            "Give the column a heading, leave it out, or choose the system columns.",
            "system",
            fixes=[{"ignore": [grid.names[j] for j in stray]}],
        )
    profile.ignore(counters, "a counter")
    profile.ignore(sorted(profile.empty), "no values")
    statistics = [
        j for j in systems if profile.is_unsaved(j) and headings.names_statistic(grid.titles[j])
    ]
    profile.ignore(statistics, "a statistic")
    systems = [j for j in systems if j not in statistics]
    systems = profile.without_derived(systems)
    if not (chosen or counters) and _leads_with_settings(profile, systems):
        raise DataError(
            f"Column {profile.names(systems[:1])} could name a system in each row, with its "
            "replications in the other columns. Choose the rows layout if so, or the wide layout "
            "if every column is a system.",
            "layout",
            fixes=[{"layout": "rows"}, {"layout": "wide"}],
        )
    return Schema("wide", tuple(systems), (), replication)
