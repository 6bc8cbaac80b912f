"""`subsetlab select`: screen a file at the command line. Nothing here imports Dash."""

import argparse
import json
from collections.abc import Iterator

from components.commands import files
from components.commands.files import printable
from components.kit.errors import UserError
from components.views.data.report import drop_text, mean_format
from compute.data.reading import Reading
from compute.screening.screen import Screening, best_first, screen_samples
from compute.support.tabular import aligned


def _as_json(result: Screening, reading: Reading) -> str:
    columns = (result.n, result.mean, result.variance, result.kept)
    systems = [
        {"name": name, "n": n, "mean": mean, "variance": variance, "kept": kept}
        for name, n, mean, variance, kept in zip(
            result.names, *(c.tolist() for c in columns), strict=True
        )
    ]
    answer = {"method": result.method, "alpha": result.alpha, "subset": list(result.subset)}
    return json.dumps(answer | {"systems": systems, "reading": files.as_json(reading)})


def _table(result: Screening) -> Iterator[str]:
    order, spec = best_first(result), mean_format(result)
    columns = {
        "System": [printable(result.names[at]) for at in order],
        "n": list(map(str, result.n[order].tolist())),
        "Mean": [format(mean, spec) for mean in result.mean[order].tolist()],
        "SD": [format(sd, spec) for sd in (result.variance[order] ** 0.5).tolist()],
    }
    if result.mcb_low is not None and result.mcb_high is not None:
        ends = zip(result.mcb_low[order], result.mcb_high[order], strict=True)
        columns["Minus best other"] = [f"{low:{spec}} to {high:{spec}}" for low, high in ends]
    columns["Verdict"] = ["kept" if kept else "dropped" for kept in result.kept[order].tolist()]
    columns["Drops above alpha"] = list(map(drop_text, result.drop_alpha[order].tolist()))
    yield from (printable(result.sentence), result.guarantee, "", *aligned(columns))


def run(options: argparse.Namespace) -> None:
    """Screen the file and print the answer."""
    reading = files.reading_of(options.file, options)
    try:
        result = screen_samples(
            reading.samples,
            options.method,
            options.alpha,
            minimize=options.minimize,
            rule=options.rule,
            known_variances=files.known_variances(options),
        )
    except ValueError as error:
        raise UserError(printable(str(error))) from None
    print(_as_json(result, reading) if options.json else "\n".join(_table(result)))
    files.remark(reading, result.warnings)
