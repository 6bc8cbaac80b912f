"""No command writes over one of its own inputs."""

import os
import sys
from pathlib import Path

import pytest

from components.commands.main import main

TABLE = "a,b\n1,2\n2,4\n4,5\n"
COSTS = "squares = lambda z: (z**2).sum(-1)\n"
# Each reads `kept.html`, and is given a name for it to write.
LINES = {
    "experiment kept.html --replications 100 --format csv --output": TABLE,
    "experiment --k 2 --replications 100 --discrepancy kept.html:squares --format csv -o": COSTS,
    "figure --discrepancy kept.html:squares -o": COSTS,
    "select kept.html --report": TABLE,
    "select - --report": TABLE,
    "select runs.csv --discrepancy kept.html:squares --report": COSTS,
    "plan kept.html --delta 1 --report": TABLE,
    "plan runs.csv --delta 1 --second kept.html --report": TABLE,
    "plan runs.csv --delta 1 --second - --report": TABLE,
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("runs.csv").write_text(TABLE)


@pytest.mark.parametrize("line", LINES)
def test_an_input_is_not_written_over_under_any_name(line, tmp_path, monkeypatch, capsys):
    (kept := Path("kept.html")).write_text(LINES[line])
    os.symlink(kept, "soft.html")
    os.link(kept, "hard.html")
    os.symlink(tmp_path, "here")
    names = [kept, kept.resolve(), "soft.html", "hard.html", "here/kept.html", "no/../kept.html"]
    with kept.open() as redirected:
        monkeypatch.setattr(sys, "stdin", redirected)
        for name in names:
            assert main([*line.split(), str(name)]) == 2
            (said,) = capsys.readouterr().err.splitlines()
            assert f"{name} would write over the" in said
    assert kept.read_text() == LINES[line]


def test_a_file_that_only_looks_like_the_input_is_replaced(monkeypatch):
    (copy := Path("copy.html")).write_text(TABLE)
    # Nor is standard input an input unless it is read.
    with copy.open() as redirected:
        monkeypatch.setattr(sys, "stdin", redirected)
        assert main(["select", "runs.csv", "--report", "copy.html"]) == 0
    assert "<svg" in copy.read_text(encoding="utf-8")
