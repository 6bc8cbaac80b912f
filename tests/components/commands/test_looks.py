import json

import pytest

from components.commands.main import main
from compute.topics.looks import race

MEANS = [0, 0.1, -0.8, -4]


def simulate(system, rng):
    shared, *own = rng.standard_normal(5)
    return MEANS[system] + 0.2 * shared + own[system]


def write(path, data):
    rows = (
        f"s{at},{run},{x!r}" for at, own in enumerate(data) for run, x in enumerate(own.tolist())
    )
    path.write_text("\n".join(["system,rep,made", *rows]))
    return str(path)


def select(capsys, *flags):
    assert main(["select", *flags, "--looks", "10,20,40", "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ([], {}),
        (["--method", "paired"], {"common_random_numbers": True}),
        (["--method", "d2", "--variances", "1"], {"variances": 1, "method": "d2"}),
    ],
)
def test_a_file_that_grows_as_told_ends_as_the_race_does(tmp_path, capsys, flags, options):
    whole, sizes = race(simulate, 4, [10, 20, 40], **options), [4] * 4
    for done in range(4):
        data = [row[:n] for row, n in zip(whole.data, sizes, strict=True)]
        found = select(capsys, write(tmp_path / "runs.csv", data), *flags)
        assert (found["looks_done"], found["next_total"]) == (done, [10, 20, 40, None][done])
        sizes = [one["n"] + one["more"] for one in found["systems"]]
    assert [one["fell"] for one in found["systems"]] == whole.fell.tolist()
    assert sizes == whole.sizes.tolist()


def test_rows_past_the_last_complete_look_screen_nobody_out(tmp_path, capsys):
    data = [row[:19].copy() for row in race(simulate, 4, [19]).data]
    data[0][10:] -= 100
    found = select(capsys, file := write(tmp_path / "runs.csv", data))
    assert ("s0" in found["subset"], found["systems"][0]["used"]) == (True, 10)
    assert main(["select", file, "--looks", "10,20,40"]) == 0
    assert "to 20 replications in all" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--looks 20,10", "totals that rise"),
        ("--looks ten", "whole numbers"),
        ("--looks 5,9 --method bayes", "no guarantee over several looks"),
        ("--looks 5,9 --known-variances", "Give --variances"),
    ],
)
def test_mistakes(tmp_path, capsys, flags, cause):
    file = write(tmp_path / "runs.csv", race(simulate, 4, [5]).data)
    assert main(["select", file, *flags.split()]) == 2
    assert cause in capsys.readouterr().err
