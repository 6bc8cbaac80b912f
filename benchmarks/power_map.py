"""A power map, against simulating each of its cells to ±0.005."""

from functools import partial

import numpy as np

from benchmarks.timing import report, seconds
from components.views.regions.power import CELLS
from compute.plane.power import power_map
from compute.rules import DEFAULT_METHODS, for_means
from compute.rules.base import Selector

# The half-width of a 95% interval at probability ½.
DRAWS = round((1.96 * 0.5 / 0.005) ** 2)


def _simulate_cell(selector: Selector) -> float:
    x = np.random.default_rng(0).normal([0, 2, 1], selector.s, (DRAWS, 3))
    return selector(x)[:, 0].mean()


def main() -> None:
    v = np.array([1.0, 2, 3])
    for method in DEFAULT_METHODS:
        ours = seconds(
            partial(power_map, (-5.5, 2.5, -5.5, 2.5), CELLS, v, 0.05, method, "tightest")
        )
        cell = seconds(
            partial(_simulate_cell, for_means(method).calibrate(v, 0.05, "tightest")), 15
        )
        ratio = cell * CELLS**2 / ours
        found = f"{ours * 1e3:.0f} ms, {ratio:,.0f}× faster"
        report(method, found, "200 ms and 100×", ours <= 0.2 and ratio >= 100)
