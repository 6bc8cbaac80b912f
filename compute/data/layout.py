"""Deciding what each column is for, and asking when that is not plain."""

import re

from compute.data import by_row, headings
from compute.data.grid import Grid
from compute.data.numbers import is_text
from compute.data.plan import Plan, Wishes
from compute.data.survey import Survey
from compute.data.table import DataError, folded, quote, text
from compute.data.tools import Export

# Past this many columns, one that happens to look like labels is taken for a system.
_FEW = 30


def _each(survey: Survey, option: str, columns: list[int]) -> list[dict[str, object]]:
    names = [survey.grid.names[j] for j in columns[:3]]
    return [{option: [name] if option == "system" else name} for name in names]


def _label_columns(survey: Survey) -> list[int]:
    """Return the columns that hold words or are headed as systems, and vary."""
    headed = [j for j in survey.measures if survey.roles[j] == "system" and survey.repeats(j)]
    columns = [j for j in sorted({*survey.words, *headed}) if j not in survey.counters]
    varied = [j for j in columns if len(survey.grid.labels(j)[1]) > 1 and survey.repeats(j)]
    # A column that says what was measured names the systems only if nothing else can.
    varied = [j for j in varied if survey.roles[j] != "metric"] or varied
    return varied or [j for j in columns if survey.repeats(j)]


def _long(
    survey: Survey, system: tuple[int, ...], value: int | None, replication: int | None
) -> Plan:
    measures = survey.measures
    if not system:
        labels = _label_columns(survey)
        if not labels:
            labels = [j for j in measures if survey.labelled(j)] or survey.words
            if len(labels) > 1:
                counting = {j for j in labels[:_FEW] if survey.counts_within(j, labels[0])}
                labels = [j for j in labels if j == labels[0] or j not in counting]
        if len(labels) != 1:
            options = labels or [j for j in survey.free if j not in survey.empty]
            raise DataError(
                "It is not plain which column names the systems. Choose the system column, or "
                f"several that name them together: {survey.names(options)}.",
                "system",
                fixes=[{"system": [survey.grid.names[j] for j in labels]}] * (1 < len(labels) < 6)
                + _each(survey, "system", options),
            )
        system = (labels[0],)
    if value is None:
        values = [j for j in measures if j not in system]
        if 1 < len(values) <= _FEW:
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
                fixes=_each(
                    survey, "value", [j for j in values[:_FEW] if not survey.labelled(j)] or values
                ),
            )
        value = values[0]
    if replication is None:
        named = [j for j in survey.replications if j not in system]
        numbered = [j for j in named if "seed" not in survey.grid.titles[j].casefold()] or named
        replication = numbered[0] if len(numbered) == 1 else None
    survey.ignore([j for j in survey.counters if j != replication and j not in system], "a counter")
    return Plan("long", system, (value,), replication)


def _leads_with_settings(survey: Survey, columns: list[int]) -> bool:
    """Say whether rising whole numbers, unlike the rest, stand before a numbered run of columns."""
    if len(columns) > 2 and survey.roles[columns[0]] == "system" != survey.roles[columns[1]]:
        return not survey.repeats(columns[0]) and survey.whole(columns[0])
    if len(columns) < 4 or not survey.heads_names(columns) or not survey.whole(columns[0]):
        return False
    first, second = (survey.numbers(j) for j in columns[:2])
    apart = not survey.whole(columns[1]) or bool(first.max() < second.min())
    return survey.roles[columns[1]] != "system" and apart and bool((first[1:] > first[:-1]).all())


def _wide(survey: Survey, replication: int | None, chosen: bool) -> Plan:
    grid, systems, counters = survey.grid, list(survey.measures), list(survey.counters)
    for j in survey.words:
        if j in counters:
            continue
        numbered = all(
            re.match(r"(?i)(rep|run|trial|day)\D*\d+$", text(c)) for c in grid.cells[:, j]
        )
        if len(grid.labels(j)[1]) == 1 or (j == 0 and (chosen or numbered)):
            survey.ignore([j], "text")
        elif j == 0 and not survey.repeats(j):
            raise DataError(
                f"Column {survey.names([j])} has different text in every row. If it names the "
                "systems and the other columns are replications, choose the rows layout; if it "
                "labels the replications, choose the wide layout. If the columns are different "
                "measurements, each system needs several rows, or a mean, sd and n.",
                "layout",
                fixes=[{"layout": "rows"}, {"layout": "wide"}],
            )
        else:
            systems = sorted([*systems, j])  # Its first word is reported as a bad cell.
    if not counters and replication is None and len(systems) > 1 and survey.counts(systems[0]):
        n = len(grid.cells)
        odd = len(systems) > 2 and n > 2 and not any(map(survey.whole, systems[1:_FEW]))
        if (n >= 5 and len(systems) > 2) or odd:
            counters.append(systems.pop(0))
        elif not chosen and (len(systems) > 2 or n >= 5):
            raise DataError(
                f"Column {survey.names(systems[:1])} could be a system or a count of the rows. "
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
    survey.ignore(counters, "a counter")
    survey.ignore(sorted(survey.empty), "no values")
    systems = survey.without_derived(systems)
    if not (chosen or counters) and _leads_with_settings(survey, systems):
        raise DataError(
            f"Column {survey.names(systems[:1])} could name a system in each row, with its "
            "replications in the other columns. Choose the rows layout if so, or the wide layout "
            "if every column is a system.",
            "layout",
            fixes=[{"layout": "rows"}, {"layout": "wide"}],
        )
    return Plan("wide", tuple(systems), (), replication)


def _detect(survey: Survey, replication: int | None) -> str:
    labels = _label_columns(survey)
    # One word all the way down, such as a model's name, does not make a wide table long.
    if labels and (survey.varies(labels[0]) or len(survey.measures) < 2):
        return "long"
    numbered = survey.replications if replication is None else [replication]
    if any(survey.repeats(j) for j in numbered):
        return "long"
    measures = survey.measures
    if len(measures) > _FEW or len(measures) < 2:
        return "wide"
    looks = {j: look for j in measures if (look := survey.labelled(j))}
    others = [j for j in measures if j not in looks]
    plainly = [j for j in looks if looks[j] == "plainly"]
    if plainly and len(others) == 1 and survey.grid.header and len(looks) == 1 and not numbered:
        survey.account.notes.append(
            f"The numbers in column {survey.names(plainly)} were read as names of systems. "
            "If it is a system itself, choose the wide layout."
        )
        return "long"
    # Counts repeat by chance; repeats beside continuous measurements are a sign of labels.
    if others and (plainly or (looks and not all(map(survey.whole, others)))):
        raise DataError(
            f"Column {survey.names(plainly[:1] or list(looks)[:1])} repeats a few numbers, so it "
            "may name the systems. Choose the system and value columns from "
            f"{survey.names(measures)}, or the wide layout if every column is a system.",
            "layout",
            fixes=[*_each(survey, "system", (plainly or list(looks))[:1]), {"layout": "wide"}],
        )
    return "wide"


def _is_summary(survey: Survey, wishes: Wishes) -> bool:
    """Tell the means and spreads of systems from those within each replication."""
    found = by_row.metrics(survey)
    if wishes.n or wishes.spread or wishes.confidence:
        return True
    if not found or (wishes.value and by_row.chosen_metric(survey, found, wishes.value) is None):
        return False
    stated = {j for kinds in found.values() for columns in kinds.values() for j in columns}
    numbered = wishes.replication is not None or any(
        survey.varies(j) for j in survey.replications if j not in stated
    )
    factors = [j for j in survey.measures[:_FEW] if j not in stated and survey.labelled(j)]
    labels = [*_label_columns(survey), *factors]
    names = [j for j in survey.free[:_FEW] if survey.roles[j] == "system" and not survey.repeats(j)]
    one_row_each = survey.tell_apart(wishes.system) if wishes.system else bool(names) or not labels
    # Columns headed just "mean" and "sd" are a summary's, unless replications are numbered.
    if "" in found:
        return one_row_each or not numbered
    if numbered or wishes.system:
        return one_row_each and not numbered
    sized = any(kinds["n"] for kinds in found.values())
    return one_row_each or (survey.tell_apart(labels) and (sized or not wishes.value))


def _is_by_row(survey: Survey, wishes: Wishes) -> bool:
    """Tell whether the headings number replications, and each row is a system."""
    grid, found = survey.grid, by_row.series(survey)
    if wishes.value is not None:
        is_name = folded(wishes.value) in map(folded, grid.names)
        return not is_name and bool({"*", "?"} & set(wishes.value))
    if not found:
        titles = grid.titles[1:]
        numbered = all(title.isdigit() for title in titles) and len(titles) > 1
        return numbered and survey.roles[0] == "system" and not survey.repeats(0)
    if wishes.replication is not None or survey.replications:
        return False
    in_series = {j for columns in found.values() for j in columns}
    before = [j for j in survey.free if j < min(in_series) and j not in survey.counters]
    if len(wishes.system) > 1 and all(
        headings.numbered_replication(grid.titles[j]) for j in wishes.system
    ):
        return False
    if before and before[0] not in survey.words and survey.counts(before[0]):
        # A column that runs 1, 2, 3 may number the systems, or the replications of "Run 1".
        return survey.roles[before[0]] == "system" or "rep" in next(iter(found)).casefold()
    return bool(wishes.system or before) or "rep" in next(iter(found)).casefold()


def from_tool(survey: Survey, wishes: Wishes, export: Export) -> Plan:
    """Plan a tool's replications by the roles that the tool gives, unless the user gives others."""
    grid = survey.grid
    system = wishes.system or tuple(j for j in export.system if j in survey.free)
    if not system:
        raise DataError(
            f"Nothing varies between the runs of this {export.tool}, so it holds one system. "
            "Run the experiment with several settings."
        )
    values = [j for j in export.measures if j in survey.free]
    if wishes.value is not None:
        values = [grid.column(wishes.value, "value")]
    if len(values) != 1:
        raise DataError(
            f"The file has {len(values)} measurements. Choose the value column: "
            f"{survey.names(values or survey.free)}.",
            "value",
            fixes=_each(survey, "value", values),
        )
    replication = export.replication if wishes.replication is None else wishes.replication
    # The other results are no factors, however few values they take.
    survey.free = [j for j in survey.free if j in export.system]
    return Plan("long", system, (values[0],), replication)


def decide(survey: Survey, wishes: Wishes) -> Plan:
    """Fill in what the user left open."""
    grid, layout, system, replication = (
        survey.grid,
        wishes.layout,
        wishes.system,
        wishes.replication,
    )
    if layout == "rows" or (layout is None and _is_by_row(survey, wishes)):
        return by_row.rows(survey, wishes)
    if layout == "summary" or (layout is None and _is_summary(survey, wishes)):
        return by_row.summary(survey, wishes)
    value = None if wishes.value is None else grid.column(wishes.value, "value")
    if value is not None and (value in system or value == replication):
        raise DataError(
            f"Column {quote(grid.names[value])} is chosen twice. Give each column one purpose.",
            "value",
        )
    if value in survey.free:
        survey = Survey(
            grid, set(range(len(grid.names))) - set(survey.free) | {value}, survey.account
        )
    if layout is None:
        if value is not None or len(system) == 1:
            layout = "long"
        elif system:
            layout = "long" if _names_together(grid, system, survey) else "wide"
        else:
            layout = _detect(survey, replication)
    if layout == "long":
        return _long(survey, system, value, replication)
    if value is not None:
        raise DataError(
            "A wide table has a column for each system, and no value column. "
            "Leave the value column open, or choose the long layout.",
            "layout",
            fixes=[{"layout": "long"}],
        )
    if not system:
        return _wide(survey, replication, wishes.layout is not None)
    if found := survey.derived(system):
        survey.account.doubt(
            f"Column {survey.names(found[:1])} is {found[1]}, so it may be no system."
        )
    return Plan("wide", system, (), replication)


def _names_together(grid: Grid, system: tuple[int, ...], survey: Survey) -> bool:
    """Say whether several chosen columns are factors, rather than systems of a wide table."""
    if any(is_text(grid.cells[0, j]) for j in system):
        return True
    if not survey.measures:
        return False
    if any(survey.repeats(j) for j in survey.replications):
        return True
    rows = [tuple(row) for row in grid.cells[:5000, list(system)].tolist()]
    return 2 * len(set(rows)) <= len(rows)
