"""`subsetlab decide`: replay the rounds, and name the pick or what to run next."""

import argparse
import json
from dataclasses import replace

from components.commands import files
from components.commands.files import printable
from components.kit.errors import UserError
from compute.screening.deciding import decide_outputs
from compute.screening.rounds_result import RoundsResult
from compute.support.tabular import aligned

FIELDS = "pick subset delta alpha first paired rounds leader shortfall remaining guarantee doubted"


def _lines(found: RoundsResult, options: argparse.Namespace) -> list[str]:
    order = found.order.tolist()
    columns = {"System": list(found.names), **found.cells()}
    table = aligned({title: [cells[at] for at in order] for title, cells in columns.items()})
    again = f" {found.how_to_add}, and run: {found.command(options.file)}"
    said = str(found.compared), found.sentence, found.guarantee, found.outlook
    return [
        *filter(None, said),
        "",
        *table,
        "",
        f"Next: {found.next_step}{again * bool(found.more.any())}",
    ]


def run(options: argparse.Namespace) -> None:
    """Decide, and print the pick or the next round."""
    files.check_report(options)
    outputs = files.outputs_of(options)
    asked = {name: getattr(options, name) for name in ("first", "paired", "minimize", "baseline")}
    try:
        found = decide_outputs(
            outputs, files.origin_of(options), options.delta, options.alpha, **asked
        )
    except ValueError as error:
        raise UserError(printable(str(error))) from None
    files.write_report(options, found)
    reading = replace(outputs.reading, doubts=found.doubts)
    warnings, notes = found.warnings[len(found.doubts) :], found.notes[len(reading.notes) :]
    if options.json:
        answer = {name: getattr(found, name) for name in FIELDS.split()}
        answer |= {"warnings": warnings, "notes": notes, "command": found.command(options.file)}
        answer |= {
            "systems": files.records(found.names, found.records()),
            "reading": files.as_json(reading),
        }
        print(json.dumps(answer))
    else:
        print("\n".join(map(printable, _lines(found, options))))
    files.remark(reading, options, warnings, notes)
