import json
import os
import pickle

import pytest

from components.commands import discrepancies
from components.commands.main import main
from components.hosting import cache
from compute import discrepancy, indices, run_experiment
from compute.experiment.instances import generated
from tests.oracles import huber

COSTS = """
import numpy as np
import compute

print("loading")
KNEE = 1

def huber(z):
    return np.where(z < KNEE, z**2 / 2, KNEE * (z - KNEE / 2)).sum(axis=-1)

def root(z):
    return np.sqrt(z).sum(axis=-1)

cubic = compute.p_norm(3)
"""


@pytest.fixture
def costs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path / "restores the path")
    (path := tmp_path / "costs.py").write_text(COSTS)
    return path


@pytest.mark.parametrize("workers", ["1", pytest.param("2", marks=pytest.mark.server)])
def test_the_experiment_adds_them_to_its_methods(costs, capsys, workers):
    own = ["--discrepancy", "costs.py:huber", "--discrepancy", f"{costs}:cubic"]
    flags = ["--k", "4", "--replications", "2000", "--format", "json", "--workers", workers]
    assert main(["experiment", "--method", "d2", *own, *flags]) == 0
    found = json.loads(capsys.readouterr().out)["results"]
    assert list(found) == ["d2", "huber", "p_norm(3)"]
    expected = run_experiment(*generated(k=4), 0.05, 2000, methods=discrepancy(huber))["huber"]
    assert found["huber"]["inclusion"] == expected.inclusion.tolist()


@pytest.mark.parametrize("command", [["experiment"], ["--port", "0", "--no-browser"]])
@pytest.mark.parametrize(
    ("flag", "said"),
    [
        ("costs.py", "FILE.py:NAME"),
        ("absent.py:huber", "cannot read absent.py"),
        ("costs.py:hubber", "It has: huber, root, cubic"),
        ("costs.py:root", "must be convex"),
        ("costs.py:KNEE", "must be a function"),
        ("costs.py:floor", "built-in"),
        ("broken.py:f", "broken.py, line 2: ZeroDivisionError"),
        ("garbled.py:f", "SyntaxError"),
    ],
)
def test_a_mistake_gets_one_line(costs, capsys, command, flag, said):
    costs.with_name("broken.py").write_text("x = 1\nx / 0\n")
    costs.with_name("garbled.py").write_text("def f(:\n")
    assert main([*command, "--discrepancy", flag]) == 2
    assert said in capsys.readouterr().err.splitlines()[-1]


def test_an_edit_changes_the_answer_and_the_cache_key_but_not_what_was_loaded(costs):
    before, stamp = discrepancies.load(["costs.py:huber"])["huber"], costs.stat()
    # The same size and time, which is all that Python's bytecode looks at.
    costs.write_text(COSTS.replace("KNEE = 1", "KNEE = 9"))
    os.utime(costs, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    after, sent = (
        discrepancies.load(["costs.py:huber"])["huber"],
        pickle.loads(pickle.dumps(before)),
    )
    found = [indices([0, 6], [1, 1], rule)[0] for rule in (before, sent, after)]
    assert found == pytest.approx([5, 5, 9])
    assert cache.key(indices, before) == cache.key(indices, sent) != cache.key(indices, after)
