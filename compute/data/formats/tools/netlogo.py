"""NetLogo's BehaviorSpace output, as a table or a spreadsheet."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from compute.data.cells.numbers import is_number, loose
from compute.data.formats.tools.export import Export, Tool
from compute.data.model.errors import DataError
from compute.data.model.text import Cells, count, listing, quote, text

_RUN, _STEP = "[run number]", "[step]"
_PREAMBLE = 12
_FIX = "Run the experiment with Table output, and give that file."
# Whole names only: "seed-density" and "trials" are ordinary parameters.
_SEED = re.compile(
    r"(random|rand|rnd|rng|run|sim|model|my|the)*seed(number|num|no|value|id|(for)?rng)?"
)
_COUNTER = re.compile(r"(rep|repetition|replicate|replication|run|trial)(number|num|no|id)?")
_TRUTH = {"true": "1", "false": "0"}


@dataclass
class _Runs:
    """A row for each run: its number, the parameters, its last step, and then the reporters."""

    titles: list[str]
    cells: Cells
    rows: list[int]
    step: int
    running: frozenset[int] = frozenset()  # Rows of the runs that were going when the file ended.


def _unfinished(keys: dict[Any, list[int]]) -> set[Any]:
    """Return the runs after whose last row no other run began."""
    latest = max(rows[0] for rows in keys.values())
    return {key for key, rows in keys.items() if rows[-1] >= latest}


def _table(cells: Cells, top: int, notes: list[str]) -> _Runs:
    header = [text(cell) for cell in cells[top]]
    run, step = header.index(_RUN), header.index(_STEP)
    parameters = [j for j in range(step) if header[j] not in ("", _RUN, "Unnamed: 0")]
    reporters = [j for j in range(step + 1, len(header)) if header[j] not in ("", _RUN)]
    value = lru_cache(None)(lambda cell: loose(cell) if is_number(cell) else None)
    # Run numbers start again in each experiment, so joined files need more than that for a key.
    keys: dict[Any, list[int]] = {}
    steps, part, stray = [value(cell) for cell in cells[:, step].tolist()], 0, []
    end = len(cells)
    if reporters and end > top + 2 and cells[-1, reporters[-1]] == "" != cells[-2, reporters[-1]]:
        steps[-1] = None  # NetLogo leaves no cell empty, so this line was cut short.
    below = cells[top + 1 :, [run, *parameters]].tolist()
    for i, key in enumerate(below, top + 1):
        if steps[i] is not None and value(key[0]) is not None:
            keys.setdefault((part, *key), []).append(i)
        elif text(key[0]) == _RUN:
            if [text(cell) for cell in cells[i]] != header:
                raise DataError(
                    f"Row {i + 1} starts another BehaviorSpace experiment, with other columns. "
                    "Give one experiment at a time."
                )
            part += 1
        elif any(cells[i].tolist()):
            stray.append(i + 1)
            if text(cells[i, 0]).startswith("min-pxcor") and i + 1 < end:
                steps[i + 1] = None  # The world's size, in the preamble of a joined file.
    if not keys:
        raise _no_runs()
    last = {}
    for key in sorted(keys, key=lambda key: (key[0], value(key[1]))):
        final = max(steps[i] or 0 for i in keys[key])
        first, *others = (i for i in keys[key] if steps[i] == final)
        if clash := [i for i in others if (cells[i, reporters] != cells[first, reporters]).any()]:
            raise DataError(
                f"Run {text(key[1])} ends twice, in rows {first + 1} and {clash[0] + 1}, with "
                "different values. Give each run its own number."
            )
        last[key] = first
    if earlier := sum(map(len, keys.values())) - len(keys):
        notes.append(f"Each run's last step is its value: skipped {count(earlier, 'earlier row')}.")
    if stray:
        notes.append(f"Skipped {count(len(stray), 'row')} of no complete run, from row {stray[0]}.")
    if part:
        notes.append(f"Pooled the runs of {part + 1} experiments.")
    columns = [run, *parameters, step, *reporters]
    return _Runs(
        [header[j] for j in columns],
        cells[np.ix_(list(last.values()), columns)],
        [i + 1 for i in last.values()],
        len(parameters) + 1,
        frozenset(last[key] + 1 for key in _unfinished(keys) if earlier),
    )


def _finals(cells: Cells, labels: list[str], notes: list[str]) -> tuple[Cells, Cells] | None:
    """Return the spreadsheet's row of reporters, and the last value under each."""
    if "[reporter]" in labels and "[final]" in labels:
        notes.append("Each run's last step is its value: read the row '[final]'.")
        return cells[labels.index("[reporter]")], cells[labels.index("[final]")]
    for label in ("[final value]", "[initial & final values]", "[all run data]"):
        if label in labels:
            top = labels.index(label)
            # The data end at a blank line or a label: what follows, someone has added.
            end = top + 1
            while end < len(cells) and not labels[end] and any(cells[end].tolist()):
                end += 1
            if end == top + 1:
                raise _no_runs()
            if end > top + 2:
                notes.append(f"Each run's last step is its value: read the end of {quote(label)}.")
            data = cells[top + 1 : end][::-1]
            return cells[top], data[(data != "").argmax(axis=0), np.arange(data.shape[1])]
    return None


def _spreadsheet(cells: Cells, top: int, notes: list[str]) -> _Runs:
    cells = cells[top:]
    labels = [text(cell) for cell in cells[:, 0].tolist()]
    if _RUN in labels[1:]:
        raise DataError(
            f"Row {top + labels.index(_RUN, 1) + 1} starts another BehaviorSpace experiment. "
            "Give one experiment at a time."
        )
    blocks: dict[int, list[int]] = {}
    for j, cell in enumerate(cells[0].tolist()):
        if is_number(cell):
            blocks.setdefault(int(min(abs(loose(cell) or 0), 1e15)), []).append(j)
    if not blocks:
        raise _no_runs()
    width = max(map(len, blocks.values()))
    whole = {run: block for run, block in blocks.items() if len(block) == width}
    if cut := len(blocks) - len(whole):
        notes.append(f"Skipped {count(cut, 'run')} with some columns missing.")
    columns = np.array(list(whole.values()))
    end = next((i for i in range(1, len(labels)) if labels[i].startswith("[")), None)
    if end is None:
        raise _no_runs()
    settings = [0, *(i for i in range(1, end) if labels[i])]
    total = next((i for i, x in enumerate(labels) if x in ("[steps]", "[total steps]")), None)
    steps = np.full(len(columns), "", object) if total is None else cells[total, columns[:, 0]]
    titles = [labels[i] for i in settings] + [_STEP]
    parts = [cells[settings][:, columns[:, 0]].T, steps[:, None]]
    if finals := _finals(cells, labels, notes):
        names = [text(cell) for cell in finals[0][columns[0]]]
        if (finals[0][columns] != finals[0][columns[0]]).any():
            raise DataError(f"The runs in this BehaviorSpace file have different reporters. {_FIX}")
        # Since version 6.4 each run's columns start with the step.
        skip = int(names[0] == _STEP or (names[0] == "step" and width > 1))
        titles += names[skip:]
        parts.append(finals[1][columns[:, skip:]])
    return _Runs(titles, np.hstack(parts), list(whole), len(settings))


def _no_runs() -> DataError:
    return DataError(
        "This BehaviorSpace file holds no finished run. Let the experiment finish, and give its "
        "Table output."
    )


def _keep(runs: _Runs, kept: list[int]) -> None:
    runs.cells, runs.rows = runs.cells[kept], [runs.rows[i] for i in kept]


def _keys(runs: _Runs, columns: list[int]) -> list[tuple[Any, ...]]:
    return list(map(tuple, runs.cells[:, columns].tolist()))


def _lengths(runs: _Runs, system: list[int], notes: list[str]) -> None:
    """Drop the runs that an abort cut short, and mention any other difference in length."""
    steps = [loose(cell) or 0.0 for cell in runs.cells[:, runs.step].tolist()]
    low, high = min(steps), max(steps)
    if not low < high:
        return
    short = [i for i, step in enumerate(steps) if step < high]
    # A stop condition also shortens runs, but then each system has had all its repetitions.
    if (
        all(runs.rows[i] in runs.running for i in short)
        and len(steps) - len(runs.running) >= 2
        and len(set(Counter(_keys(runs, system)).values())) > 1
    ):
        notes.append(
            f"The experiment seems to have been aborted: skipped {count(len(short), 'run')} "
            f"({listing(map(text, runs.cells[short, 0]), 5)}) that had not reached step "
            f"{text(high)}."
        )
        _keep(runs, [i for i, step in enumerate(steps) if step == high])
    else:
        notes.append(
            f"Runs ended at different steps, from {text(low)} to {text(high)}."
            + (" If the experiment was aborted, remove the unfinished ones." * bool(runs.running))
        )


def _pairing(runs: _Runs, system: list[int], seeds: list[int], notes: list[str]) -> int | None:
    """Drop the runs that only repeat a seed, and return the seed if it pairs the rest."""
    outcomes = _keys(runs, [*system, *seeds, *range(runs.step, len(runs.titles))])
    firsts: dict[Any, int] = {}
    for i, outcome in enumerate(outcomes):
        firsts.setdefault(outcome, i)
    names = listing(runs.titles[j] for j in seeds)
    if len(firsts) > len(set(_keys(runs, [*system, *seeds]))):
        notes.append(f"Runs of one system share a seed ({names}), and may not be independent.")
        return None
    if copies := len(outcomes) - len(firsts):
        notes.append(f"Skipped {count(copies, 'run')} with the seed and results of an earlier one.")
        _keep(runs, list(firsts.values()))
    notes.append(f"Took {names} for a random seed, which names no system.")
    shared = len(set(_keys(runs, seeds))) < len(runs.rows)
    return seeds[0] if shared and len(seeds) == 1 else None


def _measures(runs: _Runs, notes: list[str]) -> list[int]:
    reporters = range(runs.step + 1, len(runs.titles))
    if not reporters:
        notes.append("The experiment has no reporters, so a run's value is its number of steps.")
        return [runs.step]
    for j in reporters:
        if all(text(cell).lower() in _TRUTH for cell in runs.cells[:, j]):
            runs.cells[:, j] = [_TRUTH[text(cell).lower()] for cell in runs.cells[:, j]]
            notes.append(f"In {quote(runs.titles[j])}, true counts as 1 and false as 0.")
    measures = [j for j in reporters if any(map(is_number, runs.cells[:, j]))]
    others = listing((runs.titles[j] for j in reporters if j not in measures), 5)
    if not measures:
        raise DataError(
            f"No reporter of this BehaviorSpace experiment gives a number: {others}. "
            "Run it with one that does, such as the mean of a list."
        )
    if others:
        notes.append(f"Ignored reporters that give no number: {others}.")
    return measures


def _export(tool: str, runs: _Runs, notes: list[str]) -> Export:
    system, seeds = [], []
    for j in range(1, runs.step):
        # Some versions write a string with NetLogo's own quotation marks round it.
        runs.cells[:, j] = [re.sub(r'^"(.+)"$', r"\1", text(cell)) for cell in runs.cells[:, j]]
        if len(set(runs.cells[:, j].tolist())) > 1:
            name = re.sub(r"[-_ .]", "", runs.titles[j].lower())
            if _SEED.fullmatch(name):
                seeds.append(j)
            elif _COUNTER.fullmatch(name):
                notes.append(f"Took {quote(runs.titles[j])} for a counter, which names no system.")
            else:
                system.append(j)
    _lengths(runs, system, notes)
    replication = _pairing(runs, system, seeds, notes) if seeds else None
    measures = _measures(runs, notes)
    rows = np.array(runs.rows, dtype=np.int64)
    return Export(tool, runs.titles, runs.cells, rows, system, measures, replication, notes)


def read(cells: Cells) -> Export | None:
    """Return the runs of a BehaviorSpace experiment, or None for any other file."""
    corner = [[text(cell) for cell in row] for row in cells[:_PREAMBLE, :3].tolist()]
    signed = any(row[0].startswith("BehaviorSpace results") for row in corner)
    top = next((i for i, row in enumerate(corner) if _RUN in row), None)
    if top is None:
        # Columns that were moved or retitled no longer tell parameters from reporters.
        if not signed or any(text(c).lower() == _RUN for c in cells[:_PREAMBLE, :200].flat):
            return None
        if any(_STEP in map(text, row) for row in cells[:_PREAMBLE]):
            raise DataError(
                "This is BehaviorSpace's Stats output, which has averages over the runs but not "
                f"the runs. {_FIX}"
            )
        raise _no_runs()
    if corner[top][0] == "[reporter]":
        raise DataError(
            f"This is BehaviorSpace's Lists output, which has no single value for a run. {_FIX}"
        )
    notes: list[str] = []
    header = [text(cell) for cell in cells[top]]
    if _STEP in header:
        return _export("NetLogo BehaviorSpace table", _table(cells, top, notes), notes)
    if header[0] == _RUN and all(is_number(cell) or not cell for cell in header[1:]):
        return _export("NetLogo BehaviorSpace spreadsheet", _spreadsheet(cells, top, notes), notes)
    return None  # Edited past recognition, so it is a table like any other.


TOOL = Tool(read, _RUN, (_STEP,))
