"""Reading a file for a command, and saying how it was read."""

import argparse
import inspect
import shlex
import sys
from collections.abc import Iterable, Iterator
from typing import Any

from components.kit.errors import UserError
from compute.data.further import read_further
from compute.data.reading import DataError, Reading, read
from compute.data.table import Fix, spaced

# The flags are named after the keywords.
OPTIONS = list(inspect.signature(read).parameters)[1:]


def printable(text: str) -> str:
    """Keep control characters in a user's names from steering the terminal."""
    return (
        text if text.isprintable() else "".join(c if c.isprintable() else "?" for c in spaced(text))
    )


def _flag(option: str) -> str:
    return f"--{option.replace('_rows', '-row')}"


def _words(fix: Fix) -> Iterator[str]:
    for option, given in fix.items():
        if isinstance(given, bool):
            yield _flag(option if given else f"no-{option}")
            continue
        for value in given if isinstance(given, list) else [given]:
            word = "=".join(value) if option == "where" else str(value)
            # argparse would take a value that starts with a dash for a flag.
            yield f"{_flag(option)}{'=' if word.startswith('-') else ' '}{shlex.quote(word)}"


def _advice(message: str, fixes: Iterable[Fix], option: str | None = None) -> str:
    ways = [" ".join(_words(fix)) for fix in fixes] or [_flag(option or "")] * bool(option)
    return printable(f"{message} (Use {', or '.join(ways)}.)" if ways else message)


def reading_of(file: str, options: argparse.Namespace, following: Reading | None = None) -> Reading:
    """Read a file, or standard input for "-", as the flags say. A second stage is `following`."""
    said = {name: getattr(options, name) for name in OPTIONS}
    try:
        source = sys.stdin.buffer.read() if file == "-" else file
        return read_further(source, following, **said) if following else read(source, **said)
    except DataError as error:
        raise UserError(
            _advice(f"--second: {error}" if following else str(error), error.fixes, error.option)
        ) from None


def known_variances(options: argparse.Namespace) -> bool | float | list[float]:
    """Return what the flags say of the true variances."""
    return options.known_variances if options.variances is None else options.variances


def as_json(reading: Reading) -> dict[str, Any]:
    """Return how a file was read."""
    return {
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
    for line in (*lines, *(f"warning: {warning}" for warning in warnings)):
        print(printable(line), file=sys.stderr)
