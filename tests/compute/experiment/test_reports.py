"""A report is also where a job is cancelled, so little work may lie between two."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from compute import cutoffs, run_experiment
from compute.experiment.replay import Design, prepare, replay
from compute.numerics.known import posterior, simulated_cutoffs
from compute.support import executors, progress

WAYS = {
    "run": lambda d, methods: run_experiment(*d.systems, 0.001, d.replications, methods=methods),
    "replay": lambda d, methods: replay(d, 0.001, methods, "tightest", lambda name, work: work()),
    "prepare": prepare,
}
# Normal integrals or quantiles: about half a second's worth.
MOST_WORK = 10_000_000


class Stopped(Exception):
    pass


@pytest.mark.parametrize(
    ("way", "method", "most"),
    [
        (way, method, most)
        for way in WAYS
        for method, most in [("dp", MOST_WORK), ("bayes", MOST_WORK), ("d1", 3e5)]
        # Integrated cutoffs leave nothing to prepare.
        if (way, method) != ("prepare", "dp")
    ],
)
def test_little_work_lies_between_reports(way, method, most, monkeypatch):
    work = [0]

    def counted(function):
        def call(z):
            work[-1] += z.size
            assert work[-1] < most
            return function(z)

        return call

    def listen(fraction):
        if np.count_nonzero(work) == 3:
            raise Stopped
        work.append(0)

    monkeypatch.setattr(posterior, "ndtr", counted(posterior.ndtr))
    monkeypatch.setattr(simulated_cutoffs, "ndtri", counted(simulated_cutoffs.ndtri))
    design = Design(((0.0,) * 200, tuple(np.geomspace(1e-12, 1e12, 200))), 1000, 0)
    with progress.listening(listen), pytest.raises(Stopped):
        WAYS[way](design, [method])


@pytest.mark.parametrize("way", WAYS)
def test_progress_rises_from_0_to_1(way, monkeypatch):
    monkeypatch.setattr("compute.experiment.replay.MOST_SCORES", 10_000)
    seen = []
    with progress.listening(seen.append):
        WAYS[way](Design(((0, 1, 2, 3, 4), (1, 2, 3, 4, 5)), 3500, 0), ["d2", "dp", "bayes"])
    rises = np.diff([0, *seen])
    assert seen[-1] == 1
    assert 0 <= rises.min() < rises.max() < 1 / 3


def test_cutoffs_inside_other_work_leave_its_progress_where_it_was():
    seen = []
    with progress.listening(seen.append):
        progress.report(0.3)
        cutoffs([1, 2, 3, 4], 0.05, "dp")
    assert len(seen) > 1
    assert set(seen) == {0.3}


def test_the_wait_for_an_executor_reports(monkeypatch):
    monkeypatch.setattr(executors, "PULSE_SECONDS", 0.001)
    reported = threading.Event()
    with ThreadPoolExecutor(1) as pool, progress.listening(lambda fraction: reported.set()):
        assert list(executors.in_order(reported.wait, [10], pool)) == [True]
