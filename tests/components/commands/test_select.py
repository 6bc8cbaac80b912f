import io
import json
import shlex
import subprocess
import sys

import numpy as np
import pytest

from components.commands.main import main
from tests.harness import ROOT

LONG = """policy,staff,day,rep,wait
fifo,1,Mon,1,9.1
fifo,1,Mon,2,9.5
fifo,1,Mon,3,9.0
fifo,2,Mon,1,4.0
fifo,2,Mon,2,4.5
fifo,2,Mon,3,4.1
edd,2,Mon,1,4.3
edd,2,Mon,2,4.81
edd,2,Mon,3,4.39
edd,2,Tue,1,99
"""
COLUMNS = ["--system", "policy", "--system", "staff", "--value", "wait", "--where", "day=Mon"]


@pytest.fixture
def select(tmp_path, capsys):
    def run(*flags, text=LONG):
        (tmp_path / "runs.csv").write_text(text)
        return main(["select", str(tmp_path / "runs.csv"), *flags]), *capsys.readouterr()

    return run


def test_json(select):
    status, out, _ = select(*COLUMNS, "--minimize", "--json")
    answer = json.loads(out)
    assert (status, list(answer)[:3], answer["doubted"]) == (0, ["method", "alpha", "subset"], [])
    assert answer["subset"] == [system["name"] for system in answer["systems"][1:]]
    first = answer["systems"][0]
    assert list(first) == ["name", "n", "mean", "variance", "sd", "kept"]
    assert (first["n"], first["kept"]) == (3, False)
    assert first["variance"] == pytest.approx(np.var([9.1, 9.5, 9.0], ddof=1))


def test_the_table_leads_with_the_best_and_pairing_sees_more(select):
    _, out, _ = select(*COLUMNS, "--minimize", "--method", "paired", "--replication", "rep")
    assert [row.split()[-2] for row in out.splitlines()[-5:-2]] == ["kept", "dropped", "dropped"]
    assert "4.200" in out.splitlines()[-5]


def test_known_variances(select):
    def kept(*flags):
        return len(json.loads(select(*COLUMNS, "--minimize", "--json", *flags)[1])["subset"])

    assert (
        kept("--variances", "0.001"),
        kept("--known-variances"),
        kept("--variances", "99,99,99"),
    ) == (1, 2, 3)


def test_standard_input(monkeypatch, capsys):
    monkeypatch.setattr(
        sys, "stdin", io.TextIOWrapper(io.BytesIO(b"01;1\n1,5;7,5\n1,25;7,25\n1,5;7,75\n"))
    )
    assert main(["select", "-", "--header", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["subset"] == ["1"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "(Use --"),
        (["--method", "best"], "invalid choice"),
        ([*COLUMNS, "--alpha", "5"], "alpha must be"),
        (["--where", "day"], "COL=VALUE"),
        (["--system", "colour", "--value", "wait"], "colour"),
    ],
)
def test_a_mistake_is_one_line_and_status_two(select, flags, message):
    status, out, err = select(*flags)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def loaded_by(*arguments, text=""):
    """Return what the command prints, and the modules that it imports."""
    program = (
        "import atexit, sys; from components.commands.main import main;"
        "atexit.register(lambda: print(*sys.modules, file=sys.stderr)); main()"
    )
    command = [sys.executable, "-c", program, *arguments]
    done = subprocess.run(command, input=text, text=True, cwd=ROOT, capture_output=True)
    return done.stdout, set(done.stderr.split())


def test_a_small_file_loads_only_what_it_needs():
    out, modules = loaded_by("select", "-", *COLUMNS, text=LONG)
    assert "Verdict" in out
    assert "scipy.special" in modules
    packages = {"dash", "flask", "plotly", "pandas", "shapely", "openpyxl", "compute.topics"}
    assert not modules & {*packages, "scipy.stats", "scipy.optimize", "scipy.interpolate"}


@pytest.mark.parametrize("command", [[], ["select"], ["experiment"]])
def test_help_loads_no_mathematics(command):
    out, modules = loaded_by(*command, "--help")
    assert out.startswith(" ".join(["usage: subsetlab", *command]))
    assert "argparse" in modules
    assert not modules & {"numpy", "scipy", "pandas"}


def test_it_says_how_it_read_and_every_flag_that_it_offers_works(tmp_path, capsys):
    rows = [
        f"{policy},{staff},{rep},{3 * staff + rep**2 / 7 + len(policy):.2f},{rep * staff + 0.5}"
        for policy in ("first come", "-shortest")
        for staff in (2, 3)
        for rep in range(1, 6)
    ]
    path = tmp_path / "runs.csv"
    path.write_text("\n".join(["queue rule,staff,rep,mean wait,cost", *rows]))
    tries, readings = [[]], set()
    while tries:
        flags = tries.pop()
        assert len(flags) < 12
        status = main(["select", str(path), "--json", *flags])
        out, said = capsys.readouterr()
        if status:
            offered = said.strip().removesuffix(".)").split("(Use ")[1].split(", or ")
            tries += [flags + shlex.split(way) for way in offered]
        elif "--by" not in flags:
            summary = json.loads(out)["reading"]["summary"]
            readings.add((summary, said.partition("\n")[0]))
    expected = "long layout: 4 systems named by 'queue rule', 'staff'; values from 'mean wait'; 5 "
    assert f"{expected}replications each." in dict(readings)
    assert all(first == f"read: {summary}" for summary, first in readings)
