"""From a file to a decision, by doing what each command prints."""

import html
import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from components.commands.main import main
from compute import screen
from compute.reporting.command import quoting

COSTS = {"today": 900, "lean one": 700, "lean two": 706, "bare": 400}
LEVELS = {"today": 0.9, "lean one": 0.84, "lean two": 0.86, "bare": 0.4}


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    def run(line):
        status, (out, said) = (
            main(shlex.split(line.removeprefix("subsetlab "))),
            capsys.readouterr(),
        )
        assert status == 0, said
        return out

    monkeypatch.chdir(tmp_path)
    return run


def runs(sizes, start=0):
    """Return further days of a clinic, which all its plans share."""
    rows = []
    for at, (name, n) in enumerate(sizes.items()):
        for day in range(start, start + n):
            shared, own = (
                np.random.default_rng([day, *more]).normal(size=2) for more in ([], [at + 1])
            )
            cost, level = COSTS[name] + 50 * shared[0] + 12 * own[0], LEVELS[name] + 0.06 * own[1]
            rows.append((name, day + 1, round(cost, 1), round(level, 3)))
    return pd.DataFrame(rows, columns=["plan", "replication", "cost", "on_time"])


def more_of(answer):
    return {one["name"]: one["more"] for one in answer["systems"]}


def command_in(report):
    return html.unescape(re.search("<code>(.*)</code>", Path(report).read_text("utf-8"))[1])


def assert_repeats(run, command):
    run(f"{command} --report first.html")
    run(f"{command_in('first.html')} --report again.html")
    assert Path("again.html").read_bytes() == Path("first.html").read_bytes()


@pytest.mark.parametrize("is_appended", [False, True])
def test_the_printed_commands_lead_to_a_pick(run, is_appended):
    runs(dict.fromkeys(COSTS, 10)).to_csv("my runs.csv", index=False)
    flags = "--require 'on_time>=0.8' --baseline today --minimize --method paired"
    assert_repeats(run, f"select 'my runs.csv' {flags}")
    command = run(f"select 'my runs.csv' {flags}").rpartition("run: ")[2].replace("DIFFERENCE", "2")
    while (answer := json.loads(run(f"{command} --json")))["pick"] is None:
        assert_repeats(run, command)
        further = runs(more_of(answer), start=max(one["n"] for one in answer["systems"]))
        command = run(command).rpartition("run: ")[2].strip()
        name = "my runs.csv" if is_appended else f"round {answer['rounds'] + 1}.csv"
        further.to_csv(name, index=False, mode="a", header=not is_appended)
        command = command.replace(" --", " --" if is_appended else f" '{name}' --", 1)
    assert (answer["pick"], answer["first"], answer["rounds"] > 2) == ("lean one", 10, True)
    sentence = run(command).splitlines()[1]
    assert re.fullmatch(
        r"Pick lean one\. It saves 19\d to 20\d in cost against today, .*%\.", sentence
    )
    assert_repeats(run, command)


@pytest.mark.parametrize("route", ["decide", "plan", "plan --keep 2"])
@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_first_files_sheet_and_filter_are_not_forced_on_the_next(run, route, kind):
    first = runs(dict.fromkeys([*COSTS][:3], 10)).assign(site="north")
    with pd.ExcelWriter("first.xlsx") as book:
        pd.concat([first, first.assign(site="south", cost=1.5)]).to_excel(book, sheet_name="Runs")
        first.to_excel(book, sheet_name="Pilot")
    flags, further = "--sheet Runs --where site=north --value cost --minimize --delta 30", ""
    Path("later").mkdir()
    command = f"{route} first.xlsx{{}} {flags}" + " --first 10" * (route == "decide")
    done = 10
    while any((more := more_of(json.loads(run(f"{command.format(further)} --json")))).values()):
        # Half at a time, so that a top-up is topped up.
        table = runs({name: -(-n // 2) if n > 40 else n for name, n in more.items()}, start=done)
        name, done = f"later/more {done}.{kind}", done + max(more.values())
        (table.to_csv if kind == "csv" else table.to_excel)(name, index=False)
        further += f" {'--second ' * (route != 'decide')}'{name}'"
    assert further
    assert re.search("(Pick|Keep) lean ", run(command.format(further)))
    assert_repeats(run, command.format(further))


def test_a_report_keeps_the_size_of_a_first_stage_within_one_file(run):
    runs(dict.fromkeys(COSTS, 60)).to_csv("both.csv", index=False)
    for keep in (1, 2):
        assert_repeats(
            run, f"plan both.csv --value cost --minimize --delta 9 --first 8 --keep {keep}"
        )
        assert "--first 8" in command_in("first.html")


def test_an_empty_file_is_named(run, capsys):
    runs(dict.fromkeys(COSTS, 10)).to_csv("first.csv", index=False)
    Path("more.csv").write_text("")
    for line in ("decide first.csv more.csv", "plan first.csv --second more.csv"):
        assert main([*line.split(), "--value", "cost", "--delta", "9"]) == 2
        assert re.search(r"(more\.csv|--second).*no data", capsys.readouterr().err)


def test_looks_name_a_gap(run, capsys):
    table = runs(dict.fromkeys(["lean one", "lean two"], 20))
    table.drop(index=12).assign(cost=table["cost"] % 7).to_csv("gap.csv", index=False)
    line = "select gap.csv --value cost --minimize --method paired --looks 10,20"
    assert main(line.split()) == 2
    assert "lean one has no value for replication 13" in capsys.readouterr().err


def test_a_command_is_quoted_for_windows():
    found = screen(runs(dict.fromkeys(COSTS, 5)), require="on_time>=0.8", baseline="lean one")
    with quoting(for_windows=True):
        assert '--require "on_time>=0.8" --baseline "lean one"' in found.next_command("a b.csv")
        assert found.next_command("a b.csv").startswith('subsetlab decide "a b.csv" ')
