"""Keywords as the flags of the `subsetlab` command, which are named after them."""

import os
import re
import shlex
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from compute.data.formats import folders
from compute.data.formats.files import NamedFile
from compute.support.phrases import listing

UNNAMED = "data.csv"
# Past this a list of values is left for the reader to fill in.
LONGEST_WORD = 2000


_is_for_windows = ContextVar("is_for_windows", default=sys.platform == "win32")


@contextmanager
def quoting(*, for_windows: bool) -> Iterator[None]:
    """Write the block's commands for another platform than this one, as a server must."""
    token = _is_for_windows.set(for_windows)
    try:
        yield
    finally:
        _is_for_windows.reset(token)


def quoted(word: str) -> str:
    """Return a word as a shell takes it. Windows' command prompt knows no single quotes."""
    if not _is_for_windows.get():
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w+=:./\\-]+", word) else '"' + word.replace('"', '""') + '"'


def flag(option: str) -> str:
    """Return the flag of a keyword."""
    return f"--{option.replace('_rows', '-row').replace('_', '-')}"


def _conditions(item: Any) -> list[str]:
    """Return an item of `where` as it is typed, once for each of its values."""
    if isinstance(item, str):
        return [item]
    column, *sign, given = item
    values = given if isinstance(given, list | tuple | set) else [given]
    return [f"{column}{''.join(sign) or '='}{value}" for value in values]


def words(options: Mapping[str, Any]) -> Iterator[str]:
    """Yield each option as it is typed. None is left out, and a list repeats its flag."""
    for option, given in options.items():
        if given is None:
            continue
        if isinstance(given, bool):
            yield flag(option if given else f"no-{option}")
            continue
        several: Any = given.items() if isinstance(given, Mapping) else given
        values: list[Any] = [given] if np.isscalar(given) else list(several)
        if option == "where":
            values = [typed for item in values for typed in _conditions(item)]
        for value in values:
            word = str(value)
            word = word.removesuffix(".0") if isinstance(value, float) else word
            # argparse would take a value that starts with a dash for a flag.
            yield f"{flag(option)}{'=' if word.startswith('-') else ' '}{quoted(word)}"


def _each(source: Any) -> Sequence[Any]:
    return source if isinstance(source, list | tuple) else [source]


@dataclass(frozen=True)
class Origin:
    """Where data came from: the name of a file or of each of several, and how they were read."""

    file: str | tuple[str, ...] = UNNAMED
    reading: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, source: Any, reading: Mapping[str, Any], maximize: bool = False) -> "Origin":
        """Name a source. The folder that holds all its files is left out, since reports travel."""
        given = _each(source)
        paths = [one for one in given if isinstance(one, str | os.PathLike) and one != "-"]
        found = iter(folders.relative(paths))
        names = tuple(
            one.name
            if isinstance(one, NamedFile)
            else next(found)
            if any(one is path for path in paths)
            else UNNAMED
            for one in given
        )
        reading = {**reading, "maximize": maximize or None}
        return cls(names[0] if len(names) == 1 else names, reading)

    @classmethod
    def staged(
        cls, source: Any, second: Any, reading: Mapping[str, Any], maximize: bool = False
    ) -> tuple["Origin", list[str]]:
        """Name a first stage, and the files of any second, as seen from one folder."""
        first, more = _each(source), [] if second is None else _each(second)
        whole = cls.of([*first, *more], reading, maximize)
        own, further = whole.files[: len(first)], whole.files[len(first) :]
        named = ["further.csv" if name == UNNAMED and name in own else name for name in further]
        return cls(own if own[1:] else own[0], whole.reading), named

    @property
    def files(self) -> tuple[str, ...]:
        """The name of each file."""
        return (self.file,) if isinstance(self.file, str) else self.file

    @property
    def title(self) -> str:
        """What to call the data."""
        if isinstance(self.file, str):
            return self.file
        return listing(self.file) if len(self.file) < 4 else f"{len(self.file):,} files"

    def within(self, column: str, value: str) -> "Origin":
        """Return the origin of the rows that have one value in a column."""
        where = self.reading.get("where") or ()
        items = where.items() if isinstance(where, Mapping) else where
        # Several values for one column would add up.
        others = [
            item
            for item in ([items] if isinstance(items, str) else items)
            if not _conditions(item)[0].casefold().startswith(f"{column.casefold()}=")
        ]
        return Origin(self.file, {**self.reading, "where": [*others, (column, value)]})


def variance_options(known_variances: Any) -> dict[str, Any]:
    """Return the options that say what is known of the variances."""
    if isinstance(known_variances, bool | np.bool_):
        return {"known_variances": bool(known_variances) or None}
    listed = ",".join(repr(float(one)).removesuffix(".0") for one in np.ravel(known_variances))
    return {"variances": listed if len(listed) <= LONGEST_WORD else "V1,V2,..."}


def line(
    command: str, file: str | Sequence[str], options: Mapping[str, Any], reading: Mapping[str, Any]
) -> str:
    """Return a whole command. Options for `reading` come last, in one order however they came."""
    files = [file] if isinstance(file, str) else file
    names = [f"./{one}" if one.startswith("-") and one != "-" else one for one in files]
    flags = [*words(options), *words(dict(sorted(reading.items())))]
    return " ".join(["subsetlab", command, *map(quoted, names), *flags])
