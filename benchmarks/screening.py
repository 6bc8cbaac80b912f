"""Screening a file: every method on 1,000 systems, and the command on 100,000."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import in_turns, peak_bytes, report, seconds
from compute.data.reading import read
from compute.rules import SCREENING_METHODS, for_data
from compute.screening.comparison import compare
from compute.screening.screen import screen, screen_samples

RULED = [method for method in SCREENING_METHODS if for_data(method).terms.has_cutoff_rule]
PANDAS = """
import sys, pandas
pandas.read_csv(sys.argv[1]).groupby("system")["value"].agg(["count", "mean", "var"])
"""


def _replications(n: int, k: int) -> np.ndarray:
    rng = np.random.default_rng(0)
    return 100 + rng.normal(size=k) + rng.normal(size=(n, k)) * np.sqrt(rng.chisquare(10, k))


def _every_method(path: Path, ragged: bool) -> None:
    table = _replications(50, 1000)
    if ragged:
        table[np.arange(50)[:, None] >= np.random.default_rng(1).integers(2, 51, 1000)] = np.nan
    pd.DataFrame(table).add_prefix("design ").to_csv(path, index=False, float_format="%.4f")
    size = "2 to 50 × 1,000" if ragged else "50 × 1,000"
    refused = ["adaptive", "binary", *["paired"] * ragged]
    cases = [(method, "uniform") for method in SCREENING_METHODS if method not in refused]
    for method, rule in cases + [(method, "tightest") for method in RULED]:
        time = seconds(partial(screen, path, method, rule=rule), 3)
        label = f"{method}, {rule}" if method in RULED else method
        report(f"{size}, {label}", f"{time:.2f} s", "2 s", time <= 2)
    for method in () if ragged else RULED:
        time = seconds(partial(screen, path, method, rule="tightest", known_variances=True), 3)
        report(f"{size}, {method}, tightest, known variances", f"{time:.2f} s", "2 s", time <= 2)
    for rule in ("uniform", "tightest"):
        time = seconds(partial(compare, read(path).samples, rule=rule), 1)
        report(f"{size}, all methods compared, {rule}", f"{time:.2f} s")


def _command(path: Path) -> None:
    k, n = 100_000, 10
    names = np.repeat([f"s{at}" for at in range(k)], n)
    long = pd.DataFrame({"system": names, "value": _replications(n, k).T.ravel()})
    long.to_csv(path, index=False, float_format="%.4f")

    def run(*arguments: str) -> float:
        command = [sys.executable, *arguments, str(path)]
        return seconds(partial(subprocess.run, command, check=True, capture_output=True), 3)

    ours, theirs = run("-m", "components.commands.main", "select"), run("-c", PANDAS)
    found = f"{ours:.2f} s = {ours / theirs:.1f} × pandas reading and grouping"
    report("10 × 100,000, the command under esttb", found, "5 ×", ours <= 5 * theirs)
    work = partial(screen_samples, read(path).samples)
    found = f"{seconds(work, 3):.2f} s; {peak_bytes(work) / (8 * k):.0f} arrays of k"
    report("10 × 100,000, the statistics alone", found)
    for name, source, call in (("screen", path, screen), ("alone", work.args[0], screen_samples)):
        lean, esttb = in_turns([partial(call, source, method) for method in ("lean", "esttb")])
        found = f"{lean:.2f} s = {lean / esttb:.2f} × esttb"
        report(f"10 × 100,000, lean, {name}", found, "2 ×", lean <= 2 * esttb)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "replications.csv")
        _every_method(path, ragged=False)
        _every_method(path, ragged=True)
        _command(path)
