import multiprocessing
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

from compute import run_experiment
from compute.experiment.instances import generated
from compute.support import executors, progress


def outcome(replications=4500, **options):
    result = run_experiment(*generated(), 0.05, replications, 3, **options)
    return {
        name: (found.inclusion.tolist(), found.size_ecdf.tolist()) for name, found in result.items()
    }


@pytest.mark.server
def test_the_result_is_the_same_with_any_executor(monkeypatch):
    monkeypatch.setattr(executors, "WINDOW", 2)
    with (
        ThreadPoolExecutor(3) as threads,
        ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes,
    ):
        assert outcome(executor=threads) == outcome(executor=processes) == outcome()


def test_stopping_cancels_the_blocks_that_are_left():
    class Counting(ThreadPoolExecutor):
        def submit(self, *call):
            futures.append(super().submit(*call))
            return futures[-1]

    def stop(fraction):
        raise KeyboardInterrupt

    futures = []
    with Counting(1) as pool, progress.listening(stop), pytest.raises(KeyboardInterrupt):
        outcome(10**9, executor=pool, methods=["bayes"])
    assert len(futures) <= executors.WINDOW + 1
    assert np.mean([future.cancelled() for future in futures]) > 0.5


def test_a_failure_is_raised_while_earlier_work_still_runs():
    released = threading.Event()

    def work(item):
        return 1 / item if item == 0 else released.wait(20)

    with ThreadPoolExecutor(2) as pool:
        with pytest.raises(ZeroDivisionError):
            next(executors.in_order(work, [1, 0], pool))
        released.set()


@pytest.mark.server
def test_a_dask_cluster_survives_the_loss_of_a_worker():
    from distributed import Client, LocalCluster

    killed = []

    def kill_midway(fraction):
        if fraction > 0.1 and not killed:
            killed.append(workers.popitem()[1])
            os.kill(killed[0], getattr(signal, "SIGKILL", signal.SIGTERM))

    layout = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with (
        LocalCluster(**layout, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster,
        Client(cluster) as client,
    ):
        workers = client.run(os.getpid)
        with progress.listening(kill_midway):
            found = outcome(30_000, executor=client.get_executor(pure=False))
        assert killed[0] not in client.run(os.getpid).values()
    assert found == outcome(30_000)
