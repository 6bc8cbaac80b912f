"""Reading a file for a command, and saying how it was read."""

import argparse
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from components.commands import output
from components.kit.errors import UserError
from compute.data.model.errors import Doubt, Fix
from compute.data.model.options import READING_OPTIONS
from compute.data.model.text import spaced
from compute.data.reading import DataError, NamedFile, Reading, read
from compute.data.second_stage import read_further
from compute.data.tasks import Tasks, read_tasks
from compute.procedures.looks.requirements import parsed
from compute.reporting.command import Origin, flag, quoted, words
from compute.reporting.report import Reported
from compute.screening.outputs import Outputs, read_outputs


def printable(text: str) -> str:
    """Keep control characters in a user's names from steering the terminal."""
    return (
        text if text.isprintable() else "".join(c if c.isprintable() else "?" for c in spaced(text))
    )


def _advice(
    message: str, fixes: Iterable[Fix], option: str | None = None, also: Iterable[str] = ()
) -> str:
    ways = [" ".join(words(fix)) for fix in fixes] or [flag(option or "")] * bool(option)
    more = "".join(f", and {flag(one)} too" for one in also)
    return printable(f"{message} (Use {', or '.join(ways)}{more}.)" if ways else message)


def _said(options: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in READING_OPTIONS}


def origin_of(options: argparse.Namespace) -> Origin:
    """Return the files' names, and what the flags say of how to read them."""
    return Origin.of(options.file, _said(options), options.maximize)


def check_report(options: argparse.Namespace) -> None:
    """Refuse a `--report` that cannot be written, or that would replace the data."""
    if not (path := options.report):
        return
    if path.suffix.lower() not in (".html", ".htm"):
        raise UserError(
            f"the report is a web page. Give --report a name that ends in .html, not {path}."
        )
    output.check(path, "--report", output.inputs_of(options))


def write_report(options: argparse.Namespace, result: Reported) -> None:
    """Write the `--report`, if one was asked for."""
    if options.report:
        output.write(options.report, result.report(), "--report")


def _source(names: Sequence[str]) -> list[str | NamedFile]:
    if names.count("-") > 1:
        raise UserError("standard input can be read only once. Give - once.")
    return [NamedFile("stdin", sys.stdin.buffer.read()) if one == "-" else one for one in names]


def _offered(fixes: Iterable[Fix], options: argparse.Namespace) -> list[Fix]:
    """Return the fixes that a command can take. Only one look of `select` answers by task."""
    takes_by = "looks" in options and not (options.looks or options.by or options.require)
    return [fix for fix in fixes if takes_by or "by" not in fix]


def explained(error: ValueError, options: argparse.Namespace, lead: str = "") -> str:
    """Return an error's message, with the flags that would settle it."""
    if not isinstance(error, DataError):
        return printable(f"{lead}{error}")
    return _advice(f"{lead}{error}", _offered(error.fixes, options), error.option, error.also)


def warning(doubt: Doubt, options: argparse.Namespace) -> str:
    """Return a doubt's message, with the flags that would settle it."""
    return _advice(doubt.message, _offered(doubt.fixes, options))


def _refuse_tasks(options: argparse.Namespace) -> None:
    if options.by is not None:
        raise UserError(
            "--by is for select, without --looks, --require or --baseline. Here, take one task at "
            f"a time, with --where {printable(quoted(f'{options.by}=VALUE'))}."
        )


def outputs_of(options: argparse.Namespace) -> Outputs:
    """Read the files as the flags say: the objective, and each output of `--require`."""
    _refuse_tasks(options)
    try:
        found = read_outputs(_source(options.file), parsed(options.require), **_said(options))
    except ValueError as error:
        raise UserError(explained(error, options)) from None
    return found.directed(options.minimize, options.maximize)


def reading_of(
    names: Sequence[str], options: argparse.Namespace, following: Reading | None = None
) -> Reading:
    """Read files, or standard input for "-", as the flags say. A second stage is `following`."""
    _refuse_tasks(options)
    try:
        if following:
            return read_further(_source(names), following, **_said(options))
        return read(_source(names), **_said(options)).directed(options.minimize, options.maximize)
    except DataError as error:
        raise UserError(explained(error, options, "--second: " * bool(following))) from None


def tasks_of(options: argparse.Namespace) -> Tasks:
    """Read the files as the flags say, and each value of `--by` apart."""
    try:
        return read_tasks(_source(options.file), options.by, **_said(options))
    except DataError as error:
        raise UserError(explained(error, options)) from None


def known_variances(options: argparse.Namespace) -> bool | float | list[float]:
    """Return what the flags say of the true variances."""
    return options.known_variances if options.variances is None else options.variances


def records(names: Sequence[str], columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return an object of JSON for each system."""
    rows = zip(names, *(np.asarray(cells).tolist() for cells in columns.values()), strict=True)
    return [dict(zip(("name", *columns), row, strict=True)) for row in rows]


def as_json(reading: Reading) -> dict[str, Any]:
    """Return how a file was read."""
    return {
        "compared": str(reading.compared),
        "summary": reading.account,
        "layout": reading.layout,
        "system": reading.system,
        "value": reading.value,
        "replication": reading.replication,
        "replications": [int(reading.samples.n.min()), int(reading.samples.n.max())],
        "notes": reading.notes,
        "warnings": [doubt.message for doubt in reading.doubts],
    }


def remarks(
    reading: Reading,
    options: argparse.Namespace,
    warnings: Iterable[str] = (),
    notes: Iterable[str] = (),
) -> list[tuple[str, str]]:
    """Return how a file was read, and what is in doubt: the kind of each line, and its text."""
    return [
        ("read", reading.account),
        *(("note", note) for note in (*reading.notes, *notes)),
        *(("warning", warning(doubt, options)) for doubt in reading.doubts),
        *(("warning", one) for one in warnings),
    ]


def tell(lines: Iterable[tuple[str, str]]) -> None:
    """Print remarks on standard error."""
    # What is printed so far comes first, even when both streams go to one pipe.
    sys.stdout.flush()
    for kind, line in lines:
        print(printable(f"{kind}: {line}"), file=sys.stderr)


def remark(
    reading: Reading,
    options: argparse.Namespace,
    warnings: Iterable[str] = (),
    notes: Iterable[str] = (),
) -> None:
    """Say on standard error how a file was read, and what is in doubt."""
    tell(remarks(reading, options, warnings, notes))
