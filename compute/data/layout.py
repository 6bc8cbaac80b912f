"""Deciding what each column is for, and asking when that is not plain."""

import re
from dataclasses import dataclass

from compute.data import headings
from compute.data.numbers import is_text
from compute.data.survey import Survey
from compute.data.table import DataError, listing, quote, text
from compute.data.table_finder import Grid

LAYOUTS = ("wide", "long", "summary")
# Past this many columns, one that happens to look like labels is taken for a system.
_FEW = 30


@dataclass(frozen=True)
class Plan:
    """The layout, and the positions of the columns it reads."""

    layout: str
    system: tuple[int, ...]
    value: int | None = None
    replication: int | None = None
    spread: tuple[str, int] | None = None
    size: int | None = None


def _statistics(survey: Survey) -> dict[str, list[int]]:
    columns = survey.free if len(survey.free) <= 1000 else []
    return {
        purpose: [j for j in columns if headings.means(survey.grid.titles[j], purpose)]
        for purpose in ("mean", "sd", "variance", "se", "n")
    }


def _summary(survey: Survey, system: tuple[int, ...], value: int | None) -> Plan:
    found = _statistics(survey)
    means = [value] if value is not None else found["mean"]
    kind = next((kind for kind in ("variance", "sd", "se") if found[kind]), "sd")
    for what, columns in (("mean", means), ("sd or variance", found[kind]), ("n", found["n"])):
        if len(columns) != 1:
            raise DataError(
                f"A summary needs one column headed {what}, and the columns are "
                f"{listing(survey.grid.names)}. Head them name, mean, sd (or variance) and n, "
                "or choose another layout.",
                "layout",
            )
    if not system:
        taken = {*means, *(j for columns in found.values() for j in columns)}
        rest = [j for j in survey.free if j not in taken and j not in survey.empty]
        named = [j for j in rest if survey.roles[j] == "system" or j in survey.words]
        candidates = named or [j for j in rest if j not in survey.counters] or rest
        if len(candidates) > 1:
            raise DataError(f"Choose the system column: {survey.names(candidates)}.", "system")
        system = tuple(candidates)
        if not system:
            survey.notes.append("No column names the systems, so they are 1, 2, … by row.")
    return Plan("summary", system, means[0], None, (kind, found[kind][0]), found["n"][0])


def _label_columns(survey: Survey) -> list[int]:
    """Return the columns that hold words or are headed as systems, and vary."""
    headed = [j for j in survey.measures if survey.roles[j] == "system" and survey.repeats(j)]
    columns = [j for j in sorted({*survey.words, *headed}) if j not in survey.counters]
    varied = [j for j in columns if len(survey.grid.labels(j)[1]) > 1 and survey.repeats(j)]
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
            )
        system = (labels[0],)
    if value is None:
        values = [j for j in measures if j not in system]
        if 1 < len(values) <= _FEW:
            counting = {j for j in values if survey.counts(j) or survey.counts_within(j, system[0])}
            if len(counting) < len(values):
                survey.ignore(sorted(counting), "a counter")
                values = [j for j in values if j not in counting]
        if not values:
            rest = [j for j in survey.free if j not in system]
            fix = f"Choose the value column: {survey.names(rest)}." if rest else "Add one."
            raise DataError(f"No column holds measurements. {fix}", "value")
        if len(values) > 1:
            raise DataError(
                f"Several columns hold numbers. Choose the value column: {survey.names(values)}.",
                "value",
            )
        value = values[0]
    if replication is None:
        named = [j for j in survey.replications if j not in system]
        numbered = [j for j in named if "seed" not in survey.grid.titles[j].casefold()] or named
        replication = numbered[0] if len(numbered) == 1 else None
    survey.ignore([j for j in survey.counters if j != replication and j not in system], "a counter")
    return Plan("long", system, value, replication)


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
                f"Column {survey.names([j])} has different text in every row. If it labels the "
                "replications, choose the wide layout; if it names the systems, each needs "
                "several rows, or a summary with mean, sd and n. "
                "If its rows hold replications, transpose the table.",
                "layout",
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
            )
    if grid.header and (stray := [j for j in systems if not grid.titles[j]]):
        i = next(i for i, cell in enumerate(grid.cells[:, stray[0]]) if text(cell))
        raise DataError(
            f"{grid.place(i, stray[0])} holds {quote(grid.cells[i, stray[0]])} under no heading. "
            "Give the column a heading, remove it, or choose the system columns.",
            "system",
        )
    survey.ignore(counters, "a counter")
    survey.ignore(sorted(survey.empty), "no values")
    return Plan("wide", tuple(systems), None, replication)


def _detect(survey: Survey, replication: int | None) -> str:
    labels = _label_columns(survey)
    # One word all the way down, such as a model's name, does not make a wide table long.
    if labels and (len(survey.grid.labels(labels[0])[1]) > 1 or len(survey.measures) < 2):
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
        survey.notes.append(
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
        )
    return "wide"


def decide(
    grid: Grid,
    layout: str | None,
    system: tuple[int, ...],
    value: int | None,
    replication: int | None,
    filters: set[int],
    notes: list[str],
) -> Plan:
    """Fill in what the user left open. Columns in `filters` have served to pick rows."""
    chosen = [*system, *(j for j in (value, replication) if j is not None)]
    if len(set(chosen)) < len(chosen):
        twice = next(j for j in chosen if chosen.count(j) > 1)
        raise DataError(
            f"Column {quote(grid.names[twice])} is chosen twice. Give each column one purpose.",
            "value" if twice == value else "system",
        )
    survey = Survey(grid, {*chosen, *filters}, notes)
    stated = layout is not None
    if layout is None:
        found = _statistics(survey)
        mean = found["mean"] or (value is not None and survey.roles[value] == "mean")
        if mean and (found["sd"] or found["variance"] or found["se"]):
            layout = "summary"
        elif value is not None or len(system) == 1:
            layout = "long"
        elif system:
            layout = "long" if _names_together(grid, system, survey) else "wide"
        else:
            layout = _detect(survey, replication)
    if layout == "summary":
        return _summary(survey, system, value)
    if layout == "long":
        return _long(survey, system, value, replication)
    if value is not None:
        raise DataError(
            "A wide table has a column for each system, and no value column. "
            "Leave the value column open, or choose the long layout.",
            "layout",
        )
    return Plan("wide", system, None, replication) if system else _wide(survey, replication, stated)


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
