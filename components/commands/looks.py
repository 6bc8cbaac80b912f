"""`subsetlab select --looks`: screen a file that grows between runs."""

import argparse
import json
from collections.abc import Iterator

from components.commands import files
from components.commands.files import printable
from components.kit.errors import UserError
from compute.data.reading import Reading
from compute.reporting.text import row_formats
from compute.rules.base import SelectionRule
from compute.screening import serial
from compute.screening.advice import independence
from compute.screening.growing import Replay, replay_looks
from compute.screening.result import SETTLE_FIRST
from compute.support.tabular import aligned

UNFIT = {
    "known_variances": "--known-variances would change them as the file grows. Give --variances",
    "report": "--report is for one look. Leave it out, or use --json",
    "require": "--require does not apply. Use subsetlab decide",
    "baseline": "--baseline does not apply. Use subsetlab decide",
    "paired": "--paired is for resampled and binary. Use --method paired",
}


def _lines(found: Replay, reading: Reading) -> Iterator[str]:
    fell, specs = (
        found.standing.fell,
        row_formats(found.mean, reading.samples.sd, reading.samples.n),
    )
    sign = 1 if found.judge.minimize else -1
    order = sorted(
        range(len(fell)), key=lambda at: (fell[at] > 0, -fell[at], sign * found.mean[at])
    )
    columns = {
        "System": [found.names[at] for at in order],
        "n": [str(found.n[at]) for at in order],
        "Used": [str(found.used[at]) for at in order],
        "Mean": [format(found.mean[at], specs[at]) for at in order],
        "Verdict": [f"dropped at look {fell[at]}" if fell[at] else "kept" for at in order],
        "More": [str(more) for more in found.more[order]],
    }
    yield from (str(reading.compared), found.sentence, found.judge.guarantee, "", *aligned(columns))
    step = found.next_step
    if reading.doubts:
        is_over = len(found.subset) == 1 and not found.standing.needed
        step = SETTLE_FIRST if is_over else f"{SETTLE_FIRST} {step}"
    yield from ("", f"Next: {step}")


def _as_json(found: Replay) -> dict[str, object]:
    standing = found.standing
    columns = found.n, found.used, found.mean, standing.fell == 0, standing.fell, found.more
    fields = "name", "n", "used", "mean", "kept", "fell", "more"
    rows = zip(found.names, *(column.tolist() for column in columns), strict=True)
    return {
        "alpha": found.judge.alpha,
        "subset": found.subset,
        "guarantee": found.judge.guarantee,
        "looks": found.judge.looks,
        "looks_done": standing.looks_done,
        "next_total": standing.needed,
        "systems": [dict(zip(fields, row, strict=True)) for row in rows],
    }


def run(options: argparse.Namespace, method: str | SelectionRule, reading: Reading) -> None:
    """Replay the looks, and print where they have got to."""
    if unfit := next((why for name, why in UNFIT.items() if getattr(options, name)), None):
        raise UserError(f"with --looks, {unfit}.")
    given = {"minimize": options.minimize, "variances": options.variances}
    try:
        found = replay_looks(reading.samples, options.looks, method, options.alpha, **given)
    except ValueError as error:
        raise UserError(printable(str(error))) from None
    reading = serial.doubted(reading, paired=found.judge.is_paired)
    warnings = [] if found.judge.is_paired else list(independence(reading.samples))
    notes = ["With --looks, outputs are not checked for being far from normal."]
    if options.json:
        said = {"warnings": warnings, "notes": notes, "reading": files.as_json(reading)}
        print(json.dumps({"method": getattr(method, "name", method)} | _as_json(found) | said))
    else:
        print("\n".join(map(printable, _lines(found, reading))))
    files.remark(reading, options, warnings, notes)
