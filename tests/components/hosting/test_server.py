"""The real server, with some of its processes stopped or killed."""

import base64
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, contextmanager, suppress
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest

from tests.harness import ROOT, ask, eventually, running

pytestmark = [pytest.mark.server, pytest.mark.skipif(sys.platform == "win32", reason="signals")]
UPLOAD = {"source": "own", "file_name": "a.csv"}
UPLOAD["file"] = base64.b64encode(b"a,b\n1,5\n2,7\n4,6\n").decode()


@pytest.fixture(scope="module")
def server():
    with running() as started:
        assert "figure" in ask(started.url, "regions")
        assert "figure" in ask(started.url, "size")
        yield started


def family(server):
    return psutil.Process(server.pid).children(recursive=True)


def workers(server):
    return [one for one in family(server) if one.ppid() != server.pid and is_spawned(one)]


def is_spawned(process):
    return process.status() != "zombie" and "spawn_main" in " ".join(process.cmdline())


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == "zombie" and process.num_threads() == 1
    return True


@contextmanager
def frozen(processes):
    """Stand in for work that takes very long."""
    for process in processes:
        process.suspend()
    try:
        yield
    finally:
        for process in processes:
            process.resume()


def test_stuck_heavy_pictures_hold_up_no_light_one(server):
    # The worker for light pictures is the first to start.
    heavy = sorted(workers(server), key=lambda one: (one.create_time(), one.pid))[1:]
    with ThreadPoolExecutor(80) as room, frozen(heavy):
        maps = [room.submit(ask, server.url, "regions", picture="power") for _ in range(80)]
        assert next(as_completed(maps)).result()["pending"] == {"fraction": None}
        assert "figure" in ask(server.url, "regions", v1="5")
        assert "figure" in ask(server.url, "data")
        assert not any("figure" in one.result() for one in maps if one.done())
    assert any("figure" in one.result() for one in maps)


def test_a_stuck_upload_holds_up_no_example_and_no_other_upload(server):
    before = workers(server)
    assert "figure" in ask(server.url, "data", **UPLOAD)
    screener = [one for one in workers(server) if one not in before]
    with ThreadPoolExecutor(5) as room:

        def first_of(count):
            uploads = [room.submit(ask, server.url, "data", **UPLOAD) for _ in range(count)]
            return next(as_completed(uploads)).result()

        with frozen(screener):
            assert "figure" in first_of(2)
            with frozen([one for one in workers(server) if one not in before + screener]):
                assert "pending" in first_of(3)
                assert "figure" in ask(server.url, "data", panel="cap", data_delta="0.5")


def test_kept_silent_and_half_sent_connections_hold_up_nobody(server):
    def healthy(connection):
        connection.request("GET", "/healthz")
        return connection.getresponse().read() == b"OK"

    address = urlsplit(server.url)
    half = b"POST /answer HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\n"
    with ExitStack() as stack:
        for sent in [b""] * 50 + [half + b"Content-Length: 9\r\n\r\n{"] * 600:
            stack.enter_context(socket.create_connection(("127.0.0.1", address.port))).send(sent)
        held = [HTTPConnection(address.netloc, timeout=10) for _ in range(200)]
        for connection in held:
            stack.callback(connection.close)
        assert all(map(healthy, held * 2))


UNGUARDED = """
import multiprocessing
from app import server
print("started", flush=True)
multiprocessing.current_process().daemon = {daemon}
request = dict(kind="draw", tab="regions", values=dict())
print("figure" in server.test_client().post("/answer", json=request).json)
"""


@pytest.mark.parametrize("daemon", [False, True])
def test_a_users_own_script_runs_once_and_gets_its_picture(tmp_path, daemon):
    (script := tmp_path / "own.py").write_text(UNGUARDED.format(daemon=daemon))
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run([sys.executable, script], env=env, capture_output=True, text=True)
    assert done.stdout.split() == ["started", "True"]


def test_killed_painters_and_a_killed_server_are_replaced(server):
    for one in (killed := workers(server)):
        one.kill()
    eventually(lambda: all(map(is_gone, killed)))
    assert "figure" in ask(server.url, "regions", v1="6")

    old = workers(server)
    old[0].parent().kill()
    eventually(lambda: all(map(is_gone, old)))

    def drawn():
        with suppress(OSError):
            return "figure" in ask(server.url, "regions")

    eventually(drawn)


@pytest.mark.parametrize(
    ("name", "status", "said"),
    [("SIGINT", 130, "subsetlab: stopped.\n"), ("SIGTERM", 0, ""), ("SIGHUP", -1, "")],
)
def test_a_signal_ends_every_process_quietly(name, status, said):
    def as_in_a_terminal():
        os.setsid()
        signal.signal(signal.SIGHUP, signal.SIG_DFL)

    with running(stderr=subprocess.PIPE, preexec_fn=as_in_a_terminal) as server:
        # Its workers are still starting.
        everyone = family(server)
        (os.killpg if name == "SIGINT" else os.kill)(server.pid, getattr(signal, name))
        assert (server.wait(30), server.stderr.read()) == (status, said)
        eventually(lambda: all(map(is_gone, everyone)))
