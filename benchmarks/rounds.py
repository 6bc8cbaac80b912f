"""Deciding in rounds: its replications and its picks beside its peers', and its time."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import compute
from benchmarks.command import COMMAND, python
from benchmarks.timing import in_turns, report
from compute import procedures
from tests.rounds_cases import CASES, Case, followed, simulator

TRIALS = 1000


def _by_plan(case: Case, seed: int) -> tuple[int, bool]:
    first = dict(enumerate(case.draw(seed, case.first)))
    asked = compute.plan(first, case.delta)
    table = case.draw(seed, int(asked.total.max()))
    second = {at: table[at, case.first : n] for at, n in enumerate(asked.total) if asked.more[at]}
    (pick,) = compute.plan(first, case.delta, second=second or None).subset or ()
    return int(asked.total.sum()), case.is_good(int(pick))


def _by_kn(case: Case, seed: int) -> tuple[int, bool]:
    asked = len(case.means), case.delta, 0.05, case.first
    found = procedures.kn(simulator(case, seed), *asked, common_random_numbers=case.rho > 0)
    return sum(map(len, found.data)), case.is_good(found.best)


def costs() -> None:
    for name, case in CASES.items():
        ways = {"rounds": followed, "two-stage plan": _by_plan, "KN": _by_kn}
        if case.kind == "binary":
            del ways["two-stage plan"]
        for way, run in ways.items():
            spent, good = np.mean([run(case, seed) for seed in range(TRIALS)], axis=0)
            found = f"{spent:,.0f} replications, good in {good:.3f}"
            report(f"{name}, {way}", found, "0.92" * (way == "rounds"), good >= 0.92)


def times() -> None:
    """Time a first round on all of a file, and a replay of three."""
    rng = np.random.default_rng(0)
    table = rng.normal(rng.normal(size=1000), 2, (80, 1000)).round(4)
    with TemporaryDirectory() as folder:
        pd.DataFrame(table).add_prefix("s").to_csv(path := Path(folder, "runs.csv"), index=False)
        for first, paired in ((80, False), (20, False), (80, True), (20, True)):
            method, flags = "paired" if paired else "esttb", ["--paired"] * paired
            decide = ["decide", str(path), "--delta", "0.1", "--first", str(first), *flags]
            runs = [
                python(*COMMAND, *decide),
                python(*COMMAND, "select", str(path), "--method", method),
                partial(compute.decide, path, 0.1, first=first, paired=paired),
                partial(compute.screen, path, method),
            ]
            took = in_turns(runs)
            for way, ours, floor in zip(("command", "call"), took[::2], took[1::2], strict=True):
                what = f"1,000 systems of 80 from a first round of {first}, {method}, the {way}"
                report(
                    what, f"{ours:.2f} s = {ours / floor:.2f} × select", "2 ×", ours <= 2 * floor
                )


def main() -> None:
    times()
    costs()
