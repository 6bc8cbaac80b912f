"""The schema of a table with a row for each replication."""

import re
from collections import Counter

import numpy as np

from compute.data.cells import headings
from compute.data.layouts.candidates import (
    as_summary,
    as_trials,
    described,
    each,
    is_clock,
    is_identifier,
    may_be_result,
    offered,
)
from compute.data.layouts.marks import is_remark
from compute.data.layouts.profile import Profile
from compute.data.layouts.row_names import is_measured
from compute.data.layouts.true_false import is_truth
from compute.data.model.errors import DataError, Fix
from compute.data.model.schema import Schema

# Past this many columns, one that happens to look like labels is taken for a system.
FEW = 30


def together(profile: Profile, columns: list[int]) -> list[Fix]:
    """Suggest that some columns name the systems together, if that leaves replications."""
    if 2 < len(columns) < 8 and profile.tell_apart(columns):
        # The last that could number the replications probably does.
        counting = [j for j in columns if set(np.diff(np.unique(profile.numbers(j)))) == {1}]
        columns = [j for j in columns if j not in counting[-1:]]
    if not 1 < len(columns) < 8 or profile.tell_apart(columns):
        return []
    return [{"system": [profile.grid.names[j] for j in columns]}]


def _which_value(profile: Profile, system: tuple[int, ...], values: list[int]) -> DataError:
    """Ask for the value, among all the columns that could be results."""
    stems = Counter(re.sub(r"\d+$", "*", profile.grid.names[j]) for j in values)
    runs = [stem for stem, size in stems.items() if size > 2 and stem != "*"]
    truths = [j for j in profile.words[:FEW] if j not in system and is_truth(profile.grid, j)]
    found = [j for j in sorted([*values[:FEW], *truths]) if may_be_result(profile, j)]
    found = [j for j in found if not _is_setting(profile, j)] or found
    found = [*found, *values[FEW:]]
    fixes = each(profile, "value", found)
    return DataError(
        "It is not plain which column holds the results. Choose the value column: "
        f"{described(profile, found or values)}.",
        "value",
        fixes=[*offered("value", runs), *fixes],
    )


def _is_setting(profile: Profile, j: int) -> bool:
    """Tell round numbers in a regular pattern from results, which copies of a run repeat too."""
    if profile.roles[j] == "system":
        return True
    if headings.is_price(profile.grid.titles[j]):
        return False
    look, sizes = profile.labelled(j), np.unique(profile.numbers(j), return_counts=True)[1]
    is_even = look and sizes.min() == sizes.max() > 5
    return bool(look == "plainly" or is_even) and not is_measured(profile, j, 0)


def label_columns(profile: Profile) -> list[int]:
    """Return the columns that hold words or are headed as systems, and vary."""
    headed = [j for j in profile.measures if profile.roles[j] == "system" and profile.repeats(j)]
    # Beside other labels, a numbered "Algorithm" is the likelier system.
    others = [
        j for j in (*profile.words, *headed) if profile.varies(j) and j not in profile.counters
    ]
    headed += [
        j
        for j in profile.measures[:FEW]
        if others
        and headings.names_contenders(profile.grid.titles[j])
        and profile.labelled(j)
        and not profile.is_twin(j, others)
    ]
    columns = [j for j in sorted({*profile.words, *headed}) if j not in profile.counters]
    columns = [j for j in columns if not profile.names_columns(j)]
    varied = [j for j in columns if profile.varies(j) and profile.repeats(j)]
    # A column that says what was measured names the systems only if nothing else can.
    varied = [j for j in varied if profile.roles[j] != "metric"] or varied
    varied = [j for j in varied if not is_remark(profile, j)] or varied
    varied = [j for j in varied if not is_clock(profile, j)] or varied
    texts = {j: profile.grid.labels(j)[1] for j in varied[:FEW]}
    # A column that only repeats another offers no choice.
    varied = [
        j
        for j in varied
        if not profile.is_twin(j, [at for at in texts if at < j and texts[at] == texts.get(j)])
    ]
    return varied or [j for j in columns if profile.repeats(j)]


def _ask_if_steps(profile: Profile, j: int) -> None:
    """Ask before taking for the systems what is counted within each run."""
    runs = [at for at in profile.replications if at != j and profile.repeats(at)]
    if runs and j in profile.measures[:-2] and headings.is_step(profile.grid.titles[j]):
        raise DataError(
            f"Column {profile.names([j])} seems to count within each {profile.names(runs[:1])}. "
            "If each other column is a system, take the mean of each run. If it names the "
            "systems, choose it as the system column.",
            "per",
            fixes=[{"per": profile.grid.names[runs[0]]}, *each(profile, "system", [j])],
        )


def system_of(profile: Profile) -> tuple[int, ...]:
    """Return the one column that can name the systems, or ask."""
    labels = label_columns(profile)
    if not labels:
        labels = [j for j in profile.measures if profile.labelled(j)] or profile.words
        labels = [j for j in labels if j not in profile.counters] or labels
        if len(labels) > 1:
            counting = {j for j in labels[:FEW] if profile.counts_within(j, labels[0])}
            labels = [j for j in labels if j == labels[0] or j not in counting]
    # Steps are of a run, and name systems only if nothing else can.
    labels = [j for j in labels if profile.roles[j] != "time" or j in profile.words] or labels
    # Beside a column that is headed as the systems, instances are what those were run on.
    titles = profile.grid.titles
    if any(map(profile.heads_systems, labels)):
        labels = [j for j in labels if not headings.is_task(titles[j])]
    if len(labels) == 1:
        _ask_if_steps(profile, labels[0])
        return (labels[0],)
    found = labels or [j for j in profile.free if j not in (*profile.empty, *profile.counters)]
    could = [j for j in found[:FEW] if profile.varies(j) and not is_clock(profile, j)]
    could = [j for j in could if j in profile.words or not is_measured(profile, j, 0)]
    found = [*could, *found[FEW:]] or found
    found.sort(key=lambda j: not headings.names_contenders(profile.grid.titles[j]))
    # Results that are true or false would split every system in two.
    factors = [j for j in sorted(found) if j in labels and not is_truth(profile.grid, j)]
    alone, joined = each(profile, "system", found), together(profile, factors)
    is_headed = any(headings.names_contenders(profile.grid.titles[j]) for j in found)
    raise DataError(
        "It is not plain which column names the systems. Choose the system column, or several "
        f"that name them together: {described(profile, found)}.",
        "system",
        fixes=[*alone, *joined] if is_headed else [*joined, *alone],
    )


def schema_of(
    profile: Profile, system: tuple[int, ...], value: int | None, replication: int | None
) -> Schema:
    """Choose whichever of the system, value and replication columns are open."""
    measures, system = profile.measures, system or system_of(profile)
    if value is None:
        values = [j for j in measures if j not in system]
        if 1 < len(values) <= FEW:
            counting = {
                j for j in values if profile.counts(j) or profile.counts_within(j, system[0])
            }
            if len(counting) < len(values):
                profile.ignore(sorted(counting), "a counter")
                values = [j for j in values if j not in counting]
        unsaved = [j for j in values if profile.is_unsaved(j)]
        if len(values) == len(unsaved) + 1 > 1:
            values = [j for j in values if j not in unsaved]
            profile.log.doubt(
                f"Column {profile.names(unsaved)} holds formulas with no saved value, so "
                f"{profile.names(values)} was compared. If the formulas are the results, open the "
                "workbook in a spreadsheet program and save it.",
                *each(profile, "value", values),
            )
        if len(values) > 1 and profile.tell_apart(system) and not is_clock(profile, system[0]):
            raise DataError(
                f"Column {profile.names(system)} is different in every row, so no system has "
                "two rows. If the other columns are replications, choose the rows layout.",
                "layout",
                fixes=[
                    {"layout": "rows"},
                    *as_summary(profile, values),
                    *as_trials(profile, values),
                ],
            )
        if not values:
            rest = [j for j in profile.free if j not in system]
            fix = f"Choose the value column: {described(profile, rest)}." if rest else "Add one."
            raise DataError(f"No column holds measurements. {fix}", "value" if rest else None)
        if len(values) > 1 or is_clock(profile, values[0]) or is_identifier(profile, values[0]):
            raise _which_value(profile, system, values)
        value = values[0]
    if replication is None:
        named = [j for j in profile.replications if j not in system]
        # "Iterations" that repeat within a system count something, and number nothing.
        plural = [j for j in named if headings.key(profile.grid.titles[j]).endswith("s")]
        named = [j for j in named if j not in plural or profile.tell_apart([*system, j])]
        numbered = [j for j in named if "seed" not in profile.grid.titles[j].casefold()] or named
        replication = numbered[0] if len(numbered) == 1 else None
    profile.ignore(
        [j for j in profile.counters if j != replication and j not in system], "a counter"
    )
    return Schema("long", system, (value,), replication)
