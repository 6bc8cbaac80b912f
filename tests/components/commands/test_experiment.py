import csv
import json
import os
import signal
import subprocess
import sys

import numpy as np
import psutil
import pytest

from components.commands.main import main
from compute import run_experiment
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
        (["--method", "gupta"], "equal variances"),
        (["absent.json"], "cannot read"),
        (["a.json", "--k", "5"], "not both"),
        (["--output", "out.xlsx"], "neither .csv nor .json"),
        (["--output", "absent/out.csv"], "cannot write"),
    ],
)
def test_mistakes(flags, message, capsys):
    assert main(["experiment", *flags]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
@pytest.mark.server
def test_ctrl_c_leaves_no_traceback_worker_or_file(tmp_path):
    flags = ["--replications", "1000000000", "--workers", "2", "--output", tmp_path / "out.csv"]
    command = [sys.executable, "-m", "components.commands.main", "experiment", *flags]
    with subprocess.Popen(
        command,
        cwd=ROOT,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        assert b"%" in process.stderr.read(8)
        children = psutil.Process(process.pid).children()
        os.killpg(process.pid, signal.SIGINT)
        said = process.communicate(timeout=30)[1].decode()
    assert (process.returncode, "Traceback" in said, list(tmp_path.iterdir())) == (130, False, [])
    assert len(children) >= 2
    eventually(lambda: not any(c.is_running() and c.status() != "zombie" for c in children), 10)
