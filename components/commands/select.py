"""`subsetlab select`: screen a file at the command line. Nothing here imports Dash."""

import argparse
import json
import sys
from collections.abc import Iterator

from components.kit.errors import UserError
from components.views.data.report import drop_text, mean_format
from compute.screening.screen import Screening, best_first, screen


def _as_json(result: Screening) -> str:
    columns = (result.n, result.mean, result.variance, result.kept)
    systems = [
        {"name": name, "n": n, "mean": mean, "variance": variance, "kept": kept}
        for name, n, mean, variance, kept in zip(
            result.names, *(c.tolist() for c in columns), strict=True
        )
    ]
    answer = {"method": result.method, "alpha": result.alpha, "subset": list(result.subset)}
    return json.dumps(answer | {"systems": systems})


def _printable(text: str) -> str:
    """Keep control characters in a user's names from steering the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else "?" for c in text)


def _table(result: Screening) -> Iterator[str]:
    order, spec = best_first(result), mean_format(result)
    columns = {
        "System": [_printable(result.names[at]) for at in order],
        "n": list(map(str, result.n[order].tolist())),
        "Mean": [format(mean, spec) for mean in result.mean[order].tolist()],
        "SD": [format(sd, spec) for sd in (result.variance[order] ** 0.5).tolist()],
    }
    if result.mcb_low is not None and result.mcb_high is not None:
        ends = zip(result.mcb_low[order], result.mcb_high[order], strict=True)
        columns["Minus best other"] = [f"{low:{spec}} to {high:{spec}}" for low, high in ends]
    columns["Verdict"] = ["kept" if kept else "dropped" for kept in result.kept[order].tolist()]
    columns["Drops above alpha"] = list(map(drop_text, result.drop_alpha[order].tolist()))
    first, *rest = (max(len(title), max(map(len, cells))) for title, cells in columns.items())
    line = "  ".join([f"%-{first}s", *(f"%{width}s" for width in rest)])
    yield from (_printable(result.sentence), result.guarantee, "", line % tuple(columns))
    yield from (line % row for row in zip(*columns.values(), strict=True))


def run(options: argparse.Namespace) -> None:
    """Screen the file and print the answer."""
    reading = (
        "system",
        "value",
        "replication",
        "where",
        "sheet",
        "layout",
        "header",
        "decimal",
        "encoding",
    )
    try:
        result = screen(
            sys.stdin.buffer.read() if options.file == "-" else options.file,
            options.method,
            options.alpha,
            minimize=options.minimize,
            rule=options.rule,
            known_variances=options.known_variances
            if options.variances is None
            else options.variances,
            **{name: getattr(options, name) for name in reading},
        )
    except ValueError as error:
        option = getattr(error, "option", None)
        flag = "--header or --no-header" if option == "header" else f"--{option}"
        raise UserError(_printable(f"{error} (Use {flag}.)" if option else str(error))) from None
    print(_as_json(result) if options.json else "\n".join(_table(result)))
    for kind, remarks in (("note", result.notes), ("warning", result.warnings)):
        for remark in remarks:
            print(f"{kind}: {_printable(remark)}", file=sys.stderr)
