"""The plan for a table with a row for each replication."""

import re
from collections import Counter

import numpy as np

from compute.data import headings
from compute.data.plan import Plan
from compute.data.survey import Survey
from compute.data.table import DataError, Fix

# Past this many columns, one that happens to look like labels is taken for a system.
FEW = 30


def each(survey: Survey, option: str, columns: list[int]) -> list[Fix]:
    """Suggest each of the first few columns as the answer to an option."""
    names = [survey.grid.names[j] for j in columns[:3]]
    return [{option: [name] if option == "system" else name} for name in names]


def together(survey: Survey, columns: list[int]) -> list[Fix]:
    """Suggest that some columns name the systems together, if that leaves replications."""
    if 2 < len(columns) < 8 and survey.tell_apart(columns):
        # The last that could number the replications probably does.
        counting = [j for j in columns if set(np.diff(np.unique(survey.numbers(j)))) == {1}]
        columns = [j for j in columns if j not in counting[-1:]]
    if not 1 < len(columns) < 8 or survey.tell_apart(columns):
        return []
    return [{"system": [survey.grid.names[j] for j in columns]}]


def _likely_values(survey: Survey, values: list[int]) -> list[Fix]:
    """Suggest a numbered run of columns as replications, then columns that look like results."""
    stems = Counter(re.sub(r"\d+$", "*", survey.grid.names[j]) for j in values)
    runs = [{"value": stem} for stem, size in stems.items() if size > 2 and stem != "*"]
    results = [j for j in values[:FEW] if survey.varies(j) and not survey.labelled(j)]
    return [*runs[:1], *each(survey, "value", results or values)]


def label_columns(survey: Survey) -> list[int]:
    """Return the columns that hold words or are headed as systems, and vary."""
    headed = [j for j in survey.measures if survey.roles[j] == "system" and survey.repeats(j)]
    columns = [j for j in sorted({*survey.words, *headed}) if j not in survey.counters]
    columns = [j for j in columns if not survey.names_columns(j)]
    varied = [j for j in columns if survey.varies(j) and survey.repeats(j)]
    # A column that says what was measured names the systems only if nothing else can.
    varied = [j for j in varied if survey.roles[j] != "metric"] or varied
    varied = [j for j in varied if not headings.is_outcome(survey.grid.titles[j])] or varied
    return varied or [j for j in columns if survey.repeats(j)]


def plan(
    survey: Survey, system: tuple[int, ...], value: int | None, replication: int | None
) -> Plan:
    """Choose whichever of the system, value and replication columns are open."""
    measures = survey.measures
    if not system:
        labels = label_columns(survey)
        if not labels:
            labels = [j for j in measures if survey.labelled(j)] or survey.words
            if len(labels) > 1:
                counting = {j for j in labels[:FEW] if survey.counts_within(j, labels[0])}
                labels = [j for j in labels if j == labels[0] or j not in counting]
        # Steps are of a run, and name systems only if nothing else can.
        labels = [j for j in labels if survey.roles[j] != "time" or j in survey.words] or labels
        if len(labels) != 1:
            options = labels or [j for j in survey.free if j not in survey.empty]
            headed = [j for j in labels if survey.roles[j] == "system"]
            plain = each(survey, "system", headed) if len(headed) == 1 else []
            rest = [j for j in options if not (plain and j in headed)]
            raise DataError(
                "It is not plain which column names the systems. Choose the system column, or "
                f"several that name them together: {survey.names(options)}.",
                "system",
                fixes=[*plain, *together(survey, labels), *each(survey, "system", rest)],
            )
        system = (labels[0],)
    if value is None:
        values = [j for j in measures if j not in system]
        if 1 < len(values) <= FEW:
            counting = {j for j in values if survey.counts(j) or survey.counts_within(j, system[0])}
            if len(counting) < len(values):
                survey.ignore(sorted(counting), "a counter")
                values = [j for j in values if j not in counting]
        if len(values) > 1 and survey.tell_apart(system):
            raise DataError(
                f"Column {survey.names(system)} is different in every row, so no system has "
                "two rows. If the other columns are replications, choose the rows layout.",
                "layout",
                fixes=[{"layout": "rows"}],
            )
        if not values:
            rest = [j for j in survey.free if j not in system]
            fix = f"Choose the value column: {survey.names(rest)}." if rest else "Add one."
            raise DataError(f"No column holds measurements. {fix}", "value" if rest else None)
        if len(values) > 1:
            raise DataError(
                f"Several columns hold numbers. Choose the value column: {survey.names(values)}.",
                "value",
                fixes=_likely_values(survey, values),
            )
        value = values[0]
    if replication is None:
        named = [j for j in survey.replications if j not in system]
        # "Iterations" that repeat within a system count something, and number nothing.
        plural = [j for j in named if headings.key(survey.grid.titles[j]).endswith("s")]
        named = [j for j in named if j not in plural or survey.tell_apart([*system, j])]
        numbered = [j for j in named if "seed" not in survey.grid.titles[j].casefold()] or named
        replication = numbered[0] if len(numbered) == 1 else None
    survey.ignore([j for j in survey.counters if j != replication and j not in system], "a counter")
    return Plan("long", system, (value,), replication)
