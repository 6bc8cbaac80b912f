"""`subsetlab plan`: how many more replications it takes to decide, and then the decision."""

import argparse
import json
from collections.abc import Iterator

from components.commands import files
from components.commands.files import printable
from components.kit.errors import UserError
from compute.reporting.command import Origin
from compute.screening import serial
from compute.screening.planning import Decision, plan_samples, with_readings
from compute.screening.result import SETTLE_FIRST
from compute.support.tabular import aligned


def _table(found: Decision) -> Iterator[str]:
    yield from (printable(found.sentence), found.guarantee, "")
    yield from aligned(
        {
            "System": list(map(printable, found.names)),
            "n": list(map(str, found.n.tolist())),
            "Mean": [f"{mean:.6g}" for mean in found.mean.tolist()],
            "More": list(map(str, found.more.tolist())),
            "Verdict": found.verdicts,
        }
    )


def run(options: argparse.Namespace) -> None:
    """Plan, and print the plan or the answer."""
    files.check_report(options)
    first = serial.doubted(files.reading_of(options.file, options), paired=False)
    second = options.second and files.reading_of(options.second, options, following=first)
    try:
        found = plan_samples(
            first.samples,
            options.delta,
            options.keep,
            options.alpha,
            minimize=options.minimize,
            second=second.samples if second else None,
            n0=options.first,
        )
    except ValueError as error:
        raise UserError(printable(str(error))) from None
    origin, named = Origin.staged(
        options.file, options.second, files.origin_of(options).reading, options.maximize
    )
    whole = with_readings(found, first, second or None, origin, named)
    files.write_report(options, whole)
    if options.json:
        columns = (found.names, found.n.tolist(), found.mean.tolist(), found.more.tolist())
        fields = ("name", "n", "mean", "more", "verdict")
        systems = [
            dict(zip(fields, row, strict=True))
            for row in zip(*columns, found.verdicts, strict=True)
        ]
        asked = {name: getattr(found, name) for name in ("keep", "delta", "alpha", "subset")}
        asked |= {
            name: getattr(found, name) for name in ("guarantee", "doubted", "warnings", "notes")
        }
        print(json.dumps(asked | {"systems": systems, "reading": files.as_json(first)}))
    else:
        print(printable(str(first.compared)), *_table(whole), sep="\n")
    files.remark(first, options, found.warnings, found.notes)
    if second:
        files.remark(second, options)
    if not options.json and (found.doubted or whole.doubts or found.subset is None):
        again = (
            "Run those, then this command again, with --second and a file of them."
            + " Keep the earlier ones too." * bool(second)
        )
        again = f"{SETTLE_FIRST} {again}" if whole.doubts else again
        step = whole.next_step if found.doubted or found.subset else again
        print("\n" + printable(f"Next: {step}"))
