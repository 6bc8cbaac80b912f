import json

import pytest

from components.commands.main import main
from compute import plan, posterior_eoc, posterior_pgs, screen

FIRST = "A,B,C\n5.1,5.6,9.2\n5.9,5.3,9.4\n5.4,6.0,9.1\n5.2,,\n"


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "first.csv").write_text(FIRST)
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_plan_then_pick(run, tmp_path):
    command = "plan first.csv --delta 1 --minimize"
    answer = json.loads(run(f"{command} --json")[1])
    a, b, _ = more = plan(FIRST.encode(), 1, minimize=True).more.tolist()
    assert [(one["name"], one["n"], one["more"]) for one in answer["systems"]] == list(
        zip("ABC", [4, 3, 3], more, strict=True)
    )
    assert (answer["subset"], more[2], min(a, b) > 1) == (None, 0, True)
    for rows, said in ((b - 1, "1 more replication: 1 of B."), (b, "Pick B (smaller is better).")):
        lines = [f"A,5.5{at * at % 7}" for at in range(a)] + [f"B,4.5{at}" for at in range(rows)]
        (tmp_path / "more.csv").write_text("\n".join(["system,y", *lines]))
        status, out, _ = run(f"{command} --second more.csv")
        assert status == 0
        assert out.splitlines()[1].endswith(said)


def test_stop(run):
    found = screen(FIRST.encode())
    posterior = -found.mean, found.variance / found.n
    answer = json.loads(run("stop first.csv --delta 1 --beta 0.01 --minimize --json")[1])
    pgs, eoc = ([one[field] for one in answer["systems"]] for field in ("ppgs", "peoc"))
    assert pgs == pytest.approx(posterior_pgs(*posterior, 1, df=found.n - 1))
    assert eoc == pytest.approx(posterior_eoc(*posterior, df=found.n - 1))
    assert (answer["stop_on_pgs"], answer["stop_on_eoc"]) == (max(pgs) >= 0.95, False)
    assert (
        "Keep simulating, by the average loss: choosing A"
        in run("stop first.csv --delta 1 --beta 0.01 --minimize")[1]
    )


@pytest.mark.parametrize("delta", ["1e300", "1e308"])
def test_every_system_is_within_an_enormous_delta(run, delta):
    answer = json.loads(run(f"stop first.csv --delta {delta} --json")[1])
    assert [one["ppgs"] for one in answer["systems"]] == pytest.approx([1, 1, 1])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("plan first.csv", "--delta"),
        ("plan first.csv --delta nan", "above 0"),
        ("plan first.csv --delta 1 --keep 3", "keep from 1 to 2"),
        ("plan first.csv --delta 1 --second absent.csv", "--second: Cannot read"),
        ("plan first.csv --delta 1 --alpha 1e-17", "alpha = 1e-17 is too small"),
        ("stop first.csv --delta -1", "delta"),
    ],
)
def test_mistakes_get_one_line(run, line, message):
    status, out, said = run(line)
    assert (status, out, said.count("\n")) == (2, "", 1)
    assert message in said
