import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from urllib.request import urlopen

import psutil
import pytest

from tests.harness import ROOT, ask, eventually, free_port, missing, running

pytestmark = pytest.mark.server


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def started(port, *command):
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL) as process:
        try:
            eventually(lambda: listening(port))
            yield process
        finally:
            process.terminate()


def drawn(url, **values):
    return eventually(lambda: ask(url, "size", **values).get("figure"))


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")
def test_gunicorn_shares_its_cache_through_redis_and_outlives_it(monkeypatch):
    if not shutil.which("redis-server"):
        missing("redis-server")
    store, port = free_port(), free_port()
    monkeypatch.setenv("SUBSETLAB_REDIS_URL", f"redis://127.0.0.1:{store}/0")
    gunicorn = [sys.executable, "-m", "gunicorn", "app:server", "--workers=2", "--threads=4"]
    url = f"http://127.0.0.1:{port}/"
    with ExitStack() as stack:
        options = ["--port", str(store), "--bind", "127.0.0.1", "--save", ""]
        server = stack.enter_context(started(store, "redis-server", *options))
        stack.enter_context(started(port, *gunicorn, f"--bind=127.0.0.1:{port}"))
        second = stack.enter_context(running())
        other = second.url
        assert urlopen(f"{url}healthz").status == 200

        figure = drawn(url, k="6")
        # A process that has never computed it answers at the first asking.
        assert ask(other, "size", k="6")["figure"] == figure

        largest = {"k": "200", "reps": "100000", "instance": "equal"}
        eventually(lambda: ask(url, "size", **largest)["pending"]["fraction"])
        assert (
            eventually(
                lambda: (
                    ask(url, "size", **largest)
                    and ask(other, "size", "b", **largest)["pending"]["fraction"]
                )
            )
            > 0
        )
        # It reports the progress of a job that it never started.
        family = psutil.Process(second.pid).children(recursive=True)
        assert {one.nice() for one in family} == {psutil.Process().nice()}

        server.terminate()
        server.wait()
        assert "figure" in ask(url, "regions", v1="7")
        assert drawn(url, k="7") != figure
