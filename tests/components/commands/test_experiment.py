import csv
import json
import os
import re
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import psutil
import pytest

from components.commands import experiment, pools, time_left
from components.commands.main import main
from compute import run_experiment
from compute.support import progress
from tests.harness import ROOT, eventually

EXPECTED = run_experiment([0, 2, 1], [1, 2, 3], 0.1, 2500, 4, methods=["d2"])["d2"]
FLAGS = ["--alpha", "0.1", "--replications", "2500", "--seed", "4", "--method", "d2"]


@pytest.mark.server
def test_a_json_instance_on_two_workers_to_json(tmp_path):
    (tmp_path / "in.json").write_text('{"means": [0, 2, 1], "variances": [2, 4, 6], "n": 2}')
    paths = [str(tmp_path / "in.json"), "--output", str(tmp_path / "out.json")]
    assert main(["experiment", *paths, *FLAGS, "--workers", "2"]) == 0
    found = json.loads((tmp_path / "out.json").read_text())["results"]["d2"]
    assert found["inclusion"] == EXPECTED.inclusion.tolist()


@pytest.mark.server
def test_a_table_on_a_dask_scheduler_to_csv(tmp_path, capsys):
    from distributed import LocalCluster

    (tmp_path / "in.csv").write_text("name,mean,variance,n\na,0,4,4\nb,2,4,2\nc,1,9,3\n")
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        assert (
            main(
                [
                    "experiment",
                    str(tmp_path / "in.csv"),
                    *FLAGS,
                    "--scheduler",
                    cluster.scheduler_address,
                ]
            )
            == 0
        )
    rows = list(csv.DictReader(capsys.readouterr().out.splitlines()))
    np.testing.assert_array_equal([float(row["size_ecdf"]) for row in rows], EXPECTED.size_ecdf)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--k", "1"], "k must be"),
        (["--workers", "0"], "--workers must be"),
        (["--scheduler", "tcp://127.0.0.1:x"], "must look like tcp://host:8786"),
        (["--method", "gupta"], "equal variances"),
        (["absent.json"], "cannot read"),
        (["a.json", "--k", "5"], "not both"),
        (["--output", "out.xlsx"], "neither .csv nor .json"),
        (["--output", "absent/out.csv"], "cannot write"),
        (["--k", "10000000"], "at most 1,000,000"),
        (["--k", "200000"], "at most 100,000, or at most 500 --replications"),
        (["--replications", "9" * 30], "at most 1,000,000,000,000"),
        (["--n", "9" * 400], "at most 1e+70"),
        (["--workers", "9" * 30], "at most 1,024"),
        (["--k", "many"], "invalid int value"),
    ],
)
def test_mistakes(flags, message, capsys):
    assert main(["experiment", *flags]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps({"means": [0] * 100_001, "variances": [1] * 100_001}), "at most 100,000"),
        (json.dumps({"means": [0, 1], "variances": [1, 1], "n": 10**400}), "at most 1e+70"),
        (json.dumps({"means": [0, 10**400], "variances": [1, 1]}), "too large"),
        ("[" * 100_000, "must hold"),
    ],
    ids=["k", "n", "mean", "depth"],
)
def test_a_file_past_the_limits(text, message, tmp_path, capsys):
    (tmp_path / "in.json").write_text(text)
    assert main(["experiment", str(tmp_path / "in.json"), "--method", "esttb"]) == 2
    assert message in capsys.readouterr().err


def test_the_largest_n_is_computed(capsys):
    flags = ["--k", "5", "--replications", "10", "--n", str(10**70), "--format", "json"]
    assert main(["experiment", *flags]) == 0
    results = json.loads(capsys.readouterr().out)["results"].values()
    assert [found["inclusion"] for found in results] == [[1, 0, 0, 0, 0]] * 5


def test_it_says_how_a_table_was_read(tmp_path, capsys):
    (tmp_path / "in.csv").write_text("a,b\n1,2\n2,4\n4,5\n")
    assert main(["select", str(tmp_path / "in.csv")]) == 0
    account = capsys.readouterr().err.splitlines()[0]
    assert main(["experiment", str(tmp_path / "in.csv"), *FLAGS]) == 0
    assert account.startswith("read: ")
    assert account in capsys.readouterr().err


@pytest.mark.parametrize("name", ["file.csv/x.csv", "folder.csv", "x" * 300 + ".csv"], ids=len)
def test_an_unwritable_output_is_refused_before_the_run(name, tmp_path, capsys, monkeypatch):
    (tmp_path / "file.csv").touch()
    (tmp_path / "folder.csv").mkdir()
    monkeypatch.delattr(experiment, "run_experiment")
    assert main(["experiment", "-o", str(tmp_path / name)]) == 2
    assert "cannot write" in capsys.readouterr().err


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_output_to_a_full_disk(capsys):
    assert main(["experiment", "--k", "3", *FLAGS, "-o", "/dev/full", "--format", "csv"]) == 2
    assert "No space left" in capsys.readouterr().err


def test_only_a_complete_output_replaces_a_file(tmp_path):
    resource = pytest.importorskip("resource")
    old, link = tmp_path / "old.csv", tmp_path / "link.csv"
    old.write_text("earlier")
    old.chmod(0o640)
    link.symlink_to(old)
    command = ["experiment", "--k", "3", *FLAGS, "-o", str(link)]
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        status = main(command)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (status, main([*command, "--alpha", "2"]), old.read_text()) == (2, 2, "earlier")
    assert main(command) == 0
    assert (old.read_text()[:6], old.stat().st_mode & 0o777) == ("method", 0o640)
    assert sorted(tmp_path.iterdir()) == [link, old]


@pytest.mark.server
def test_it_says_when_a_scheduler_has_no_workers(capsys, monkeypatch):
    from distributed import LocalCluster

    said, status = [], []

    def has_said(times):
        said.append(capsys.readouterr().err)
        return "".join(said).count("waiting for a worker") == times

    def lose_the_worker(*arguments, **options):
        cluster.scale(0)
        eventually(lambda: has_said(2), 10)
        cluster.scale(1)
        return run_experiment(*arguments, **options)

    monkeypatch.setattr(pools, "WATCH_SECONDS", 0.05)
    monkeypatch.setattr(experiment, "run_experiment", lose_the_worker)
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "processes": False}
    with LocalCluster(
        n_workers=0, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **local
    ) as cluster:
        command = ["experiment", "--k", "3", *FLAGS, "--scheduler", cluster.scheduler_address]
        thread = threading.Thread(target=lambda: status.append(main(command)), daemon=True)
        thread.start()
        eventually(lambda: has_said(1), 10)
        cluster.scale(1)
        thread.join(30)
    assert status == [0]


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
@pytest.mark.server
@pytest.mark.parametrize("seconds_worked", [0.1, 1.2], ids=["starting", "in a long block"])
def test_ctrl_c_leaves_no_traceback_worker_or_file(seconds_worked, tmp_path):
    flags = ["--k", "20000", "--preset", "equal", "--method", "bayes", "--workers", "2"]
    command = [sys.executable, "-m", "components.commands.main", "experiment", *flags]
    with subprocess.Popen(
        [*command, "--output", tmp_path / "out.csv"],
        cwd=ROOT,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        try:
            family = psutil.Process(process.pid).children
            eventually(lambda: any(c.cpu_times().user > seconds_worked for c in family()), 60)
            children = family()
            os.killpg(process.pid, signal.SIGINT)
            said = process.communicate(timeout=15)[1].decode()
        finally:
            process.kill()
    assert (process.returncode, "Traceback" in said, list(tmp_path.iterdir())) == (130, False, [])
    assert len(children) >= 2
    eventually(lambda: not any(c.is_running() and c.status() != "zombie" for c in children), 10)


def test_a_correlation_reaches_the_results_and_the_json(tmp_path, capsys):
    (tmp_path / "in.json").write_text('{"means": [0, 2, 1], "variances": [1, 2, 3]}')
    flags = [*FLAGS, "--correlation", "0.8", "--format", "json"]
    assert main(["experiment", str(tmp_path / "in.json"), *flags]) == 0
    found = json.loads(capsys.readouterr().out)
    expected = run_experiment([0, 2, 1], [1, 2, 3], 0.1, 2500, 4, methods=["d2"], correlation=0.8)
    assert found["correlation"] == 0.8
    assert found["results"]["d2"]["mean_size"] == expected["d2"].mean_size < EXPECTED.mean_size


def test_uniform_d1_under_correlation_is_left_out_or_refused(capsys):
    line = ["experiment", "--k", "4", "--replications", "100", "--rule", "uniform", "--correlation"]
    assert main([*line, "0.5", "--format", "json"]) == 0
    printed = capsys.readouterr()
    assert list(json.loads(printed.out)["results"]) == ["d2", "dinf", "dp", "bayes"]
    assert "d1 is left out" in printed.err
    for more, said in ((["0.5", "--method", "d1"], "uniform cutoff"), (["1"], "correlation must")):
        assert main([*line, *more]) == 2
        assert said in capsys.readouterr().err


@pytest.mark.slow
def test_no_time_left_is_shown_until_a_block_is_done(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    said = []
    with time_left.shown(methods=5, blocks=5):
        for fraction in (0.4, 0.55, 0.6):
            for _ in range(2):
                progress.report(fraction)
                time.sleep(0.55)
            said.append(capsys.readouterr().err.rpartition("\r")[2])
    assert ["%" in line for line in said] == [False, True, True]
    assert ["<" in line for line in said] == [False, False, True]
    assert "20%" in said[2]


def test_estimate_takes_its_n_from_the_instance(tmp_path, capsys):
    (tmp_path / "in.json").write_text('{"means": [0, 2, 1], "variances": [4, 8, 12], "n": 4}')
    asked = ["experiment", "--estimate", "--replications", "300", "--format", "json"]
    assert main([*asked, str(tmp_path / "in.json")]) == 0
    found = json.loads(capsys.readouterr().out)
    expected = run_experiment([0, 2, 1], [1, 2, 3], 0.05, 300, n=4)
    assert {name: one["mean_size"] for name, one in found["results"].items()} == {
        name: one.mean_size for name, one in expected.items()
    }
    assert (main(asked), json.loads(capsys.readouterr().out)["estimated_from"]) == (0, 5)
    (tmp_path / "in.csv").write_text("name,mean,variance,n\na,0,4,4\nb,2,4,2\n")
    assert main([*asked, str(tmp_path / "in.csv")]) == main(["experiment", "--method", "lean"]) == 2
    assert re.search("(?s)range from 2 to 4.*Add --estimate", capsys.readouterr().err)
