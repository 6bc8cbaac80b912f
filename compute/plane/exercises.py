"""Numbers for a sheet of problems on three systems, and their answers. A seed varies them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from scipy.optimize import brentq

from compute.numerics.known.geometry import differences
from compute.plane.observation import Verdict, judge, running_total
from compute.plane.power import first_floor, first_kept
from compute.rules import for_means

ALPHA = 0.05
# By how much a drawn rule must beat d², and the room for that when a problem is drawn again.
MARGIN, AMPLE = 0.03, 0.04
Triple = tuple[float, ...]
Found = TypeVar("Found")


@dataclass(frozen=True)
class Case:
    """Three means, sample or true, and their sampling variances."""

    means: Triple
    variances: Triple

    @property
    def point(self) -> Triple:
        """System 1's lead over each rival."""
        return tuple(differences(self.means).round(6).tolist())

    def verdict(self, method: str) -> Verdict:
        """Return a method's verdict on the means."""
        selector = for_means(method).calibrate(np.array(self.variances), ALPHA, "tightest")
        return judge(self.point, selector)

    def slack(self, method: str) -> float:
        """Return how far System 1's index is below its cutoff."""
        verdict = self.verdict(method)
        return (verdict.cutoff or 0) - verdict.index

    def chance(self, method: str, cutoff_rule: str = "tightest") -> float:
        """Return the probability that System 1 is kept, if the means are the true ones."""
        return float(first_kept(self.point, self.variances, ALPHA, method, cutoff_rule))


def _until(draw: Callable[[], Found], is_fair: Callable[[Found], bool]) -> Found:
    """Draw until a problem does not hang on rounding."""
    while not is_fair(found := draw()):
        pass
    return found


def _case(
    rng: np.random.Generator, low: float, high: float, variances: Triple, base: int = 0
) -> Case:
    """Draw means to one decimal, the rivals' between `low` and `high` above System 1's."""
    means = base + np.r_[0, rng.uniform(low, high, 2)].round(1)
    return Case(tuple(means.round(1).tolist()), variances)


def _posterior(case: Case) -> list[tuple[int, float, float]]:
    return running_total(case.means, case.variances)


def _gupta_reach(case: Case) -> float:
    return float((case.verdict("gupta").cutoff or 0) * np.sqrt(2 * case.variances[0]))


def _dispute(variances: Triple) -> Case | None:
    """Return sample means at which the pairwise discrepancy keeps System 1, and d² does not."""
    cutoff = Case((0, 0, 0), variances).verdict("dp").cutoff or 0
    leads = 0.96 * cutoff * np.sqrt(variances[0] + np.array(variances[1:]))
    corner = Case((0, *leads.round(2).tolist()), variances)
    return None if corner.verdict("d2").kept else corner


def _least_noise(case: Case) -> float:
    def slack(variance: float) -> float:
        return Case(case.means, (variance, *case.variances[1:])).slack("dp")

    return float(brentq(slack, 1, 30, xtol=1e-4))


def _room(case: Case) -> float:
    """Return the most by which a valid rule can beat d² at a case's true means."""
    return case.chance("d2") - float(first_floor(case.point, case.variances, ALPHA))


def _duel(draw: Callable[[], Case]) -> Case:
    """Keep a first draw that can be won, since its sheet may have been handed out."""
    first = draw()
    return first if _room(first) >= MARGIN else _until(draw, lambda case: _room(case) >= AMPLE)


def problems(seed: int) -> dict[str, Any]:
    """Return each problem's case, and the answers that a case does not give by itself."""
    rng = np.random.default_rng(seed)

    def some(*choices: float) -> Triple:
        return tuple(rng.choice(choices, 3).tolist())

    def level() -> int:
        return int(rng.integers(10, 40))

    def is_clear(case: Case) -> bool:
        behind = max(case.means) - np.array(case.means)
        return len(set(case.means)) == 3 and bool(abs(behind - _gupta_reach(case)).min() > 0.15)

    def is_decided(case: Case) -> bool:
        _, shares, totals = np.array(_posterior(case)).T
        return bool(abs(totals - 1 + ALPHA).min() > 0.005 and -np.diff(shares).max() > 0.005)

    equal = float(rng.choice([0.5, 2.0]))
    gupta = _until(lambda: _case(rng, -5, 5, (equal,) * 3, level()), is_clear)
    bayes = _until(lambda: _case(rng, -4, 4, some(1, 2, 3), level()), is_decided)
    noise = _case(rng, 4.3, 5.4, (1.0, *some(1, 2)[:2]))
    return {
        "pairwise": _case(rng, 1.5, 5, some(1, 2, 3, 4), level()),
        "largest": _case(rng, 1.5, 5, some(0.25, 1, 4), level()),
        "gupta": gupta,
        "reach": _gupta_reach(gupta),
        "bayes": bayes,
        "posterior": sorted(_posterior(bayes)),
        "dispute": _until(lambda: _dispute(some(1, 2, 3)), bool),
        "power": _case(rng, 2, 4.5, some(1, 2, 3)),
        "noise": noise,
        "least_noise": _least_noise(noise),
        # Last, so that drawing it again changes no other problem.
        "duel": _duel(lambda: _case(rng, 2, 4, some(1, 2))),
        "margin": MARGIN,
    }
