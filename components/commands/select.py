"""`subsetlab select`: screen a file at the command line. Nothing here imports Dash."""

import argparse
import json
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import replace
from typing import Any, cast

from components.commands import files
from components.commands.files import printable
from components.kit.errors import UserError
from compute.data.reading import Reading
from compute.reporting.text import drop_text, row_formats
from compute.rules.base import SelectionRule
from compute.screening.result import Screening
from compute.screening.screen import screen_outputs, screen_tasks
from compute.support.tabular import aligned


def _own(result: Screening, reading: Reading) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return the warnings and the notes that are not about the reading."""
    return result.warnings[len(result.doubts) :], result.notes[len(reading.notes) :]


def _as_json(result: Screening, reading: Reading) -> dict[str, object]:
    columns = {name: getattr(result, name) for name in ("n", "mean", "variance", "sd", "kept")}
    systems = files.records(result.names, columns | result.appraisal.columns())
    answer: dict[str, object] = {
        "method": result.method,
        "alpha": result.alpha,
        "subset": list(result.subset),
    }
    warnings, notes = _own(result, reading)
    answer |= {"guarantee": result.guarantee, "doubted": result.doubted}
    answer |= {"warnings": warnings, "notes": notes}
    return answer | {"systems": systems, "reading": files.as_json(reading)}


def _table(result: Screening) -> Iterator[str]:
    order = result.evidence.best_first(result.minimize)
    specs = row_formats(result.mean[order], result.sd[order], result.n[order])
    columns = {
        "System": [printable(result.names[at]) for at in order],
        "n": list(map(str, result.n[order].tolist())),
        "Mean": list(map(format, result.mean[order].tolist(), specs)),
        "SD": list(map(format, result.sd[order].tolist(), specs)),
    }
    if result.mcb_low is not None and result.mcb_high is not None:
        ends = zip(result.mcb_low[order], result.mcb_high[order], specs, strict=True)
        columns["Minus best other"] = [f"{low:{spec}} to {high:{spec}}" for low, high, spec in ends]
    for title, cells in result.appraisal.cells().items():
        columns[printable(title) + " " * (title in columns)] = [cells[at] for at in order]
    columns["Verdict"] = ["kept" if kept else "dropped" for kept in result.kept[order].tolist()]
    columns["Drops above alpha"] = list(map(drop_text, result.drop_alpha[order].tolist()))
    yield printable(str(result.compared))
    yield from (printable(result.sentence), result.guarantee, "", *aligned(columns))


def _method(options: argparse.Namespace) -> str | SelectionRule:
    if not options.discrepancy:
        return options.method
    from components.commands import discrepancies

    # Whatever the file prints must stay out of the answer.
    with redirect_stdout(sys.stderr):
        (own,) = discrepancies.load([options.discrepancy]).values()
    return own


def _next(result: Screening, options: argparse.Namespace) -> str:
    how = f" To find out, run: {result.next_command(options.file)}"
    return "\n" + printable(f"Next: {result.next_step}{how * result.asks_difference}")


def _keywords(options: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(options, name) for name in ("alpha", "minimize", "rule", "paired")}
    return given | {"known_variances": files.known_variances(options)}


def _by_task(options: argparse.Namespace, method: str | SelectionRule) -> None:
    """Print the grid, and then each task's answer."""
    tasks = files.tasks_of(options)
    try:
        found = screen_tasks(tasks, files.origin_of(options), method, **_keywords(options))
    except ValueError as error:
        raise UserError(printable(str(error))) from None
    files.write_report(options, found)
    groups: dict[str, object] = {}
    said: dict[str, list[tuple[str, str]]] = {}
    lines = [str(found.compared), found.sentence, found.guarantee, "", *found.grid.lines()]
    lines = list(map(printable, lines))
    for task, answer in found.answers.items():
        lines += ["", printable(f"== {found.by}: {task} ==")]
        if isinstance(answer, ValueError) or isinstance(own := tasks.readings[task], ValueError):
            why = files.explained(cast(ValueError, answer), options)
            groups[task], said[task] = {"error": why}, [("warning", f"No answer. {why}")]
            lines.append(f"No answer. {why}")
            continue
        reading = replace(own, doubts=answer.doubts)
        groups[task] = _as_json(answer, reading)
        said[task] = files.remarks(reading, options, *_own(answer, reading))
        lines += [*_table(answer), _next(answer, options)]
    print(json.dumps({"by": found.by, "groups": groups}) if options.json else "\n".join(lines))
    shared = [one for one in said[next(iter(found))] if all(one in said[task] for task in found)]
    files.tell(shared)
    for task, remarks in said.items():
        files.tell(
            (kind, f"{task}: {line}") for kind, line in remarks if (kind, line) not in shared
        )


def run(options: argparse.Namespace) -> None:
    """Screen the files and print the answer."""
    files.check_report(options)
    method = _method(options)
    if options.looks:
        from components.commands import looks

        looks.run(options, method, files.reading_of(options.file, options))
        return
    if options.by is not None and not options.require and options.baseline is None:
        _by_task(options, method)
        return
    outputs, origin = files.outputs_of(options), files.origin_of(options)
    try:
        result = screen_outputs(
            outputs, origin, method, baseline=options.baseline, **_keywords(options)
        )
    except ValueError as error:
        raise UserError(printable(str(error))) from None
    reading = replace(outputs.reading, doubts=result.doubts)
    files.write_report(options, result)
    print(json.dumps(_as_json(result, reading)) if options.json else "\n".join(_table(result)))
    files.remark(reading, options, *_own(result, reading))
    if not options.json:
        print(_next(result, options))
