"""What every command must survive: standard streams that are closed or full."""

import errno
import io
import os
import subprocess
import sys

import pytest

from components.commands.main import main
from tests.harness import ROOT

pytestmark = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


@pytest.fixture(params=["select", "experiment"])
def command(request, tmp_path):
    (tmp_path / "in.csv").write_text("a,b\n1,2\n2,4\n4,5\n")
    return [request.param, str(tmp_path / "in.csv")]


class Full(io.StringIO):
    def write(self, text):
        raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize(("stream", "cause"), [(None, "is closed"), (Full(), "No space left")])
def test_results_that_cannot_be_written_are_an_error(command, stream, cause, capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdout", stream)
    assert main(command) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "stream"), [("stdin", None), ("stderr", None), ("stderr", Full())]
)
def test_other_streams_do_not_touch_the_results(command, name, stream, capsys, monkeypatch):
    assert main(command) == 0
    expected = capsys.readouterr().out
    monkeypatch.setattr(sys, name, stream)
    assert (main(command), capsys.readouterr().out) == (0, expected)


def test_a_table_from_closed_input(capsys, monkeypatch):
    with open(os.devnull, "w") as unreadable:
        for stream in (None, unreadable):
            for line in ("select -", "plan first.csv --delta 1 --second -"):
                monkeypatch.setattr(sys, "stdin", stream)
                assert main(line.split()) == 2
                assert "standard input is closed" in capsys.readouterr().err


def shell(redirection, *arguments):
    command = [sys.executable, "-m", "components.commands.main", *arguments]
    line = ["sh", "-c", f'exec "$@" {redirection}', "sh", *command]
    return subprocess.run(line, cwd=ROOT, capture_output=True, text=True, timeout=60)


def test_python_adds_no_complaint_of_its_own_at_exit():
    done = shell(">/dev/full", "select", "--help")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "cannot write standard output" in done.stderr


@pytest.mark.server
def test_workers_run_with_every_stream_closed(tmp_path):
    flags = ["--k", "3", "--workers", "2", "-o", str(tmp_path / "out.csv")]
    assert shell("<&- >&- 2>&-", "experiment", *flags).returncode == 0
    assert len((tmp_path / "out.csv").read_text().splitlines()) == 1 + 5 * 3
