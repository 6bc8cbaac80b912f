"""KN beside that of sim-tools: the same answers, and each one's own time per replication."""

from functools import partial
from typing import Any

import numpy as np
from sim_tools.ovs.indifference_zone import KN

from benchmarks.timing import in_turns, report
from compute.topics.looks import kn

DELTA, ALPHA, N0 = 1.0, 0.05, 10


class _Model:
    """Replications that were drawn in advance, so that simulating costs next to nothing."""

    def __init__(self, rows: list[list[float]]) -> None:
        self.rows = list(map(iter, rows))
        self.spent = 0

    def draw(self, system: int, rng: object = None) -> float:
        self.spent += 1
        return next(self.rows[system])

    def register_observer(self, observer: Any) -> None:
        self.observer = observer

    def simulate(self, system: int) -> None:
        self.observer.feedback(self, system, self.draw(system))


class _Mended(KN):  # type: ignore[misc]
    """Against an earlier system, version 1.3 looks up the variance of the wrong pair."""

    def _limit_to_distance_from_sample_means(self, i: int, j: int) -> float:
        return float(super()._limit_to_distance_from_sample_means(i, j + (j < i)))


def _rows(k: int, seed: int) -> list[list[float]]:
    means = -DELTA * (np.arange(k) > 0)
    return np.random.default_rng(seed).normal(means, 3, (3000, k)).T.tolist()


def _ours(rows: list[list[float]]) -> tuple[int, int]:
    model = _Model(rows)
    return kn(model.draw, len(rows), DELTA, ALPHA, N0).best, model.spent


def _theirs(rows: list[list[float]], kind: Any = KN) -> tuple[int, int]:
    model = _Model(rows)
    (best,) = kind(model, len(rows), DELTA, ALPHA, N0).solve()
    # It simulates the winner once more.
    return int(best), model.spent - 1


def _floor(rows: list[list[float]], count: int) -> None:
    model = _Model(rows)
    for at in range(count):
        model.draw(at % len(rows))


def main() -> None:
    problems = [_rows(10, seed) for seed in range(100)]
    ours = list(map(_ours, problems))
    mended = [_theirs(rows, _Mended) for rows in problems]
    same = sum(a == b for a, b in zip(ours, mended, strict=True))
    report("the same pick and cost, with its lookup mended", f"{same} of 100", "100", same == 100)
    costs = np.mean([ours, list(map(_theirs, problems))], axis=1)[:, 1]
    report("mean replications, as it stands", f"{costs[0]:.0f} against its {costs[1]:.0f}")
    rows = _rows(100, 0)
    counts = [_ours(rows)[1], _theirs(rows)[1], 100_000]
    works = [partial(_ours, rows), partial(_theirs, rows), partial(_floor, rows, counts[2])]
    own, peer, floor = np.divide(in_turns(works), counts) * 1e6
    ratio = (peer - floor) / (own - floor)
    found = f"{own - floor:.2f} µs against {peer - floor:.0f} µs = {ratio:.0f}× less"
    report("own time per replication, k = 100", found, "10×", ratio >= 10)
