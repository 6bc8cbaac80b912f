"""Huber's cost on the twenty systems, against `minimize_scalar` for each index."""

from functools import partial

import numpy as np
from scipy.optimize import minimize_scalar

from benchmarks.timing import in_turns, peak_bytes, report
from compute import discrepancy, indices, run_experiment
from compute.experiment.instances import generated
from tests.oracles import huber

RUNS, SOLVED = 10_000, 50


def _solved(x: np.ndarray, s: np.ndarray, system: int) -> float:
    def at_level(level: float) -> float:
        moves = np.maximum(x - level, 0) / s
        moves[system] = (level - x[system]) / s[system]
        return huber(moves)

    return minimize_scalar(at_level, bounds=(x[system], x.max()), method="bounded").fun


def main() -> None:
    (means, variances), own = generated(), discrepancy(huber)
    s = np.sqrt(variances)
    x = np.random.default_rng(0).normal(means, s, (RUNS, 20))

    def solve_some() -> list[list[float]]:
        return [[_solved(row, s, system) for system in range(20)] for row in x[:SOLVED]]

    experiment = partial(run_experiment, means, variances, 0.05, methods=own)
    some, *times = in_turns([solve_some, partial(indices, x, variances, own), experiment], 7)
    baseline = some * RUNS / SOLVED
    report("minimize_scalar", f"{some / SOLVED / 20 * 1e6:.0f} µs an index")
    gap = np.abs(indices(x[:SOLVED], variances, own) - solve_some()).max()
    report("largest difference from it", f"{gap:.0e}")
    for what, ours in zip(("every index", "the experiment, cutoffs included"), times, strict=True):
        report(what, f"{ours:.2f} s = {baseline / ours:.0f}× faster", "30×", baseline >= 30 * ours)
    few, many = (peak_bytes(partial(experiment, runs)) for runs in (2000, 100_000))
    report("memory for 100,000 runs", f"{many / 1e6:.0f} MB = {many / few:.2f}× that for 2,000")
