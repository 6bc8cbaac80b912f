"""The schema of a table with a row for each replication."""

import re
from collections import Counter

import numpy as np

from compute.data.cells import headings
from compute.data.layouts.profile import Profile
from compute.data.model.errors import DataError, Fix
from compute.data.model.schema import Schema

# Past this many columns, one that happens to look like labels is taken for a system.
FEW = 30


def each(profile: Profile, option: str, columns: list[int]) -> list[Fix]:
    """Suggest each of the first few columns as the answer to an option."""
    names = [profile.grid.names[j] for j in columns[:3]]
    return [{option: [name] if option == "system" else name} for name in names]


def together(profile: Profile, columns: list[int]) -> list[Fix]:
    """Suggest that some columns name the systems together, if that leaves replications."""
    if 2 < len(columns) < 8 and profile.tell_apart(columns):
        # The last that could number the replications probably does.
        counting = [j for j in columns if set(np.diff(np.unique(profile.numbers(j)))) == {1}]
        columns = [j for j in columns if j not in counting[-1:]]
    if not 1 < len(columns) < 8 or profile.tell_apart(columns):
        return []
    return [{"system": [profile.grid.names[j] for j in columns]}]


def _likely_values(profile: Profile, values: list[int]) -> list[Fix]:
    """Suggest a numbered run of columns as replications, then columns that look like results."""
    stems = Counter(re.sub(r"\d+$", "*", profile.grid.names[j]) for j in values)
    runs = [{"value": stem} for stem, size in stems.items() if size > 2 and stem != "*"]
    results = [j for j in values[:FEW] if profile.varies(j) and not profile.labelled(j)]
    return [*runs[:1], *each(profile, "value", results or values)]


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
    varied = [j for j in varied if not headings.is_outcome(profile.grid.titles[j])] or varied
    texts = {j: profile.grid.labels(j)[1] for j in varied[:FEW]}
    # A column that only repeats another offers no choice.
    varied = [
        j
        for j in varied
        if not profile.is_twin(j, [at for at in texts if at < j and texts[at] == texts.get(j)])
    ]
    return varied or [j for j in columns if profile.repeats(j)]


def schema_of(
    profile: Profile, system: tuple[int, ...], value: int | None, replication: int | None
) -> Schema:
    """Choose whichever of the system, value and replication columns are open."""
    measures = profile.measures
    if not system:
        labels = label_columns(profile)
        if not labels:
            labels = [j for j in measures if profile.labelled(j)] or profile.words
            labels = [j for j in labels if j not in profile.counters] or labels
            if len(labels) > 1:
                counting = {j for j in labels[:FEW] if profile.counts_within(j, labels[0])}
                labels = [j for j in labels if j == labels[0] or j not in counting]
        # Steps are of a run, and name systems only if nothing else can.
        labels = [j for j in labels if profile.roles[j] != "time" or j in profile.words] or labels
        if len(labels) != 1:
            options = labels or [
                j for j in profile.free if j not in (*profile.empty, *profile.counters)
            ]
            headed = [j for j in labels if headings.names_contenders(profile.grid.titles[j])]
            headed = headed or [j for j in labels if profile.roles[j] == "system"]
            plain = each(profile, "system", headed) if len(headed) == 1 else []
            rest = [j for j in options if not (plain and j in headed)]
            raise DataError(
                "It is not plain which column names the systems. Choose the system column, or "
                f"several that name them together: {profile.names(options)}.",
                "system",
                fixes=[*plain, *together(profile, labels), *each(profile, "system", rest)],
            )
        system = (labels[0],)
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
        if len(values) > 1 and profile.tell_apart(system):
            raise DataError(
                f"Column {profile.names(system)} is different in every row, so no system has "
                "two rows. If the other columns are replications, choose the rows layout.",
                "layout",
                fixes=[{"layout": "rows"}],
            )
        if not values:
            rest = [j for j in profile.free if j not in system]
            fix = f"Choose the value column: {profile.names(rest)}." if rest else "Add one."
            raise DataError(f"No column holds measurements. {fix}", "value" if rest else None)
        if len(values) > 1:
            raise DataError(
                f"Several columns hold numbers. Choose the value column: {profile.names(values)}.",
                "value",
                fixes=_likely_values(profile, values),
            )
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
