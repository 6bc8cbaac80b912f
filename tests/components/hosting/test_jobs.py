import os
import signal
import time

import psutil
import pytest
from flask_caching.backends import SimpleCache

from components.hosting import sharing
from components.hosting.jobs import Jobs
from components.hosting.lanes import Lane, visitor
from components.hosting.workers import Pending, Pool
from components.page.requests import answer
from tests.components.hosting.work import deaf, dies, process_id, until_released
from tests.harness import eventually

pytestmark = pytest.mark.server
WORKERS, MOST_JOBS = 2, 32


def kill(pid):
    os.kill(pid, signal.SIGTERM)
    eventually(lambda: not psutil.pid_exists(pid) or psutil.Process(pid).status() == "zombie")
    # Its other threads end a moment later.
    time.sleep(0.1)


@pytest.fixture(scope="module")
def jobs():
    with Pool(WORKERS) as pool:
        yield Jobs(Lane(pool, MOST_JOBS, 0))


def poll(jobs, who, function, *arguments):
    visitor.set(who)
    try:
        return jobs.result(function, *arguments)
    except Pending as pending:
        return pending.fraction


def test_identical_requests_run_once_and_outlive_one_visitor(jobs, tmp_path):
    call = (until_released, str(tmp_path), "same")
    eventually(lambda: [poll(jobs, who, *call) for who in "ab"] == [0.25, 0.25])
    jobs.leave()
    (tmp_path / "release").touch()
    eventually(lambda: poll(jobs, "a", *call) == "same")
    assert poll(jobs, "c", *call) == "same"
    assert (tmp_path / "same").read_text() == "x"


def test_jobs_are_bounded_and_dropped_when_nobody_waits(jobs, tmp_path, monkeypatch):
    def everyone():
        return [poll(jobs, str(at), until_released, str(tmp_path), str(at)) for at in range(40)]

    eventually(lambda: everyone().count(0.25) == WORKERS)
    assert everyone().count(None) == 40 - WORKERS
    assert jobs.running == MOST_JOBS
    monkeypatch.setattr(sharing, "PATIENCE_SECONDS", 0.1)
    eventually(lambda: jobs.running == 0)
    assert len(list(tmp_path.iterdir())) < MOST_JOBS / 2


def test_a_new_setting_stops_the_visitors_old_job(jobs, tmp_path):
    eventually(lambda: poll(jobs, "a", until_released, str(tmp_path), "old") == 0.25)
    assert eventually(lambda: poll(jobs, "a", hex, 255)) == "0xff"
    eventually(lambda: jobs.running == 0, seconds=sharing.PATIENCE_SECONDS - 0.5)


def test_a_job_outlives_one_dead_worker_and_a_failure_is_not_handed_to_newcomers(jobs, tmp_path):
    call = (dies, str(tmp_path), 3)
    poll(jobs, "early", *call)
    with pytest.raises(OSError, match="Abnormal"):
        eventually(lambda: poll(jobs, "a", *call) or poll(jobs, "early", *call))
    assert eventually(lambda: poll(jobs, "late", *call)) == "lived"


def test_workers_killed_while_idle_are_replaced(jobs):
    kill(first := eventually(lambda: poll(jobs, "a", process_id, 1)))
    assert eventually(lambda: poll(jobs, "a", process_id, 2)) != first


def test_a_cancelled_job_is_asked_to_stop_and_killed_if_it_does_not(tmp_path):
    with Pool(1) as pool:
        jobs, first = Jobs(Lane(pool, MOST_JOBS, 0)), pool.submit(os.getpid).result()
        eventually(lambda: poll(jobs, "a", until_released, str(tmp_path), "polite") == 0.25)
        jobs.leave()
        assert pool.submit(os.getpid).result() == first

        eventually(
            lambda: poll(jobs, "a", deaf, str(tmp_path), "deaf") or (tmp_path / "deaf").exists()
        )
        jobs.leave()
        eventually(lambda: not psutil.pid_exists(first), seconds=10)


def test_a_cancel_sent_to_another_server_process_reaches_the_job(jobs, tmp_path, monkeypatch):
    # One store for both, in which nothing expires: only the cancel can end the job.
    store = SimpleCache(default_timeout=0)
    monkeypatch.setattr(sharing.shared, "call", lambda name, *args: getattr(store, name)(*args))
    monkeypatch.setattr(sharing, "PATIENCE_SECONDS", 1000)
    other, call = Jobs(Lane(Pool(1), 1, 0)), (until_released, str(tmp_path), "shared")
    eventually(lambda: poll(jobs, "a", *call) == 0.25)
    eventually(lambda: [poll(other, who, *call) for who in "ba"] == [0.25, 0.25])
    other.leave()
    time.sleep(0.6)
    assert (jobs.running, other.running) == (1, 0)
    visitor.set("b")
    other.leave()
    eventually(lambda: jobs.running == 0, seconds=10)


def test_a_visitor_whose_request_is_queued_keeps_their_job(jobs, tmp_path, monkeypatch):
    eventually(lambda: poll(jobs, "a", until_released, str(tmp_path), "kept") == 0.25)
    monkeypatch.setattr(sharing, "PATIENCE_SECONDS", 0.5)
    for _ in range(20):
        jobs.stay()
        time.sleep(0.05)
    assert jobs.running == 1
    jobs.leave()


@pytest.mark.parametrize(
    ("tab", "field", "text"),
    [
        ("regions", "samples", "1e9"),
        ("regions", "name1", "x" * 100),
        ("size", "k", "100000"),
        ("size", "reps", "1e12"),
        ("size", "means", "1," * 500_000),
    ],
    ids=lambda value: value[:10],
)
def test_the_server_checks_limits_itself(tab, field, text):
    request = {"kind": "draw", "tab": tab, "values": {field: text}}
    reply = eventually(lambda: (found := answer(request)).get("problems") and found)
    assert list(reply["problems"]) == [field]


@pytest.mark.parametrize(
    "request_", [None, [], {"kind": []}, {"kind": "draw", "tab": "x", "values": {}}]
)
def test_a_request_typed_by_hand_gets_a_refusal(request_):
    assert "must be one of" in answer(request_)["failure"]
