import os
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from components.hosting import lanes
from components.hosting.workers import Pending, Pool, WorkerDied
from tests.components.hosting.work import dies
from tests.harness import eventually

pytestmark = pytest.mark.server


@pytest.fixture
def lane(monkeypatch):
    monkeypatch.setattr(lanes, "QUEUE_SECONDS", 0.05)
    with Pool(1, seconds=60) as pool:
        pool.submit(int).result()
        monkeypatch.setitem(lanes.LANES, "test", found := lanes.Lane(pool, room=1, hold=0.1))
        yield found


def run(who, *work):
    lanes.visitor.set(who)
    try:
        return lanes.run("test", *work)
    except Pending:
        return None


def test_slow_work_goes_on_between_askings(lane):
    assert run("a", os.system, "sleep 0.5; exit 1") is None
    assert eventually(lambda: run("a", os.system, "sleep 0.5; exit 1"), seconds=10)


@pytest.mark.parametrize("how", [lanes.leave, lambda: run("a", int)], ids=["cancel", "move on"])
def test_abandoned_work_is_killed_and_its_request_answered(lane, how):
    first, lane.hold = lane.pool.submit(os.getpid).result(), 100
    with ThreadPoolExecutor(1) as requests:
        stuck = requests.submit(run, "a", time.sleep, 100)
        time.sleep(0.3)
        lanes.visitor.set("a")
        how()
        assert stuck.result(20) is None
    assert not psutil.pid_exists(first)


def test_overlong_work_is_stopped_and_its_worker_replaced(lane):
    first, lane.pool.seconds = lane.pool.submit(os.getpid).result(), 0.1
    assert isinstance(lane.pool.submit(time.sleep, 60).exception(), TimeoutError)
    lane.pool.seconds = 60
    assert lane.pool.submit(os.getpid).result() != first


def test_calls_that_arrive_together_are_not_turned_away_from_idle_workers(monkeypatch):
    with Pool(2) as pool, ThreadPoolExecutor(3) as requests:
        monkeypatch.setitem(lanes.LANES, "test", lanes.Lane(pool, room=1, hold=100))
        assert list(requests.map(run, "abc", [abs] * 3, [-1, -2, -3])) == [1, 2, 3]


def test_work_whose_worker_died_is_tried_once_more(lane, tmp_path):
    assert run("", dies, str(tmp_path), 1) == "lived"
    with pytest.raises(WorkerDied):
        run("", dies, str(tmp_path), 9)
    assert (tmp_path / "starts").read_text() == "xxxx"
