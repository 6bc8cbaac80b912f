"""The maps of correct and good selection, against adaptive quadrature at each point."""

import math
from functools import partial

import numpy as np
from scipy.integrate import quad
from scipy.special import ndtr

from benchmarks.timing import report, seconds
from compute.topics.good import design, maps
from compute.topics.good.rules import PROCEDURES


def by_quadrature(axis: np.ndarray, n: float) -> np.ndarray:
    """Return Bechhofer's PCS where System 1 leads by each pair of positive differences."""

    def density(z: float, x: float, y: float) -> float:
        return math.exp(-z * z / 2) * ndtr(z + x) * ndtr(z + y) / math.sqrt(2 * math.pi)

    leads = axis * math.sqrt(n)
    return np.array([[quad(density, -9, 9, (x, y))[0] for x in leads] for y in leads])


def main() -> None:
    for procedure in PROCEDURES:
        took = seconds(partial(maps.maps, design(procedure, 1), 1, 3))
        report(f"{procedure}, both maps and their worst points", f"{took * 1e3:.0f} ms")
    plan = design("bechhofer", 1)
    found = maps.maps(plan, 1, 3)
    ahead = found.axis > 0
    baseline = partial(by_quadrature, found.axis[ahead], plan.n)
    gap = np.abs(found.chances["pcs"][np.ix_(ahead, ahead)] - baseline()).max()
    ours = seconds(partial(maps.maps, plan, 1, 3)) / len(ahead) ** 2
    ratio = seconds(baseline, 3) / ahead.sum() ** 2 / ours
    report("Bechhofer, per point", f"{ratio:.0f}× quad; they differ by {gap:.0e}")
