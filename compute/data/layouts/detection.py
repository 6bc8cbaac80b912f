"""Deciding which layout a table has, and asking when that is not plain."""

from compute.data.cells import headings
from compute.data.cells.numbers import is_text
from compute.data.formats.tools import Export
from compute.data.layouts import long, metrics, rows, summary, wide
from compute.data.layouts.candidates import described, each, names_rows
from compute.data.layouts.long import FEW, label_columns, together
from compute.data.layouts.profile import Profile
from compute.data.layouts.row_names import is_measured
from compute.data.model.errors import MOST_FIXES, DataError
from compute.data.model.grid import Grid
from compute.data.model.options import Choices, chosen_twice
from compute.data.model.schema import Schema
from compute.data.model.text import folded, listing, quote, text


def _detect(profile: Profile, replication: int | None) -> str:
    labels = label_columns(profile)
    # One word all the way down, such as a model's name, does not make a wide table long.
    if labels and (profile.varies(labels[0]) or len(profile.measures) < 2):
        return "long"
    numbered = profile.replications if replication is None else [replication]
    if any(profile.repeats(j) for j in numbered):
        return "long"
    measures = profile.measures
    if len(measures) > FEW:
        return "wide"
    looks = {j: look for j in measures if (look := profile.labelled(j))}
    others = [j for j in measures if j not in looks]
    plainly = [j for j in looks if looks[j] == "plainly"]
    if plainly and len(others) == 1 and profile.grid.header and len(looks) == 1 and not numbered:
        profile.log.notes.append(
            f"The numbers in column {profile.names(plainly)} were read as names of systems. "
            "If it is a system itself, choose the wide layout."
        )
        return "long"
    # Counts repeat by chance; repeats beside continuous measurements are a sign of labels.
    if others and (plainly or (looks and not all(map(profile.whole, others)))):
        raise DataError(
            f"Column {profile.names(plainly[:1] or list(looks)[:1])} repeats a few numbers, so it "
            "may name the systems. Choose the system and value columns from "
            f"{described(profile, measures)}, or the wide layout if every column is a system.",
            "layout",
            fixes=[
                *together(profile, list(looks)),
                *each(profile, "system", plainly or list(looks)),
                {"layout": "wide"},
            ],
        )
    return "wide"


def _is_summary(profile: Profile, choices: Choices) -> bool:
    """Tell the means and spreads of systems from those within each replication."""
    found, options, value = metrics.metrics(profile), choices.options, choices.options.value
    if options.n or options.spread or options.confidence:
        return True
    if not found or (value and metrics.chosen_metric(profile, found, value) is None):
        return False
    # Only a summary has a metric that is no column.
    if value and folded(value) not in map(folded, profile.grid.names):
        return True
    stated = {j for kinds in found.values() for columns in kinds.values() for j in columns}
    numbered = choices.replication is not None or any(
        profile.varies(j) for j in profile.replications if j not in stated
    )
    factors = [j for j in profile.measures[:FEW] if j not in stated and profile.labelled(j)]
    labels = [*label_columns(profile), *factors]
    labels += [j for j in profile.words if profile.roles[j] == "metric"]
    labels = [j for j in labels if profile.varies(j)]
    names = [j for j in profile.free[:FEW] if profile.roles[j] == "system"]
    names = [j for j in names if not profile.repeats(j)]
    # Rows that each have a standard error, and a name of their own, are estimates.
    if any(kinds.keys() & {"se", "half-width"} for kinds in found.values()):
        names += [j for j in profile.words[:FEW] if names_rows(profile, j)]
    one_row_each = (
        profile.tell_apart(choices.system) if choices.system else bool(names) or not labels
    )
    # Columns headed just "mean" and "sd" are a summary's, unless replications are numbered.
    if "" in found:
        return one_row_each or not numbered
    if numbered or choices.system:
        return one_row_each and not numbered
    sized = any(kinds["n"] for kinds in found.values())
    return one_row_each or (profile.tell_apart(labels) and (sized or not value))


def _is_by_row(profile: Profile, choices: Choices) -> bool:
    """Tell whether the headings number replications, and each row is a system."""
    grid, found = profile.grid, rows.series(profile)
    if choices.options.value is not None:
        is_name = folded(choices.options.value) in map(folded, grid.names)
        return not is_name and bool({"*", "?"} & set(choices.options.value))
    if not found:
        titles = grid.titles[1:]
        numbered = all(title.isdigit() for title in titles) and len(titles) > 1
        return numbered and profile.roles[0] == "system" and not profile.repeats(0)
    if choices.replication is not None or profile.replications:
        return False
    in_series = {j for columns in found.values() for j in columns}
    before = [j for j in profile.free if j < min(in_series) and j not in profile.counters]
    if len(choices.system) > 1 and all(
        headings.numbered_replication(grid.titles[j]) for j in choices.system
    ):
        return False
    if before and before[0] not in profile.words and profile.counts(before[0]):
        # A column that runs 1, 2, 3 may number the systems, or the replications of "Run 1".
        return profile.roles[before[0]] == "system" or "rep" in next(iter(found)).casefold()
    return bool(choices.system or before) or "rep" in next(iter(found)).casefold()


def _refuse_mixed(profile: Profile, selectors: list[int]) -> None:
    """Ask which result to read, where a tool lists all of them in one column."""
    grid = profile.grid
    if not (mixed := [j for j in selectors if j in profile.free and profile.varies(j)]):
        return
    results = [tuple(map(text, row)) for row in grid.cells[:, mixed].tolist()]
    # The first column may be enough to tell them apart.
    if len({result[0] for result in results}) == len(set(results)):
        mixed = mixed[:1]
    names = [grid.names[j] for j in mixed]
    fixes = [{"where": [*zip(names, one, strict=False)]} for one in dict.fromkeys(results)]
    raise DataError(
        "The file holds several results for each run. Keep the rows of one, by "
        + " and ".join(f"{quote(grid.names[j])} ({listing(grid.labels(j)[1], 12)})" for j in mixed)
        + ".",
        "where",
        fixes=fixes * (len(fixes) <= MOST_FIXES),
    )


def from_tool(profile: Profile, choices: Choices, export: Export) -> Schema:
    """Give a tool's columns the roles that the tool does, unless the user gives others."""
    grid = profile.grid
    _refuse_mixed(profile, [j for j in export.selectors if j not in choices.system])
    system = choices.system or tuple(j for j in export.system if j in profile.free)
    if len(system) > 1 and choices.options.value is None and set(system) <= set(export.measures):
        profile.free = []
        return Schema("wide", system, (), export.replication)
    if not system:
        raise DataError(
            f"Nothing varies between the runs ({export.tool}), so the file holds one system. "
            "Run the experiment with several settings or, if its outputs are the systems, choose "
            "them as the system columns."
        )
    values = [j for j in export.measures if j in profile.free]
    if choices.options.value is not None:
        values = [grid.column(choices.options.value, "value")]
    if len(values) != 1:
        raise DataError(
            f"The file has {len(values)} measurements. Choose the value column: "
            f"{described(profile, values or profile.free)}.",
            "value",
            fixes=each(profile, "value", values),
        )
    replication = export.replication if choices.replication is None else choices.replication
    # The other results are no factors, however few values they take.
    profile.free = [j for j in profile.free if j in export.system]
    return Schema("long", system, (values[0],), replication)


def decide(profile: Profile, choices: Choices) -> Schema:
    """Fill in what the user left open."""
    grid, layout = profile.grid, choices.options.layout
    system, replication = choices.system, choices.replication
    if layout == "rows" or (layout is None and _is_by_row(profile, choices)):
        return rows.schema_of(profile, choices)
    if layout == "summary" or (layout is None and _is_summary(profile, choices)):
        return summary.schema_of(profile, choices)
    value = None if choices.options.value is None else grid.column(choices.options.value, "value")
    if value is not None and (value in system or value == replication):
        raise chosen_twice(grid.names[value], "value")
    if value in profile.free:
        profile = Profile(grid, profile.taken | {value}, profile.log)
    if layout is None:
        if value is not None or len(system) == 1:
            layout = "long"
        elif system:
            layout = "long" if _names_together(grid, system, profile) else "wide"
        else:
            # The number of a run repeats in a wide table too.
            layout = _detect(profile, None if choices.options.per else replication)
    if layout == "long":
        return long.schema_of(profile, system, value, replication)
    if value is not None:
        raise DataError(
            "A wide table has a column for each system, and no value column. "
            "Leave the value column open, or choose the long layout.",
            "layout",
            fixes=[{"layout": "long"}],
        )
    if not system:
        return wide.schema_of(profile, replication, chosen=choices.options.layout is not None)
    if found := profile.derived(system):
        profile.log.doubt(
            f"Column {profile.names(found[:1])} is {found[1]}, so it may be no system."
        )
    return Schema("wide", system, (), replication)


def _names_together(grid: Grid, system: tuple[int, ...], profile: Profile) -> bool:
    """Say whether several chosen columns are factors, rather than systems of a wide table."""
    if any(is_text(grid.cells[0, j]) for j in system):
        return True
    are_results = all(is_measured(profile, j, 0) and not profile.labelled(j) for j in system)
    if not profile.measures or are_results:
        return False
    if any(profile.repeats(j) for j in profile.replications):
        return True
    named = [tuple(row) for row in grid.cells[:5000, list(system)].tolist()]
    return 2 * len(set(named)) <= len(named)
