"""Each system against the requirements and against a baseline, in numbers and in words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from compute.data.model.text import folded, listing, quote
from compute.data.samples import Summary
from compute.procedures.looks.requirements import FAILS, MEETS, UNDECIDED, Requirement
from compute.procedures.looks.rounds import Findings, bounds_of
from compute.support.arrays import Floats, Ints, Mask
from compute.support.phrases import confidence

STATUS = {MEETS: "meets", UNDECIDED: "undecided", FAILS: "fails"}


def span(low: float, high: float, *, is_percent: bool = False) -> str:
    """Write an interval, rounded outward to about two digits of its width."""
    unit, (low, high) = "%" * is_percent, np.multiply([low, high], 100 if is_percent else 1)
    if high - low <= 1e-12 * abs(high):
        return f"{(low + high) / 2:z,.10g}{unit}".replace("-", "−")
    power = math.floor(math.log10((high - low) / 3))
    ends = math.floor(low / 10.0**power) * 10.0**power, math.ceil(high / 10.0**power) * 10.0**power
    spec = f"z,.{max(0, -power)}f" if abs(power) < 9 else "z.4g"
    return " to ".join(f"{end:{spec}}{unit}" for end in ends).replace("-", "−")


def position_of(baseline: object, names: Sequence[str]) -> int | None:
    """Find the baseline among the systems, as it is typed or else in any letter case."""
    if baseline is None:
        return None
    wanted = str(baseline)
    found = [at for at, name in enumerate(names) if name == wanted] or [
        at for at, name in enumerate(names) if folded(name) == folded(wanted)
    ]
    if len(found) != 1:
        raise ValueError(
            f"The baseline {quote(wanted)} is not one of the systems. Choose from {listing(names)}."
        )
    return found[0]


def differences(samples: Summary, baseline: int, alpha: float, k: int, is_paired: bool) -> Floats:
    """Return each mean less the baseline's, and ends that hold together for k systems."""
    # Exact limits are each system's own, so the baseline's count too.
    bounds = bounds_of(samples, alpha / (2 * (k - 1 + samples.is_binary)), is_paired=is_paired)
    everyone, own = np.arange(len(samples.n)), np.array([baseline])
    gap = samples.mean - samples.mean[baseline]
    below, above = bounds.allowance(own, everyone)[0], bounds.allowance(everyone, own)[:, 0]
    return np.array([gap, gap - below, gap + above]) * (everyone != baseline)


@dataclass(frozen=True)
class Appraisal:
    """How each system stands, as of the last round that it was in.

    Attributes
    ----------
    requirements : tuple
        Each prints as it is typed.
    required : ndarray, shape (requirements, 3, k)
        Each required output's mean, and the lower and upper bounds that decide it.
    status : ndarray of int, shape (k,)
        1 if a system meets all the requirements, −1 if it fails one, and 0 if it is undecided.
    baseline : str or None
    difference : ndarray of shape (3, k), or None
        Each mean less the baseline's, and the ends of intervals that hold together.
    """

    requirements: tuple[Requirement, ...]
    required: Floats
    status: Ints
    baseline: str | None = None
    difference: Floats | None = None

    @classmethod
    def of(
        cls, k: int, requirements: tuple[Requirement, ...], findings: Sequence[Findings]
    ) -> "Appraisal":
        """Gather what some rounds found of the requirements."""
        required, status = np.full((len(requirements), 3, k), np.nan), np.full(k, UNDECIDED)
        for found in findings:
            status[found.systems] = found.status
            for own, its in zip(required, found.required, strict=True):
                own[:, found.systems] = its.mean, its.low, its.high
        return cls(requirements, required, status)

    @property
    def is_asked(self) -> bool:
        """Whether there is a requirement or a baseline."""
        return bool(self.requirements) or self.baseline is not None

    @property
    def is_drawn(self) -> bool:
        """Whether there are bounds on a required output to draw."""
        return bool(self.requirements) and not np.isnan(self.required).any()

    def is_share(self, which: int) -> bool:
        """Tell whether a required output reads best in percent."""
        one, means = self.requirements[which], self.required[which, 0]
        is_rate = one.sign > 0 and 0 < one.target < 1 and means.min() >= 0 and means.max() <= 1
        return one.is_percent or bool(is_rate)

    def _level(self, which: int, system: int) -> str:
        _, low, high = self.required[which, :, system]
        return span(low, high, is_percent=self.is_share(which))

    def about(self, system: int, measure: str | None, minimize: bool) -> str:
        """Say what a system gains on the baseline, and where its required outputs lie."""
        outputs = {one.output: at for at, one in enumerate(self.requirements)}
        parts = [f"its {name} is {self._level(at, system)}" for name, at in outputs.items()]
        if self.difference is not None and self.difference[:, system].any():
            _, low, high = self.difference[:, system]
            against = f"{f' in {measure}' if measure else ''} against {self.baseline}"
            if minimize and high < 0:
                parts.insert(0, f"it saves {span(-high, -low)}{against}")
            elif low > 0:
                parts.insert(0, f"it {'adds' if minimize else 'gains'} {span(low, high)}{against}")
            elif high < 0:
                parts.insert(0, f"it gives up {span(-high, -low)}{against}")
            else:
                parts.insert(0, f"it differs by {span(low, high)}{against}")
        if parts and self.requirements and self.status[system] == UNDECIDED:
            parts[-1] += ", so it may yet fail"
        said = ", and ".join(parts)
        return f" {said[0].upper()}{said[1:]}." if said else ""

    def cells(self, *, is_brief: bool = False) -> dict[str, list[str]]:
        """Return columns for a reader's table. A brief one leaves the status to the verdict."""
        everyone = range(self.required.shape[2])
        found = {
            one.output: [self._level(at, system) for system in everyone]
            for at, one in enumerate(self.requirements)
        }
        if self.requirements and not is_brief:
            title = "Requirements" if self.requirements[1:] else str(self.requirements[0])
            found[title] = [STATUS[one] for one in self.status.tolist()]
        if self.difference is not None:
            found[f"Minus {self.baseline}"] = [span(*ends) for ends in self.difference[1:].T]
        return found

    def with_status(self, verdicts: Sequence[str], kept: Mask) -> list[str]:
        """Return verdicts that tell who fails the requirements, and who may yet."""
        words = np.array(verdicts, object)
        if self.is_drawn:
            words[~kept & (self.status == FAILS)] = "fails"
            words[kept & (self.status == UNDECIDED)] = "undecided"
        return words.tolist()

    def columns(self) -> dict[str, Any]:
        """Return columns in full precision."""
        found: dict[str, Any] = {}
        if self.requirements:
            found["requirements"] = np.array([STATUS[one] for one in self.status.tolist()])
        for one, rows in zip(self.requirements, self.required, strict=True):
            found |= {
                f"{one.output}_{end}": row
                for end, row in zip(("mean", "low", "high"), rows, strict=True)
            }
        if self.difference is not None:
            titles = "difference", "difference_low", "difference_high"
            found |= dict(zip(titles, self.difference, strict=True))
        return found

    @property
    def options(self) -> dict[str, Any]:
        """The flags that ask for it."""
        return {"require": list(map(str, self.requirements)), "baseline": self.baseline}

    def aim(self, minimize: bool) -> str:
        """Say in brackets what is better, and what is required."""
        needs = f", given {' and '.join(map(str, self.requirements))}" * bool(self.requirements)
        return f"({'smaller' if minimize else 'larger'} is better{needs})"

    @property
    def none_meets(self) -> str:
        """The answer when every system fails."""
        return f"No system meets {' and '.join(map(str, self.requirements))}."

    def notes(self, alpha: float) -> tuple[str, ...]:
        """Say what its intervals promise."""
        said = (
            f"The intervals against {self.baseline} hold together with probability at least "
            f"{confidence(alpha)}, so they hold for the winner too."
        )
        return (said,) * (self.difference is not None)


NO_APPRAISAL = Appraisal((), np.empty((0, 3, 0)), np.empty(0, np.intp))
