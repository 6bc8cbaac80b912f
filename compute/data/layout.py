"""Deciding which layout a table has, and asking when that is not plain."""

from compute.data import by_row, headings, long, wide
from compute.data.grid import Grid
from compute.data.long import FEW, each, label_columns, together
from compute.data.numbers import is_text
from compute.data.plan import Plan, Wishes
from compute.data.survey import Survey
from compute.data.table import DataError, folded, quote
from compute.data.tools import Export


def _detect(survey: Survey, replication: int | None) -> str:
    labels = label_columns(survey)
    # One word all the way down, such as a model's name, does not make a wide table long.
    if labels and (survey.varies(labels[0]) or len(survey.measures) < 2):
        return "long"
    numbered = survey.replications if replication is None else [replication]
    if any(survey.repeats(j) for j in numbered):
        return "long"
    measures = survey.measures
    if len(measures) > FEW or len(measures) < 2:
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
            fixes=[
                *together(survey, list(looks)),
                *each(survey, "system", (plainly or list(looks))[:1]),
                {"layout": "wide"},
            ],
        )
    return "wide"


def _is_summary(survey: Survey, wishes: Wishes) -> bool:
    """Tell the means and spreads of systems from those within each replication."""
    found = by_row.metrics(survey)
    if wishes.n or wishes.spread or wishes.confidence:
        return True
    if not found or (wishes.value and by_row.chosen_metric(survey, found, wishes.value) is None):
        return False
    # Only a summary has a metric that is no column.
    if wishes.value and folded(wishes.value) not in map(folded, survey.grid.names):
        return True
    stated = {j for kinds in found.values() for columns in kinds.values() for j in columns}
    numbered = wishes.replication is not None or any(
        survey.varies(j) for j in survey.replications if j not in stated
    )
    factors = [j for j in survey.measures[:FEW] if j not in stated and survey.labelled(j)]
    labels = [*label_columns(survey), *factors]
    labels += [j for j in survey.words if survey.roles[j] == "metric"]
    labels = [j for j in labels if survey.varies(j)]
    names = [j for j in survey.free[:FEW] if survey.roles[j] == "system" and not survey.repeats(j)]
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
    if len(system) > 1 and wishes.value is None and set(system) <= set(export.measures):
        survey.free = []
        return Plan("wide", system, (), export.replication)
    if not system:
        raise DataError(
            f"Nothing varies between the runs ({export.tool}), so the file holds one system. "
            "Run the experiment with several settings or, if its outputs are the systems, choose "
            "them as the system columns."
        )
    values = [j for j in export.measures if j in survey.free]
    if wishes.value is not None:
        values = [grid.column(wishes.value, "value")]
    if len(values) != 1:
        raise DataError(
            f"The file has {len(values)} measurements. Choose the value column: "
            f"{survey.names(values or survey.free)}.",
            "value",
            fixes=each(survey, "value", values),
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
        return long.plan(survey, system, value, replication)
    if value is not None:
        raise DataError(
            "A wide table has a column for each system, and no value column. "
            "Leave the value column open, or choose the long layout.",
            "layout",
            fixes=[{"layout": "long"}],
        )
    if not system:
        return wide.plan(survey, replication, chosen=wishes.layout is not None)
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
