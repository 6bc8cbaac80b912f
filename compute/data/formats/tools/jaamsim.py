"""JaamSim's run outputs: the .dat file that its RunOutputList writes."""

import re

import numpy as np

from compute.data.cells.numbers import is_number
from compute.data.formats.tools.export import Export, Tool
from compute.data.model.errors import DataError
from compute.data.model.text import Cells, count, listing, quote, text
from compute.support.arrays import Ints

_TOOL = "JaamSim run outputs"
_LABELS = ["Scenario", "Replication"]
_EXPRESSION = re.compile(r"\[[^\[\]]+\]\.[A-Za-z]|\bthis\.[A-Z]")
_INDEX = re.compile(
    r"'?(?:\[Simulation\]|this)\.((?:Run|Scenario|Replication)Number|(?:Run|Scenario)Index\(\d+\))'?"
)
_WITH_UNIT = re.compile(r"([-+]?[\d.]+(?:E[-+]?\d+)?)(?: *\[([^\[\]]+)\]| +([A-Za-z$][\w/$]*))")


def _drop_units(titles: list[str], cells: Cells, columns: list[int], notes: list[str]) -> None:
    for j in columns:
        if any(map(is_number, cells[:, j])):
            continue
        found = [_WITH_UNIT.fullmatch(text(cell)) for cell in cells[:, j]]
        units = {match[2] or match[3] for match in found if match}
        if len(units) > 1:
            raise DataError(
                f"Column {quote(titles[j])} mixes the units {listing(sorted(units), 5)}. "
                "Divide the output by one unit, as in '/1[h]', and run the model again."
            )
        if units:
            cells[:, j] = [m[1] if m else c for m, c in zip(found, cells[:, j], strict=True)]
            notes.append(f"Column {quote(titles[j])} is in {quote(units.pop())}.")


def _export(
    titles: list[str],
    cells: Cells,
    rows: Ints,
    system: list[int],
    replication: int | None,
    outputs: list[int],
    notes: list[str],
) -> Export:
    """Keep the outputs that are numbers, the runs that have any, and the columns with a title."""
    _drop_units(titles, cells, outputs, notes)
    measures = [j for j in outputs if any(map(is_number, cells[:, j]))]
    if not measures:
        raise DataError(
            "No output in this JaamSim file is a number. Check the names in the RunOutputList "
            "input, and run the model again."
        )
    if others := [titles[j] for j in outputs if j not in measures]:
        notes.append(f"Ignored outputs that give no number: {listing(others, 5)}.")
    # A run that failed has its error message, or nothing, in place of the outputs.
    ran = np.array([any(map(is_number, row)) for row in cells[:, measures].tolist()])
    if not ran.all():
        notes.append(
            f"Skipped {count(int((~ran).sum()), 'run')} with an error or no output, "
            f"from row {rows[~ran][0]}."
        )
    kept = [j for j, title in enumerate(titles) if title]
    cells = cells[ran][:, kept]
    place = {j: k for k, j in enumerate(kept)}
    return Export(
        _TOOL,
        [titles[j] for j in kept],
        cells,
        rows[ran],
        [place[j] for j in system if len(set(cells[:, place[j]].tolist())) > 1],
        [place[j] for j in measures],
        None if replication is None else place[replication],
        notes,
    )


def _intervals(titles: list[str]) -> list[int]:
    """Return the columns for confidence intervals: one without a title after each output."""
    return [j for j in range(1, len(titles)) if titles[j - 1] and not titles[j]]


def _no_replications() -> DataError:
    return DataError(
        "This JaamSim file has no replications, at most each scenario's averages. Set the "
        "PrintReplications input to TRUE, and let the runs finish."
    )


def _labelled(titles: list[str], cells: Cells, rows: Ints) -> Export:
    """Read rows that start with the scenario and the replication."""
    notes = []
    runs = np.array([is_number(cell) for cell in cells[:, 1].tolist()], dtype=bool)
    if not runs.any():
        raise _no_replications()
    closing = sum(is_number(row[0]) and not text(row[1]) for row in cells[:, :2].tolist())
    if closing:
        notes.append(f"Skipped {count(closing, 'row')} of a scenario's averages.")
    if other := int((~runs).sum()) - closing:
        notes.append(f"Skipped {count(other, 'row')} with no replication number.")
    cells, rows = cells[runs], rows[runs]
    columns = [j for j in range(2, len(titles)) if titles[j]]
    # Parameters come before the outputs. Without intervals, only being constant gives them away.
    scenarios = len(set(cells[:, 0].tolist()))
    if intervals := _intervals(titles):
        first = intervals[0] - 1
    else:
        varied = (j for j in columns if len(set(map(tuple, cells[:, [0, j]].tolist()))) > scenarios)
        first = next(varied, 2)
    if parameters := [titles[j] for j in columns if j < first]:
        notes.append(f"Took {listing(parameters, 5)} for input parameters.")
    outputs = [j for j in columns if j >= first and not _INDEX.fullmatch(titles[j])]
    return _export(titles, cells, rows, [0], 1, outputs, notes)


def _unlabelled(titles: list[str], cells: Cells, rows: Ints) -> Export | None:
    """Number the runs of a file without labels, where each row of intervals ends a scenario."""
    closing = (cells[:, _intervals(titles)] != "").any(axis=1)
    if not closing.any():
        return None
    if closing.all():
        raise _no_replications()
    labels = np.empty((len(cells), 2), dtype=object)
    scenario, replication = 1, 0
    for i, ends in enumerate(closing.tolist()):
        replication += 1
        labels[i] = str(scenario), "" if ends else str(replication)
        if ends:
            scenario, replication = scenario + 1, 0
    export = _labelled(_LABELS + titles, np.hstack([labels, cells]), rows)
    export.notes.append("The runs have no labels, so scenarios are numbered in their order.")
    return export


def _indexed(titles: list[str], cells: Cells, rows: Ints) -> Export | None:
    """Read the older format, which has no labels but those that its author put in the list."""
    indices = {j: match[1] for j, title in enumerate(titles) if (match := _INDEX.fullmatch(title))}
    factors = [j for j, name in indices.items() if name != "RunNumber"]
    if not factors:
        return None
    notes = []
    runs = np.array([is_number(cell) for cell in cells[:, factors[0]].tolist()], dtype=bool)
    if other := int((~runs).sum()):
        notes.append(f"Skipped {count(other, 'row')} of units or headings.")
    cells, rows = cells[runs], rows[runs]
    levels = {j: len(set(cells[:, j].tolist())) for j in factors}
    replication = next((j for j in factors if indices[j] == "ReplicationNumber"), None)
    if replication is None and len(set(map(tuple, cells[:, factors].tolist()))) == len(cells):
        replication = max(reversed(factors), key=levels.__getitem__)
        notes.append(
            f"Took {quote(titles[replication])}, the index with the most values, for the "
            "replication."
        )
    system = [j for j in factors if j != replication and levels[j] > 1]
    if not system:
        return None  # The outputs themselves may be the systems.
    outputs = [j for j, title in enumerate(titles) if title and j not in indices]
    return _export(titles, cells, rows, system, replication, outputs, notes)


def read(cells: Cells) -> Export | None:
    """Return the runs in a JaamSim file, or None for any other file."""
    signed = [text(cell) for cell in cells[0, :3]] == ["Simulation", "SoftwareName", "JaamSim"]
    # A log starts in the same way, but holds a table.
    if signed and not any("SimTime" in text(cell) for cell in cells[:40, 0]):
        raise DataError(
            "This is JaamSim's report, not its table of runs. List the outputs in the "
            "RunOutputList input, run the model again, and give the .dat file."
        )
    # The headings are the model's expressions, such as [Queue1].AverageQueueTime.
    if not any(_EXPRESSION.search(text(cell)[:300]) for cell in cells[0, :50]):
        return None
    titles = [text(cell) for cell in cells[0]]
    rows = np.flatnonzero((cells != "").any(axis=1))[1:]
    cells, rows = cells[rows], rows + 1
    if titles[:2] == _LABELS:
        return _labelled(titles, cells, rows)
    if titles[0] == _LABELS[0]:
        if _intervals(titles):
            raise _no_replications()
        return None
    return _unlabelled(titles, cells, rows) or _indexed(titles, cells, rows)


TOOL = Tool(read)
