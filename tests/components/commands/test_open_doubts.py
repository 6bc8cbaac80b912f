import re
from functools import partial

import pytest

from components.commands.main import main
from compute import decide, plan, screen

FINAL = re.compile("Pick |[Nn]o more runs|[Yy]ou may stop")
TIMES = "plan,time\n" + "".join(f"a,2.{at}\nb,9.{at * at % 7}\n" for at in range(6))


@pytest.mark.parametrize(
    "line", ["select", "plan --delta 1", "decide --delta 1", "stop --delta 1", "select --looks 6"]
)
def test_no_command_is_final_while_a_doubt_is_open(line, tmp_path, capsys):
    (path := tmp_path / "times.csv").write_text(TIMES)
    for flags, is_final in (([], False), (["--maximize"], True)):
        assert main([*line.split(), str(path), *flags]) == 0
        out = capsys.readouterr().out
        assert out.startswith("Compared 2 values of plan on time, 6 rows each.")
        assert bool(FINAL.search(out)) == is_final


@pytest.mark.parametrize("maximize", [False, True])
def test_nor_is_a_report(maximize):
    routes = screen, partial(plan, delta=1), partial(decide, delta=1)
    texts = [route(TIMES.encode(), maximize=maximize).report() for route in routes]
    assert [bool(FINAL.search(text)) for text in texts] == [maximize] * 3


def test_each_row_keeps_its_own_digits():
    huge = {name: [4e7 + at * 1e6, 5e7, 7e7] for at, name in enumerate("abc")}
    found = screen(huge | {"tiny": [0.21, 0.22, 0.26], "still": [0.125] * 3})
    assert found.contents().columns["Mean"][2:] == ["54000000", "0.2300", "0.125"]
