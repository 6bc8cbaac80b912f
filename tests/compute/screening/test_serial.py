import json

import numpy as np
import pandas as pd
import pytest

from benchmarks.serial import INDEPENDENT, false_alarms, followed, series
from components.commands.main import main
from compute import plan, screen


def drawn(rho, n, *, common=False):
    return dict(
        zip("abc", series(np.random.default_rng(2), rho, n, 3, common=common).T, strict=True)
    )


@pytest.mark.parametrize(("rho", "method"), [(0.5, "esttb"), (0.8, "paired")])
def test_the_user_is_warned_and_the_batch_size_helps(rho, method):
    found = followed(rho, method, files=100)
    assert found["kept"] < 0.85
    assert found["kept or warned"] >= 0.92
    assert (found["kept after"] >= 0.9, found["warned after"]) == (True, 0)


@pytest.mark.parametrize("kind", INDEPENDENT)
def test_independent_rows_are_not_warned_of(kind):
    assert false_alarms(kind, "esttb", files=100) <= 0.01


def test_a_paired_method_minds_only_the_differences():
    shared, rng = drawn(0.8, 200)["a"], np.random.default_rng(0)
    data = {name: shared + rng.normal(0, 0.3, 200) for name in "abc"}
    assert [len(screen(data, method).doubts) for method in ("esttb", "paired")] == [1, 0]


def test_a_batch_that_is_too_small_is_multiplied():
    data = drawn(0.9, 4000)
    (doubt,) = screen(data, batch=3).doubts
    assert doubt.fixes[0]["batch"] % 3 == 0
    assert screen(data, **doubt.fixes[0]).doubts == ()


def test_too_few_rows_for_the_batch_size():
    (doubt,) = plan(drawn(0.97, 60), 1).doubts
    assert "too few rows" in doubt.message


@pytest.mark.parametrize("line", ["select", "plan --delta 1", "stop --delta 1", "select --looks 9"])
def test_each_command_names_the_flag(line, tmp_path, capsys):
    pd.DataFrame(drawn(0.7, 200)).to_csv(path := tmp_path / "losses.csv", index=False)
    assert main([*line.split(), str(path), "--json"]) == 0
    out, said = capsys.readouterr()
    assert said.count("(Use --batch ") == 1
    assert "serial correlation" in json.loads(out)["reading"]["warnings"][0]
