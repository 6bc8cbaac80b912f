"""`subsetlab select`: screen a file at the command line. Nothing here imports Dash."""

import argparse
import json
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout

from components.commands import files
from components.commands.files import printable
from components.kit.errors import UserError
from compute.data.reading import Reading
from compute.reporting.text import drop_text, mean_format
from compute.rules.base import SelectionRule
from compute.screening.result import Screening
from compute.screening.screen import screen_samples, with_reading
from compute.support.tabular import aligned


def _as_json(result: Screening, reading: Reading) -> str:
    columns = (result.n, result.mean, result.variance, result.sd, result.kept)
    systems = [
        {"name": name, "n": n, "mean": mean, "variance": variance, "sd": sd, "kept": kept}
        for name, n, mean, variance, sd, kept in zip(
            result.names, *(c.tolist() for c in columns), strict=True
        )
    ]
    answer: dict[str, object] = {
        "method": result.method,
        "alpha": result.alpha,
        "subset": list(result.subset),
    }
    answer |= {
        name: getattr(result, name) for name in ("guarantee", "doubted", "warnings", "notes")
    }
    return json.dumps(answer | {"systems": systems, "reading": files.as_json(reading)})


def _table(result: Screening) -> Iterator[str]:
    order, spec = result.evidence.best_first(result.minimize), mean_format(result.sd, result.n)
    columns = {
        "System": [printable(result.names[at]) for at in order],
        "n": list(map(str, result.n[order].tolist())),
        "Mean": [format(mean, spec) for mean in result.mean[order].tolist()],
        "SD": [format(sd, spec) for sd in result.sd[order].tolist()],
    }
    if result.mcb_low is not None and result.mcb_high is not None:
        ends = zip(result.mcb_low[order], result.mcb_high[order], strict=True)
        columns["Minus best other"] = [f"{low:{spec}} to {high:{spec}}" for low, high in ends]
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


def run(options: argparse.Namespace) -> None:
    """Screen the file and print the answer."""
    files.check_report(options)
    method, reading = _method(options), files.reading_of(options.file, options)
    if options.looks:
        from components.commands import looks

        looks.run(options, method, reading)
        return
    try:
        result = screen_samples(
            reading.samples,
            method,
            options.alpha,
            minimize=options.minimize,
            rule=options.rule,
            known_variances=files.known_variances(options),
            paired=options.paired,
        )
    except ValueError as error:
        raise UserError(printable(str(error))) from None
    whole = with_reading(result, reading, files.origin_of(options))
    files.write_report(options, whole)
    print(_as_json(result, reading) if options.json else "\n".join(_table(whole)))
    files.remark(reading, result.warnings, result.notes)
    if not options.json:
        how = (
            ""
            if whole.is_settled
            else f" To find out, run: {whole.plan_command(file=options.file)}"
        )
        print("\n" + printable(f"Next: {whole.next_step}{how}"))
