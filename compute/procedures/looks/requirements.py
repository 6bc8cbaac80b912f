"""A target that another output must meet, such as a service level."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from compute.numerics.estimated.bounds import Bounds
from compute.numerics.estimated.pairwise_rules import ROUNDING
from compute.support.arrays import Ints

FAILS, UNDECIDED, MEETS = -1, 0, 1
_FORM = re.compile(r"\s*(.*\S)\s*([<>≤≥])(=?)\s*([^<>=%\s]+)\s*(%?)\s*", re.DOTALL)


@dataclass(frozen=True)
class Requirement:
    """An output whose true mean must be at least, or at most, a target."""

    output: str
    sign: int
    """1 for at least, and −1 for at most."""
    target: float
    is_percent: bool = False
    is_strict: bool = False
    """Whether the target itself fails, which matters only for an output with no noise."""

    @classmethod
    def parse(cls, text: object) -> "Requirement":
        """Read one such as "on_time>=0.8" or "late <= 5%"."""
        if found := _FORM.fullmatch(str(text)):
            output, sign, equals, number, percent = found.groups()
            try:
                target = float(number.replace("−", "-")) / (100 if percent else 1)
            except ValueError:
                target = math.nan
            if math.isfinite(target):
                is_strict = sign in "<>" and not equals
                return cls(output, 1 if sign in ">≥" else -1, target, bool(percent), is_strict)
        raise ValueError(
            f"Write a requirement as COLUMN>=NUMBER or COLUMN<=NUMBER, such as on_time>=0.8, with "
            f"a decimal point, not {str(text)[:80]!r}."
        )

    def __str__(self) -> str:
        number = f"{self.target * (100 if self.is_percent else 1):.12g}{'%' * self.is_percent}"
        return f"{self.output}{'>' if self.sign > 0 else '<'}{'=' * (not self.is_strict)}{number}"

    def status(self, bounds: Bounds) -> Ints:
        """Return whether each system MEETS it, FAILS it or is UNDECIDED."""
        turned = bounds.turned(self.sign)
        edge = self.sign * self.target + ROUNDING * abs(self.target) * (1 if self.is_strict else -1)
        passes = np.greater if self.is_strict else np.greater_equal
        return passes(turned.low, edge).astype(np.intp) - ~passes(turned.high, edge)


def parsed(require: str | Iterable[str] | None) -> tuple[Requirement, ...]:
    """Read one requirement or several. One that is repeated counts once."""
    require = () if require is None else require
    given = [require] if isinstance(require, str) or not isinstance(require, Iterable) else require
    return tuple(dict.fromkeys(map(Requirement.parse, given)))
