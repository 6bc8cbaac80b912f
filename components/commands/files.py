"""Reading a file for a command, and saying how it was read."""

import argparse
import sys
from collections.abc import Iterable
from typing import Any

from components.commands import output
from components.kit.errors import UserError
from compute.data.model.errors import Fix
from compute.data.model.options import READING_OPTIONS
from compute.data.model.text import spaced
from compute.data.reading import DataError, Reading, read
from compute.data.second_stage import read_further
from compute.reporting.command import Origin, flag, words
from compute.reporting.report import Reported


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
    """Return the file's name, and what the flags say of how to read it."""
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


def reading_of(file: str, options: argparse.Namespace, following: Reading | None = None) -> Reading:
    """Read a file, or standard input for "-", as the flags say. A second stage is `following`."""
    try:
        source = sys.stdin.buffer.read() if file == "-" else file
        if following:
            return read_further(source, following, **_said(options))
        return read(source, **_said(options)).directed(options.minimize, options.maximize)
    except DataError as error:
        message = f"--second: {error}" if following else str(error)
        raise UserError(_advice(message, error.fixes, error.option, error.also)) from None


def known_variances(options: argparse.Namespace) -> bool | float | list[float]:
    """Return what the flags say of the true variances."""
    return options.known_variances if options.variances is None else options.variances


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


def remark(reading: Reading, warnings: Iterable[str] = (), notes: Iterable[str] = ()) -> None:
    """Say on standard error how a file was read, and what is in doubt."""
    lines = [f"read: {reading.account}", *(f"note: {note}" for note in (*reading.notes, *notes))]
    lines += [f"warning: {_advice(doubt.message, doubt.fixes)}" for doubt in reading.doubts]
    # What is printed so far comes first, even when both streams go to one pipe.
    sys.stdout.flush()
    for line in (*lines, *(f"warning: {warning}" for warning in warnings)):
        print(printable(line), file=sys.stderr)
