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

from components.kit.limits import MOST_UPLOAD_BYTES
from tests.harness import ROOT, ask, eventually, free_port, running

pytestmark = [pytest.mark.server, pytest.mark.skipif(sys.platform == "win32", reason="signals")]
UPLOAD = {"source": "own", "file_name": "a.csv"}
UPLOAD["file"] = base64.b64encode(b"a,b\n1,5\n2,7\n4,6\n").decode()


WITHOUT_SPOOLING = """
import tempfile
from components.commands.main import main
tempfile.TemporaryFile = None
main()
"""


@pytest.fixture(scope="module")
def server():
    with running(sys.executable, "-c", WITHOUT_SPOOLING) as started:
        assert "figure" in ask(started.url, "regions")
        started.light = workers(started)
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
    heavy = [one for one in workers(server) if one not in server.light]
    assert heavy, "the heavy lane started unasked"
    with ThreadPoolExecutor(80) as room, frozen(heavy):
        maps = [
            room.submit(ask, server.url, "regions", str(who), picture="power") for who in range(80)
        ]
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
            uploads = [
                room.submit(ask, server.url, "data", f"{who} of {count}", **UPLOAD)
                for who in range(count)
            ]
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


def test_both_files_may_be_as_large_as_the_page_allows_and_are_not_spooled(server):
    def padded(size):
        return base64.b64encode(b"a,b\n1,5\n2,7\n4,6\n#".ljust(size, b"\n")).decode()

    files = {"file": padded(MOST_UPLOAD_BYTES), "file_second": padded(2 * 2**20)}
    # A workbook that is no workbook is refused at once, and so shows that the request got through.
    files["file"] = base64.b64encode(b"PK\x03\x04xx").decode() + files["file"][8:]
    reply = ask(server.url, "data", **UPLOAD | files, panel="stop", data_delta="1")
    assert "damaged" in reply["headline"]
    assert len(str(reply)) < 10**5


IMPATIENT = """
import multiprocessing
from components.commands.main import main
from components.hosting import stalls
stalls.STALL_SECONDS = 1
if __name__ == "__main__":
    multiprocessing.set_start_method("{method}")
    main()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the port opens late")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_the_first_connection_is_served_the_port_is_held_and_a_stall_ends(tmp_path, method):
    (script := tmp_path / "own.py").write_text(IMPATIENT.format(method=method))
    port, env = free_port(), os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, script, "--port", str(port), "--no-browser"]

    def connected():
        with suppress(ConnectionRefusedError):
            return socket.create_connection(("127.0.0.1", port), timeout=60)

    with (
        subprocess.Popen(command, env=env, stdout=subprocess.DEVNULL) as server,
        ExitStack() as end,
    ):
        end.callback(server.terminate)
        first = end.enter_context(eventually(connected))
        first.send(b"GET /healthz HTTP/1.1\r\nHost: a\r\n\r\n")
        assert b"is in use" in subprocess.run(command, env=env, capture_output=True).stderr
        assert first.recv(999).startswith(b"HTTP/1.1 200")
        stalled = end.enter_context(connected())
        stalled.send(b"POST /answer HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n{")
        assert stalled.recv(999) == b""
        # A worker takes longer than that to start, and the wait for it is no stall.
        assert "figure" in ask(f"http://127.0.0.1:{port}/", "data", **UPLOAD)
