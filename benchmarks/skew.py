"""Resampling beside the model confidence set, and what the second opinion catches and costs."""

import json
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from arch.bootstrap import MCS

from benchmarks.timing import BEFORE_THE_CHECK, in_turns, peak_bytes, released, report
from compute.diagnostics.second_opinion import fewest_to_check
from compute.rules.resampled import RESAMPLES, RULE
from compute.screening.screen import screen_samples
from tests.harness import ROOT
from tests.oracles import as_samples, normal_files, skewed_rivals

FILES, PEER_FILES = 1000, 200
TIMED = """
import sys, time, statistics, compute
times = []
for _ in range(int(sys.argv[2])):
    start = time.perf_counter()
    compute.screen(sys.argv[1])
    times.append(time.perf_counter() - start)
print(statistics.median(times[1:]))
"""


def _confidence_set(rows: np.ndarray) -> np.ndarray:
    found = MCS(rows.T, 0.05, reps=RESAMPLES, block_size=1, bootstrap="circular", seed=0)
    found.compute()
    return np.isin(np.arange(len(rows)), found.included)


def _resampled(rows: np.ndarray) -> np.ndarray:
    return screen_samples(as_samples(rows), "resampled", minimize=True).kept


def _beside_the_peer(name: str, files: np.ndarray) -> None:
    found = []
    for method, some in ((_resampled, files), (_confidence_set, files[:PEER_FILES])):
        start = time.perf_counter()
        kept = np.array([method(rows) for rows in some])
        each = (time.perf_counter() - start) / len(some)
        found.append(f"best {kept[:, 0].mean():.2f}, {kept.sum(1).mean():.1f} kept, {each:.4f} s")
    report(name, f"resampled: {found[0]}; MCS: {found[1]}")


def _skewed() -> None:
    for kind in ("normal", "exponential", "lognormal", "queue"):
        for n in (10, 30):
            files = skewed_rivals(kind, FILES, n)
            _beside_the_peer(f"{kind} rivals, n = {n}", files)
            found = [screen_samples(as_samples(rows), minimize=True) for rows in files]
            kept = np.mean([one.kept[0] for one in found])
            safe = np.mean([one.kept[0] or "s0" in one.doubted for one in found])
            report("  esttb", f"best kept {kept:.2f}, or named {safe:.3f}", "0.92", safe >= 0.92)
    _beside_the_peer("twenty spread normal systems, n = 30", -normal_files(FILES, 20, 30))


def _false_doubts() -> None:
    cases = [(RULE, k) for k in (3, 10, 20, 60, 300, 1000)] + [
        (RULE.on_pairs(), k) for k in (3, 10, 20)
    ]
    for rule, k in cases:
        method = "esttb" if rule.terms.independent else "paired"
        for n in sorted({10, fewest_to_check(k, paired=not rule.terms.independent)}):
            found = (screen_samples(as_samples(rows), method) for rows in normal_files(FILES, k, n))
            share = np.mean([bool(one.doubted) for one in found])
            report(f"normal, {method}, {k} × {n}", f"{share:.1%} doubted", "5%", share <= 0.05)


def _cost(path: Path, release: str) -> None:
    def timed(tree: str | Path, repeats: int) -> float:
        command = [sys.executable, "-c", TIMED, str(path), str(repeats)]
        return json.loads(subprocess.run(command, cwd=tree, capture_output=True, check=True).stdout)

    for k, n, repeats, target in ((8, 20, 60, 1.3), (1000, 50, 6, 2)):
        table = pd.DataFrame(normal_files(1, k, n)[0].T).add_prefix("design ")
        table.to_csv(path, index=False, float_format="%.4f")
        rounds = [[timed(tree, repeats) for tree in (ROOT, release)] for _ in range(5)]
        ours, theirs = np.median(rounds, axis=0)
        found = f"{1000 * ours:.0f} ms = {ours / theirs:.2f} × the release without the check"
        report(f"screen, {k:,} × {n}", found, f"{target} ×", ours <= target * theirs)
    for k, n in ((1000, 50), (200, 5000), (10, 200_000)):
        rows = normal_files(1, k, n)[0]
        works = [partial(_resampled, rows), partial(np.sort, rows)]
        ours, sort = in_turns(works, 3)
        found = f"{ours:.2f} s = {ours / sort:.0f} sorts, {peak_bytes(works[0]) / 1e6:.0f} MB"
        report(f"resampled, {k:,} × {n:,}", found)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, released(BEFORE_THE_CHECK) as release:
        _cost(Path(folder, "replications.csv"), release)
    _skewed()
    _false_doubts()
