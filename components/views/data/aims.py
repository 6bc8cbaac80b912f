"""The controls for requirements and a baseline, which appear once a file has a use for them."""

import re
from dataclasses import dataclass

from components.views.data.settings import DataSettings
from compute.data.examples import EXAMPLES
from compute.data.reading import Reading
from compute.screening.outputs import other_outputs

MOST_LISTED = 2000
_TYPED = re.compile(r"(.*?)\s*(?:([<>≤≥])=?\s*([^<>≤≥]*))?")
_AS_THINGS_ARE = re.compile(
    r"(?i)\b(today|base(line)?|current|control|existing|as.is|status.quo)\b"
)


@dataclass(frozen=True)
class Aims:
    """What the controls offer."""

    rows: list[tuple[str, str, str]]
    """The output, the sign and the target of each requirement, and then of an empty one."""
    outputs: list[str]
    systems: list[str]
    is_shown: bool


def _row(typed: str) -> tuple[str, str, str]:
    """Take a requirement apart however wrong it is, so that it can be mended."""
    found = _TYPED.fullmatch(typed.strip())
    output, sign, target = found.groups("") if found else (typed, "", "")
    return output, "<=" if sign in ("<", "≤") else ">=", target


def offered(settings: DataSettings, reading: Reading | None) -> Aims:
    """Return the controls for some data, or for mending the entries if there is no reading."""
    rows = list(map(_row, settings.requirements))
    named = [output for output, _, _ in rows]
    others = other_outputs(reading) if reading else []
    rows += [(output, ">=", "") for output in others if output not in named][:1]
    systems = list(reading.samples.names[:MOST_LISTED]) if reading else []
    is_own = settings.source not in EXAMPLES
    has_baseline = settings.data_baseline or (is_own and any(map(_AS_THINGS_ARE.search, systems)))
    systems += [settings.data_baseline] * (settings.data_baseline not in ("", *systems))
    return Aims(rows, list(dict.fromkeys([*others, *named])), systems, bool(rows or has_baseline))
