"""Columns that a reading leaves over, the questions that it asks, and the options that answer."""

import io
import json
import re
import zipfile

import numpy as np
import openpyxl
import pytest

import compute
from compute.data.layouts import trials
from compute.data.reading import DataError, read
from compute.reporting.command import words

NAMES = ("oak", "elm", "fir")
X = np.random.default_rng(3).normal([20, 23, 21], 1, (6, 3)).round(2)
RUNS = [
    (name, i, y) for name, own in zip(NAMES, X.T.tolist(), strict=True) for i, y in enumerate(own)
]


def csv(head, rows):
    return "\n".join([head, *(",".join(map(str, row)) for row in rows)]).encode()


def beside(head, cell):
    return csv(f"policy,y,{head}", ((name, y, cell(name, i)) for name, i, y in RUNS))


def question(source, **options):
    with pytest.raises(DataError) as caught:
        read(source, **options)
    return caught.value


def assert_is_x(reading):
    assert (reading.samples.names, reading.doubts) == (NAMES, ())
    assert reading.samples.n.tolist() == [6, 6, 6]
    np.testing.assert_allclose(reading.samples.mean, X.mean(axis=0))


@pytest.mark.parametrize(
    ("head", "good", "bad"),
    [
        ("returncode", 0, -9),
        ("timedOut", "False", "True"),
        ("error_message", "", "no disk"),
        ("converged", "yes", "no"),
        ("http_status", 200, 503),
        ("state", "COMPLETE", "FAIL"),
        ("status", 0, 137),
        ("errors", 0, 4),
        ("notes", "", "disk full so it crashed"),
        ("tila", "valmis", "crashed"),
    ],
)
def test_a_failed_run_is_doubted_and_can_be_left_out(head, good, bad):
    content = beside(head, lambda *_: good) + f"\nelm,0,{bad}".encode()
    options = {"system": "policy", "value": "y"}
    (doubt,) = read(content, **options).doubts
    assert "1 row as failed" in doubt.message and "row 20" in doubt.message
    assert_is_x(read(content, **options, **doubt.fixes[0]))
    assert read(content, **options, **doubt.fixes[1]).doubts == ()


def test_marks_stay_beside_the_lists_of_json():
    records = [{"command": name, "times": X[:, j].tolist()} for j, name in enumerate(NAMES)]
    for mark in ({"failed": True}, {"exit_codes": [1, 1]}):
        content = json.dumps([*records, {"command": "ash", "times": [0.1, 0.2]} | mark]).encode()
        (doubt,) = read(content, value="times").doubts
        assert_is_x(read(content, value="times", **doubt.fixes[0]))


@pytest.mark.parametrize(
    ("head", "cell"),
    [
        ("failures", lambda name, i: ord(name[0]) * i**3 % 7),
        ("error", lambda name, i: f"0.{ord(name[0]) + i}"),
        ("failure_type", lambda name, _: f"{name}-like"),
        ("unit", lambda name, _: f"ward {name}"),
        ("evals", lambda name, i: 900 + (ord(name[0]) * (i + 3)) % 41),
        ("run_id", lambda name, i: f"{name}{i}"),
    ],
)
def test_an_ordinary_column_is_named_and_not_doubted(head, cell):
    reading = read(beside(head, cell), system="policy", value="y")
    assert_is_x(reading)
    assert f"'{head}'" in " ".join(reading.notes)


def test_a_setting_that_is_headed_like_a_failure_is_still_a_factor():
    content = beside("timeout", lambda _, i: ["short", "long"][i // 3])
    assert "'timeout' varies" in read(content, system="policy").doubts[0].message


@pytest.mark.parametrize(("head", "usual", "odd"), [("Time Unit", "ticks", "s"), ("u", "KB", "MB")])
def test_one_row_in_another_unit_is_doubted(head, usual, odd):
    content = beside(head, lambda *_: usual) + f"\noak,0.02,{odd}".encode()
    (doubt,) = read(content, system="policy").doubts
    assert "not converted" in doubt.message
    assert_is_x(read(content, **doubt.fixes[0]))


@pytest.mark.parametrize("loops", [lambda _, i: 10 * i + 10, lambda name, _: ord(name[0]) ** 4])
def test_a_total_over_loops_is_doubted_and_a_time_for_each_is_not(loops):
    rows = [(name, loops(name, i), y * loops(name, i)) for name, i, y in RUNS]
    doubt = read(csv("name,loops,elapsed", rows), value="elapsed").doubts[0]
    assert "'loops' looks like a count of loops" in doubt.message
    each = [
        (name, 10 ** (5 - NAMES.index(name)), y * 10 ** NAMES.index(name)) for name, _, y in RUNS
    ]
    assert read(csv("name,loops,elapsed", each), value="elapsed").doubts == ()


def test_counts_beside_their_trials_are_doubted_and_other_whole_numbers_are_not():
    rows = [(name, 90 + ord(name[0]) * i**3 % 11, round(y)) for name, i, y in RUNS]
    (doubt,) = read(content := csv("policy,total,correct", rows), value="correct").doubts
    assert read(content, value="correct", **doubt.fixes[0]).samples.is_binary
    assert read(csv("policy,total,profit", rows), value="profit").doubts == ()


def test_round_numbers_are_not_taken_for_their_own_mean():
    rows = [(name, 100 * len(name) + y) for name in ("a", "bb", "ccc") for y in (0, 20, 40, 20, 20)]
    assert read(csv("policy,y", rows)).samples.n.tolist() == [5, 5, 5]


def test_rows_with_names_of_their_own_are_not_quietly_pooled():
    rows = list(zip(["ash", "bay", "box", "fig", "gum", "yew"], X[:, 0], "abbaab", strict=True))
    assert "'entrant' names every row" in read(csv("entrant,y,tier", rows)).doubts[0].message
    assert read(csv("patient,y,treatment", rows)).doubts == ()


@pytest.mark.parametrize(
    ("head", "options"),
    [
        ("entrant,win_rate,stderr,n_total,tier", {}),
        ("entrant,Estimate,Std. Error,games,tier", {"n": "games"}),
        ("entrant,speed_score,speed_se,rounds,tier", {"value": "speed_score"}),
        ('entrant,"acc,none","acc_stderr,none",n,tier', {}),
    ],
)
def test_an_estimate_beside_its_error_is_a_summary(head, options):
    rows = zip("abcd", [5.5, 6.5, 4.5, 7.5], [0.5, 0.2, 0.1, 0.3], [16] * 4, "xxyy", strict=True)
    found = read(csv(head, rows), **options).samples
    assert (found.names, found.n.tolist()) == (tuple("abcd"), [16] * 4)
    assert found.sd.tolist() == pytest.approx([2, 0.8, 0.4, 1.2])


def test_the_error_may_stand_before_the_only_estimate():
    found = read(csv("n,se,rate,entrant", [(16, 0.5, 5.5, "a"), (9, 0.2, 6.5, "b")])).samples
    assert (found.mean.tolist(), found.n.tolist()) == ([5.5, 6.5], [16, 9])


@pytest.mark.parametrize("head", ["problem", "tehtävä"])
def test_systems_that_ran_on_different_instances(head):
    rows = [(name, "uvwxyz"[i], y + 90 * i) for name, i, y in RUNS]
    assert read(csv(f"policy,{head},y", rows), system="policy").doubts == ()
    content = csv(f"policy,{head},y", rows[:-2])
    (doubt,) = read(content, system="policy").doubts
    assert doubt.fixes[0] == {"where": [(head, "!=", "y"), (head, "!=", "z")]}
    assert read(content, system="policy", **doubt.fixes[0]).samples.n.tolist() == [4, 4, 4]


def test_gaps_in_a_wide_table_of_instances_but_not_fewer_replications():
    rows = [(f"p{i}", a, b if i else "") for i, (a, b, _) in enumerate(X)]
    assert "different instances" in read(csv("instance,A,B", rows), layout="wide").doubts[0].message
    assert read(csv("policy,seed,y", RUNS[:-2])).doubts == ()


@pytest.mark.parametrize(
    ("run", "step"), [("seed", "episode"), ("fork", "iteration"), ("run", "iter")]
)
def test_rows_within_runs_lead_to_their_means(run, step):
    rows = [(name, i, at, y + shift) for name, i, y in RUNS for at, shift in enumerate((-1, 0, 1))]
    content = csv(f"policy,{run},{step},y", rows)
    assert question(content, value="y").fixes[0] == {"per": run}
    assert_is_x(read(content, value="y", per=run))


def test_runs_in_a_wide_table_and_trials_over_tasks():
    content = csv(
        "seed," + ",".join(NAMES), ((i, *(x + d)) for i, x in enumerate(X) for d in (-1, 1))
    )
    assert read(content, layout="wide").doubts[0].fixes == ({"per": "seed"},)
    tasks = csv("task,arm,n,k", [(task, arm, 9, 4) for task in ("qa", "sums") for arm in "ab"])
    assert read(tasks, system="arm", n="n").doubts[0].fixes[0] == {"by": "task"}


def test_pooled_tasks_lead_to_an_answer_for_each_and_curves_to_their_ends():
    rows = [(name, task, i, y + len(task)) for task in ("a", "bb") for name, i, y in RUNS]
    (doubt,) = read(csv("policy,dataset,seed,y", rows), system="policy").doubts
    assert doubt.fixes[0] == {"by": "dataset"}
    curves = csv("policy,iteration,y", ((n, at, y * at / 2) for n, _, y in RUNS for at in range(3)))
    assert_is_x(read(curves, **question(curves).fixes[0]))


def test_lists_within_lists_are_runs():
    lists = {name: [[y - 1, y + 1] for y in X[:, j]] for j, name in enumerate(NAMES)}
    forks = [{"name": name, "raw": own} for name, own in lists.items()]
    runs = [{"name": name, "runs": [{"values": one} for one in own]} for name, own in lists.items()]
    for shape in (lists, forks, runs):
        assert_is_x(reading := read(json.dumps(shape).encode()))
        assert "each inner list's mean" in " ".join(reading.notes)


def test_a_question_offers_every_candidate_and_no_clock_identifier_or_constant():
    rows = [
        (name, 1000 + 7 * at, 1.7e12 + 913 * at, 50, y, at * at % 5, at % 5 > 1)
        for at, (name, _, y) in enumerate(RUNS)
    ]
    error = question(csv("policy,userid,when,width,y,grade,won", rows), system="policy")
    assert error.fixes == ({"value": "y"}, {"value": "grade"}, {"value": "won"})
    assert "'grade' (0, 1, 4)" in str(error) and "when" not in str(error)
    assert read(csv("policy,userid,won", ((*r[:2], r[-1]) for r in rows))).value == "won"
    many = csv(
        "policy," + ",".join("abcdefghi"), ((n, *(y * np.arange(2, 11) ** i)) for n, i, y in RUNS)
    )
    assert question(many).fixes == ()


COUNTS = csv("variant,visitors,orders", [("oak", 50, 4), ("elm", 40, 30), ("fir", 60, 0)])


def test_successes_out_of_trials(monkeypatch):
    assert question(COUNTS).fixes == ({"value": "orders", "n": "visitors"},)
    assert question(COUNTS, value="orders").fixes[0] == {"n": "visitors"}
    found = read(COUNTS, n="visitors").samples
    rows = [(name, y) for name, own in found.by_name().items() for y in own]
    assert [own.sum() for own in found.by_name().values()] == [4, 30, 0]
    each = read(csv("variant,y", rows)).samples
    assert (found.n.tolist(), found.variance) == ([50, 40, 60], pytest.approx(each.variance))
    assert compute.screen(COUNTS, "binary", n="visitors").kept.tolist() == [False, True, False]
    with pytest.raises(ValueError, match="cannot be paired"):
        compute.screen(COUNTS, "paired", n="visitors")
    assert question(COUNTS, n="visitors", batch=5).option == "batch"
    assert "from 0 to its 'orders'" in str(question(COUNTS, value="visitors", n="orders"))
    twice = read(COUNTS + b"\noak,7,1\nelm,9,2\nfir,8,3", n="visitors").samples
    assert (twice.n.tolist(), twice.mean[0]) == ([57, 49, 68], 5 / 57)
    monkeypatch.setattr(trials, "MOST_TRIALS", 149)
    summed = read(COUNTS, n="visitors").samples
    assert summed.is_summary and summed.variance.tolist() == found.variance.tolist()


@pytest.mark.parametrize(
    ("where", "typed", "kept"),
    [
        ([("k=2", "a")], ["k=2=a"], 9),
        ([("k=2", "!=", "a"), ("policy", "!=", "FIR")], ["k=2!=a", "policy!=FIR"], 6),
        ({"policy": ["oak", "elm"]}, ["policy=oak", "policy=elm"], 12),
        ([("policy", "!=", "ash")], ["policy!=ash"], 18),
    ],
)
def test_conditions_as_items_and_as_typed(where, typed, kept):
    content = beside("k=2", lambda _, i: "ab"[i % 2])
    assert [word.split()[1].strip("'") for word in words({"where": where})] == typed
    for given in (where, typed):
        assert read(content, system="policy", where=given).samples.n.sum() == kept


@pytest.mark.parametrize("typed", ["y<3", "y>=3", "y<=3"])
def test_a_comparison_of_sizes_is_refused(typed):
    assert "compares sizes" in str(question(csv("policy,rep,y", RUNS), where=typed))


def test_a_system_without_values_can_be_left_out():
    content = csv("policy,rep,y", [*RUNS, ("ash", 0, ""), ("ash", 1, "")])
    assert_is_x(read(content, **question(content).fixes[0]))


def test_a_heading_may_equal_a_cell_beneath_it():
    assert_is_x(read(csv("rule,aim,y", ((name, "aim", y) for name, _, y in RUNS))))
    assert read(csv("oak,y", ((name, y) for name, _, y in RUNS))).system == ("oak",)


def test_outcomes_and_actual_values_are_no_systems():
    rows = [("Use", 0.6, 0.1, 0.7, 0.1), ("Line (min)", 2.3, 0.2, 1.7, 0.1)]
    content = csv("what,lean_mean,lean_sd,roomy_mean,roomy_sd", rows)
    assert "what was measured" in str(question(content, value="lean", n=5))
    assert "'y_true' was read as a system" in read(csv("a,y_true,b", X)).doubts[0].message


def test_a_count_of_loops_is_not_taken_for_the_time_beside_it():
    lines = [f"{name}\t{10**6 // round(y * 100)}\t{round(y * 100)} ns/op" for name, _, y in RUNS]
    for closing in (["PASS"], ["PASS", "ok  \texample/trees\t3.2s"]):
        content = "\n".join(["os: any", *lines, *closing]).encode()
        assert question(content).fixes == ({"value": "2"}, {"value": "3"})
        assert read(content, value="3").samples.mean == pytest.approx(100 * X.mean(axis=0))


def test_a_sheet_of_prose_and_formulas_that_are_zero():
    book, saved, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active.append(["See the next sheet, of 6 runs."])
    sheet = book.create_sheet("Runs")
    for row in [NAMES, *([a, b, "=0*1"] for a, b, _ in X.tolist())]:
        sheet.append(row)
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            part = old.read(name).replace(b'fullCalcOnLoad="1"', b"")
            new.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", part))
    reading = read(changed.getvalue())
    assert (reading.table.sheet, reading.samples.mean[2]) == ("Runs", 0)


def test_other_kinds_of_file_are_named():
    assert "Parquet" in str(question(b"PAR1\x15\x00\x15PAR1"))
    page = "Results of run {0}\n\nName of output   Average  Largest\n\nTime in line  {0}.5  9.1\n"
    assert "printed report" in str(question("\n".join(map(page.format, "123")).encode()))
