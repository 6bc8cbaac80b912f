"""The twenty-system experiment, against solving the four definitions with general solvers."""

import numpy as np

from benchmarks.timing import report, seconds
from compute import run_experiment
from compute.experiment.instances import generated
from tests.oracles import solver_index


def main() -> None:
    means, variances = generated()
    samples = iter(np.random.default_rng(0).normal(means, np.sqrt(variances), (15, 20)))

    def solve_one() -> None:
        x = next(samples)
        for method in ("d1", "d2", "dinf", "dp"):
            for system in range(20):
                solver_index(x, variances, system, method)

    baseline = seconds(solve_one, 15)
    # The library keeps no cutoffs between calls, so every run is cold.
    ours = seconds(lambda: run_experiment(means, variances, 0.05), 7)
    ratio = baseline / (ours / 10_000)
    report("linprog and lsq_linear", f"{baseline * 1e3:.0f} ms a macroreplication")
    report("10,000 macroreplications, with cutoffs and Bayes", f"{ours * 1e3:.0f} ms")
    report("speed-up", f"{ratio:,.0f}×", "6,000×", ratio >= 6000)
