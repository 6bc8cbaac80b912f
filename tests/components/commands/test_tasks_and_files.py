import html
import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from components.commands.main import main
from compute import plan, screen

MEANS = {"sort": (9, 1, 1), "<find>": (101, 109, 109), "pack": (5, None, 12)}
NOISE = np.random.default_rng(5).normal(0, 0.3, (3, 3, 6)).round(2)
LONG = pd.DataFrame(
    [
        (task, "abc"[i], seed, mean + NOISE[t, i, seed])
        for t, (task, means) in enumerate(MEANS.items())
        for i, mean in enumerate(means)
        for seed in range(6 * (mean is not None))
    ],
    columns=["task", "agent", "seed", "score"],
)
SUBSETS = {"sort": ("a",), "<find>": ("b", "c"), "pack": ("c",)}
WIDE = LONG.pivot(index=["task", "seed"], columns="agent", values="score").reset_index()
SUMMARY = LONG.groupby(["task", "agent"]).score.agg(["mean", "std", "count"]).reset_index()


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    LONG.to_csv("all.csv", index=False)
    for agent, rows in LONG.groupby("agent"):
        Path("runs", agent).mkdir(parents=True)
        rows.drop(columns="agent").to_csv(f"runs/{agent}/my log.csv", index=False)


@pytest.mark.parametrize("source", ["all.csv", "runs", WIDE, SUMMARY], ids=range(4))
def test_each_task_is_screened_apart(source):
    found = screen(source, by="task")
    assert {task: one.subset for task, one in found.items()} == SUBSETS
    assert [one.doubts for one in found.values()] == [()] * 3
    assert found.to_frame()["pack"][["a", "b", "c"]].tolist() == [False, pd.NA, True]
    assert "each task alone" in str(found)


@pytest.mark.parametrize("how", [{"method": "bayes"}, {"method": "dp", "rule": "tightest"}])
def test_tasks_promise_nothing_that_their_method_does_not(how):
    assert "no guarantee of 95%" in screen(LONG, by="task", **how).guarantee


def test_tasks_may_be_files_and_combine_with_batches():
    for at, task in enumerate(MEANS):
        LONG[LONG.task == task].drop(columns="task").to_csv(f"t{at}.csv", index=False)
    found = screen(["t0.csv", "t1.csv", "t2.csv"], by="file", batch=2)
    assert str(found.compared) == "Compared 3 values of agent on score, in each of 3 files."
    assert (found["t2"].names, found["t2"].n.tolist()) == (("a", "c"), [3, 3])


def test_known_variances_follow_their_systems():
    found = screen("all.csv", "dp", by="task", known_variances=[1, 2, 3])
    assert found["pack"].options["variances"] == "1,3"


def test_a_task_without_an_answer_loses_no_other(capsys):
    with Path("all.csv").open("a") as file:
        file.write("lone,a,0,1.5\nlone,a,1,2.5\n")
    assert main(["select", "all.csv", "--by", "task", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert main(["select", "all.csv", "--where", "task=pack", "--json"]) == 0
    alone = json.loads(capsys.readouterr().out)
    assert (found["by"], list(found["groups"])) == ("task", [*MEANS, "lone"])
    assert found["groups"]["pack"] | {"reading": None} == alone | {"reading": None}
    assert "at least two systems" in found["groups"]["lone"]["error"]
    assert main(["select", "all.csv", "--by", "task"]) == 0
    assert re.search("^b +out +kept +absent +no answer$", capsys.readouterr().out, re.M)


@pytest.mark.parametrize("said", [{"by": "task"}, {"where": {"task": "<find>"}}])
def test_the_command_in_a_report_names_every_file(said, monkeypatch):
    page = screen(sorted(Path("runs").resolve().glob("*/*.csv")), **said).report()
    assert "<find>" not in page
    monkeypatch.chdir("runs")
    command = shlex.split(html.unescape(re.search("<code>(.*)</code>", page)[1]))
    assert main([*command[1:], "--report", "again.html"]) == 0
    assert Path("again.html").read_text(encoding="utf-8") == page


def test_the_next_step_of_a_task_runs(capsys):
    files = [f"runs/{agent}/my log.csv" for agent in "abc"]
    assert main(["select", files[0], "--by", "task", *files[1:]]) == 0
    command = re.search("run: subsetlab (.*)", capsys.readouterr().out)[1]
    assert main(shlex.split(command.replace("DIFFERENCE", "0.1"))) == 0
    assert capsys.readouterr().out.startswith("Compared 3 files on score where task is '<find>'")


@pytest.mark.parametrize("line", ["plan --delta 1", "stop --delta 1", "select --looks 3,6"])
def test_a_command_for_one_task_points_to_where(line, capsys):
    assert main([*line.split(), "all.csv", "--by", "task"]) == 2
    assert "--where task=VALUE" in capsys.readouterr().err


def test_a_plan_is_for_one_task():
    with pytest.raises(ValueError, match="where"):
        plan("all.csv", 1, by="task")


def test_no_input_in_a_folder_is_written_over(capsys):
    Path("link.html").symlink_to("runs/b/my log.csv")
    assert main(["select", "runs", "--report", "link.html"]) == 2
    assert main(["experiment", "runs", "-o", "runs/a/my log.csv"]) == 2
    assert capsys.readouterr().err.count("would write over") == 2


def test_a_flag_that_takes_one_name_says_which_of_two_it_used(capsys):
    with pd.ExcelWriter("rounds.xlsx") as book:
        for sheet, task in (("first", "sort"), ("later", "pack")):
            LONG[LONG.task == task].to_excel(book, sheet_name=sheet, index=False)
    assert main(["select", "--sheet", "first", "rounds.xlsx", "--sheet", "later", "--json"]) == 0
    out, said = capsys.readouterr()
    assert json.loads(out)["subset"] == ["c"]
    assert said.count("--sheet takes one name. 'later' replaces 'first'.") == 1
    assert main(["select", "rounds.xlsx", "--sheet", "later", "--sheet", "later"]) == 0
    assert "replaces" not in capsys.readouterr().err
    assert main(["select", "runs/a", "--by", "seed", "runs/b", "--by", "task"]) == 0
    assert capsys.readouterr().err.count("'task' replaces 'seed'") == 1
