"""The twenty-system experiment, against solving the four definitions with general solvers."""

from functools import partial

import numpy as np

from benchmarks.timing import in_turns, report, seconds
from components.page.requests import answer
from components.views.experiment.runs import prepare_here
from components.views.experiment.settings import ExperimentSettings
from components.views.experiment.view import warm_up
from compute import run_experiment
from compute.experiment.instances import generated
from tests.oracles import solver_index


def _fresh_alpha(tab: str, setting: str, least: float = 0.001, **fixed: str) -> float:
    """Return the server's time to draw a tab at an α that it has not seen."""
    alphas = iter(np.geomspace(least, 0.5, 15).tolist())

    def draw() -> object:
        values = {setting: f"{next(alphas):.4g}"} | fixed
        return answer({"kind": "draw", "tab": tab, "values": values})["figure"]

    return seconds(draw, 15)


def main() -> None:
    means, variances = generated()
    samples = iter(np.random.default_rng(0).normal(means, np.sqrt(variances), (15, 20)))

    def solve_one() -> None:
        x = next(samples)
        for method in ("d1", "d2", "dinf", "dp"):
            for system in range(20):
                solver_index(x, variances, system, method)

    # The library keeps no cutoffs between calls, so every run is cold.
    baseline, ours = in_turns([solve_one, partial(run_experiment, means, variances, 0.05)], 15)
    ratio = baseline / (ours / 10_000)
    report("linprog and lsq_linear", f"{baseline * 1e3:.0f} ms a macroreplication")
    report("10,000 macroreplications, with cutoffs and Bayes", f"{ours * 1e3:.0f} ms")
    report("speed-up", f"{ratio:,.0f}×", "6,000×", ratio >= 6000)
    warm_up()
    moved = _fresh_alpha("inclusion", "alpha")
    found = f"{moved * 1e3:.0f} ms = {moved / ours:.2f} × a cold run"
    report("the server's answer to a new α", found, "0.33 ×", moved <= ours / 3)
    report("the same on Your data", f"{_fresh_alpha('data', 'data_alpha') * 1e3:.1f} ms")
    for rho in (0.5, 0.95):
        cold = seconds(partial(run_experiment, means, variances, 0.05, correlation=rho), 3)
        found = f"{cold * 1e3:.0f} ms = {cold / ours:.1f} × that at 0"
        report(f"a cold run at ρ = {rho}", found, "10 ×", cold <= 10 * ours)
        first = seconds(partial(prepare_here, ExperimentSettings(rho=rho)), 1)
        # A smaller α leaves so many close calls that it goes to a worker.
        moved = _fresh_alpha("inclusion", "alpha", 0.01, rho=str(rho))
        report("the page's first picture, and a new α", f"{first:.1f} s, {moved * 1e3:.0f} ms")
