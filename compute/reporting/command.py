"""Keywords as the flags of the `subsetlab` command, which are named after them."""

import os
import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

UNNAMED = "data.csv"
# Past this a list of values is left for the reader to fill in.
LONGEST_WORD = 2000


def flag(option: str) -> str:
    """Return the flag of a keyword."""
    return f"--{option.replace('_rows', '-row').replace('_', '-')}"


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
        for value in values:
            word = "=".join(map(str, value)) if option == "where" else str(value)
            word = word.removesuffix(".0") if isinstance(value, float) else word
            # argparse would take a value that starts with a dash for a flag.
            yield f"{flag(option)}{'=' if word.startswith('-') else ' '}{shlex.quote(word)}"


@dataclass(frozen=True)
class Origin:
    """Where data came from: a file's name, and the options that it was read with."""

    file: str = UNNAMED
    reading: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, source: Any, reading: Mapping[str, Any], maximize: bool = False) -> "Origin":
        """Name a source. Its folder is left out, since reports travel."""
        is_file = isinstance(source, str | os.PathLike) and source != "-"
        reading = {**reading, "maximize": maximize or None}
        return cls(os.path.basename(os.fspath(source)) if is_file else UNNAMED, reading)


def variance_options(known_variances: Any) -> dict[str, Any]:
    """Return the options that say what is known of the variances."""
    if isinstance(known_variances, bool | np.bool_):
        return {"known_variances": bool(known_variances) or None}
    listed = ",".join(repr(float(one)).removesuffix(".0") for one in np.ravel(known_variances))
    return {"variances": listed if len(listed) <= LONGEST_WORD else "V1,V2,..."}


def line(command: str, file: str, options: Mapping[str, Any], reading: Mapping[str, Any]) -> str:
    """Return a whole command. Options for `reading` come last, in one order however they came."""
    name = f"./{file}" if file.startswith("-") and file != "-" else file
    flags = [*words(options), *words(dict(sorted(reading.items())))]
    return " ".join(["subsetlab", command, shlex.quote(name), *flags])
