"""Modified Gupta after the adversarial search, against a loop that draws and averages."""

import math

import numpy as np

from benchmarks.timing import report, seconds
from compute.procedures.one_stage import bechhofer_constant
from compute.topics.search import search_experiment


def by_loop(k: int, runs: int) -> float:
    """Return the PCS, from the paper's algorithm as it is written."""
    rng, correct = np.random.default_rng(0), 0
    allowance = max(bechhofer_constant(k, 0.05) * math.sqrt(2 / 10) - 1, 0)
    for _ in range(runs):
        seen, top, best, leader = [rng.normal(0, 1, 10).mean()], 0, 0, 0
        for system in range(1, k):
            if best == leader:
                top, best = top + 1, system
            seen.append(rng.normal(top if best == system else top - 1, 1, 10).mean())
            if seen[system] > seen[leader]:
                leader = system
        correct += seen[best] >= seen[leader] - allowance
    return correct / runs


def main() -> None:
    for k in (10, 100, 1000):
        runs = 100_000 // k
        loop = seconds(lambda k=k, runs=runs: by_loop(k, runs), 3) / runs
        ours = seconds(lambda k=k: search_experiment("modified_gupta", k), 5) / 10_000
        report(f"k = {k}, 10,000 runs", f"{ours * 1e7:.0f} ms, against {loop * 1e4:.1f} s")
        report("speed-up", f"{loop / ours:.0f}×", "50×", loop / ours >= 50)
