"""What the browser keeps of a large upload, so that the server need keep nothing.

A digest is the reading without its replications, but with the answer to all that screening asks of
them. It comes back from the browser as JSON, and is never trusted further than a file is. When it
falls short, `Withheld` has the page send the file again.
"""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass, fields
from types import GenericAlias
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from components.kit.errors import Withheld
from components.views.data import choices
from components.views.data.settings import DataSettings
from compute.data.reading import Reading
from compute.data.samples import Summary
from compute.diagnostics import inspection
from compute.diagnostics.second_opinion import checker
from compute.reporting.dots import dots
from compute.rules import binary, paired, resampled
from compute.rules.base import SelectionRule
from compute.rules.from_replications import FromReplications
from compute.rules.problem import Problem, Verdicts
from compute.support.arrays import Floats, Ints, Mask

# A smaller file is as quick to send and read again. With more systems the digest is no smaller.
LEAST_BYTES, MOST_SYSTEMS = 20_000, 5000
DESCRIBING = [one for one in fields(Reading) if one.name != "samples"]
_TYPES: Any = GenericAlias(tuple, tuple(one.type for one in DESCRIBING))
_DESCRIPTION = TypeAdapter(_TYPES)


@dataclass(frozen=True)
class Digested(Summary):
    """A summary that stands for replications, with what has been worked out from them."""

    answers: dict[str, Any]

    is_summary = False

    def answer(self, question: str) -> Any:
        """Return what was recorded, or raise the ValueError that was."""
        if question not in self.answers:
            raise Withheld
        if isinstance(found := self.answers[question], str):
            raise ValueError(found)
        return found

    @property
    def is_binary(self) -> bool:
        """Whether each replication is 0 or 1."""
        return bool(self.answer("is binary"))

    def by_name(self) -> dict[str, Floats]:
        """Have the file sent again."""
        raise Withheld


def _levels_name(rule: SelectionRule, problem: Problem) -> str:
    variances = hashlib.sha256(problem.s.data).hexdigest() if problem.supplied else problem.known
    return f"{rule.identity} {problem.sign:+g} {variances}"


@inspection.verdicts.register
def _verdicts(
    samples: Digested, rule: SelectionRule, problem: Problem, alpha: float, cutoff_rule: str
) -> Verdicts:
    if not isinstance(rule, FromReplications):
        return rule.screen(problem, alpha, cutoff_rule)
    return rule.verdicts(np.array(samples.answer(_levels_name(rule, problem)), float), alpha)


@inspection.keeps.register
def _keeps(
    samples: Digested, rule: SelectionRule, problem: Problem, alpha: float, systems: Ints
) -> Mask:
    return _verdicts(samples, rule, problem, alpha, "").kept[systems]


@dots.register
def _dots(samples: Digested, minimize: bool) -> dict[int, Floats]:
    return {int(at): np.array(own, float) for at, own in samples.answer(f"dots {minimize}").items()}


inspection.skew.register(Digested, lambda samples: samples.answer("skew"))
inspection.correlation.register(Digested, lambda samples: samples.answer("correlation"))
inspection.serial.register(Digested, lambda samples, pairs: samples.answer(f"serial {pairs}"))
inspection.first_stage_sd.register(
    Digested, lambda samples, n0: np.array(samples.answer(f"sd {n0}"))
)


def _answers(samples: Summary, known_variances: Any) -> dict[str, Any]:
    """Work out what screening may ask, in either direction and at any α, unless it is slow."""
    n0 = int(samples.n.min())
    found: dict[str, Any] = {
        "is binary": samples.is_binary,
        "skew": inspection.skew(samples),
        "correlation": inspection.correlation(samples),
        **{f"serial {pairs}": inspection.serial(samples, pairs) for pairs in (False, True)},
        f"sd {n0}": inspection.first_stage_sd(samples, n0),
    }
    rules = (paired.RULE, binary.RULE, resampled.RULE, checker(samples, paired=True))
    for minimize in (False, True):
        found[f"dots {minimize}"] = dots(samples, minimize)
        with suppress(ValueError):
            problem = Problem.of(samples, minimize, known_variances)
            for rule in (rule for rule in rules if not rule.is_slow(problem)):
                try:
                    found[_levels_name(rule, problem)] = rule.levels(problem)
                except ValueError as refusal:
                    found[_levels_name(rule, problem)] = str(refusal)
    return found


def _options(settings: DataSettings) -> str:
    return json.dumps(choices.options(settings))


def written(reading: Reading, settings: DataSettings) -> str:
    """Return the digest of an upload, or nothing if it would save little."""
    samples, known = reading.samples, settings.screening_options()["known_variances"]
    if len(settings.file) < LEAST_BYTES or len(samples.n) > MOST_SYSTEMS:
        return ""
    parts = {
        "options": _options(settings),
        "reading": _DESCRIPTION.dump_python(
            tuple(getattr(reading, one.name) for one in DESCRIBING), mode="json"
        ),
        "names": samples.names,
        "statistics": (samples.n, samples.mean, samples.variance, samples.sd),
        "answers": None if samples.is_summary else _answers(samples, known),
    }
    digest = json.dumps(parts, separators=(",", ":"), default=np.ndarray.tolist)
    return digest if len(digest) < len(settings.file) else ""


def _reading(parts: dict[str, Any]) -> Reading:
    n, mean, variance, sd = np.array(parts["statistics"], dtype=np.float64)
    if len(names := tuple(map(str, parts["names"]))) != len(n):
        raise Withheld
    samples = Summary(names, n.astype(np.intp), mean, variance, sd)
    if parts["answers"] is not None:
        samples = Digested(**vars(samples), answers=dict(parts["answers"]))
    return Reading(samples, *_DESCRIPTION.validate_python(parts["reading"]))


def read(settings: DataSettings) -> Reading:
    """Return the reading in a digest, if it is whole and the file is still to be read that way."""
    with suppress(ValueError, TypeError, KeyError, AttributeError, RecursionError):
        if (parts := json.loads(settings.digest))["options"] == _options(settings):
            return _reading(parts)
    raise Withheld
