"""What the browser keeps of a large upload, so that the server need keep nothing.

A digest is the reading without its replications, but with all that answers need of them: see
`Samples.fact`. It comes back from the browser as JSON, and is never trusted further than a file is.
When it falls short, `Withheld` has the page send the file again.
"""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from components.views.data import choices
from components.views.data.settings import DataSettings
from compute.data.model.errors import Doubt
from compute.data.reading import Reading, Table
from compute.data.samples import Samples, Withheld
from compute.screening.planning import first_stage_sd
from compute.screening.screen import remember_facts

# A smaller file is as quick to send and read again. With more systems the digest is no smaller.
LEAST_BYTES, MOST_SYSTEMS = 20_000, 5000
PLAIN = (
    "layout",
    "system",
    "value",
    "replication",
    "missing",
    "notes",
    "account",
    "smaller_is_better",
)
_DESCRIPTION = TypeAdapter(tuple[Table, tuple[Doubt, ...]])


def _options(settings: DataSettings) -> str:
    return json.dumps(choices.options(settings))


def written(reading: Reading, settings: DataSettings) -> str:
    """Return the digest of an upload, or nothing if it would save little."""
    samples = reading.samples
    if len(settings.file) < LEAST_BYTES or len(samples.n) > MOST_SYSTEMS:
        return ""
    if not samples.is_summary:
        remember_facts(samples, settings.screening_options()["known_variances"])
        first_stage_sd(samples, int(samples.n.min()))
    statistics = (samples.n, samples.mean, samples.variance, samples.sd)
    parts = {
        "options": _options(settings),
        "reading": [getattr(reading, name) for name in PLAIN],
        "description": _DESCRIPTION.dump_python((reading.table, reading.doubts), mode="json"),
        "names": samples.names,
        "statistics": [column.tolist() for column in statistics],
        "unmatched": samples.unmatched,
        "is_summary": samples.is_summary,
        "facts": {name: np.asarray(fact).tolist() for name, fact in samples.facts.items()},
    }
    digest = json.dumps(parts, separators=(",", ":"))
    return digest if len(digest) < len(settings.file) else ""


def _reading(parts: dict[str, Any]) -> Reading:
    n, mean, variance, sd = np.array(parts["statistics"], dtype=np.float64)
    facts: dict[str, Any] = {
        name: fact if isinstance(fact, str) else np.array(fact, dtype=np.float64)
        for name, fact in parts["facts"].items()
    }
    names, unmatched = tuple(map(str, parts["names"])), str(parts["unmatched"])
    samples = Samples(names, n.astype(np.intp), mean, variance, None, None, unmatched, sd)
    samples = replace(samples, is_withheld=not parts["is_summary"], facts=facts)
    if len(names) != len(n):
        raise Withheld
    table, doubts = _DESCRIPTION.validate_python(parts["description"])
    said = (tuple(one) if isinstance(one, list) else one for one in parts["reading"])
    return Reading(samples, table, doubts=doubts, **dict(zip(PLAIN, said, strict=True)))  # type: ignore[arg-type]


def read(settings: DataSettings) -> Reading:
    """Return the reading in a digest, if it is whole and the file is still to be read that way."""
    with suppress(ValueError, TypeError, KeyError, AttributeError, RecursionError):
        if (parts := json.loads(settings.digest))["options"] == _options(settings):
            return _reading(parts)
    raise Withheld
