"""What a reading doubts, and that following its suggestion ends at the right values."""

import json

import numpy as np
import pytest

from compute.data.reading import DataError, NamedFile, read
from compute.data.tasks import read_tasks


def table(head, rows):
    return "\n".join([head, *(",".join(map(str, row)) for row in rows)]).encode()


def values(reading):
    return {name: own.tolist() for name, own in reading.samples.by_name().items()}


def question(source, **said):
    with pytest.raises(DataError) as caught:
        read(source, **said)
    return caught.value


def logs(name, head="gain", beside=""):
    return [
        NamedFile(
            name.format(tree, run), f"{head}\n{at + run}.25{beside}\n{at + run}.75{beside}".encode()
        )
        for tree, at in (("oak", 10), ("elm", 20))
        for run in (1, 2, 3)
    ]


@pytest.mark.parametrize(
    "name", ["{}_seed{}.csv", "{}/run{}/log.csv", "{}/{}.csv", "{}-{}.csv", "trial_{1}_{0}.csv"]
)
def test_files_that_are_runs_of_a_few_systems(name):
    (doubt,) = read(logs(name)).doubts
    runs, each = (read(logs(name), **fix) for fix in doubt.fixes)
    assert values(runs) == {"oak": [11.5, 12.5, 13.5], "elm": [21.5, 22.5, 23.5]}
    assert (len(each.samples.names), runs.doubts, each.doubts) == (6, (), ())


def test_the_columns_of_such_files_are_not_quietly_the_systems():
    source = logs("{}_seed{}.csv", "p,q", ",15.5")
    reading = read(source, value="p", **read(source).doubts[0].fixes[0])
    assert reading.samples.mean.tolist() == [12.5, 22.5]


def test_numbers_in_names_may_be_settings():
    assert read(logs("{}_{}0.csv")).doubts == ()


def test_a_json_object_for_each_run():
    source = [
        NamedFile(f"{tree}_seed{run}.json", json.dumps({"test": {"gain": at + run / 2}}).encode())
        for tree, at in (("oak", 1.25), ("elm", 4.25))
        for run in (1, 2)
    ]
    reading = read(source, **question(source).fixes[0])
    assert values(reading) == {"oak": [1.75, 2.25], "elm": [4.75, 5.25]}


def on_tasks(title, tasks):
    rows = [
        (f"t{task}", tree, seed, 10 * task + at + seed / 4)
        for task in range(tasks)
        for tree, at in (("oak", 1), ("elm", 3))
        for seed in (1, 2)
    ]
    return table(f"{title},solver,seed,gain", rows)


@pytest.mark.parametrize(("tasks", "offered"), [(5, 5), (6, 0)])
def test_all_values_are_offered_or_none(tasks, offered):
    fixes = question(on_tasks("dataset", tasks)).fixes
    assert sum("where" in fix for fix in fixes) == offered
    found = read_tasks(on_tasks("dataset", tasks), **fixes[0]).readings
    assert values(found["t1"]) == {"oak": [11.25, 11.5], "elm": [13.25, 13.5]}


def test_many_metrics_are_answered_for_one_by_one():
    assert question(on_tasks("metric", 7)).fixes[0] == {"by": "metric"}


def test_tasks_are_settled_before_the_episodes_within_their_runs():
    rows = [
        (env, tree, seed, episode, at + seed + (episode * 7 + seed) % 3 / 2)
        for env in "xy"
        for tree, at in (("oak", 1), ("elm", 7))
        for seed in (1, 2)
        for episode in (1, 2, 3)
    ]
    source, said = table("env,algo,seed,episode,gain", rows), {"system": "algo", "value": "gain"}
    said |= read(source, **said).doubts[0].fixes[0]
    said |= read_tasks(source, **said).readings["x"].doubts[0].fixes[0]
    assert values(read_tasks(source, **said).readings["y"]) == {
        "oak": [2.5, 3.5],
        "elm": [8.5, 9.5],
    }


@pytest.mark.parametrize("title", ["task", "Param: size"])
def test_a_task_is_not_quietly_part_of_a_name(title):
    rows = [("oak", "10", 1.5), ("oak", "99", 8.5), ("elm", "10", 2.5), ("elm", "99", 7.5)]
    source = table(f"method,{title},mean,sd,n", [(*row, 0.5, 9) for row in rows])
    by, named = read(source).doubts[0].fixes
    assert read_tasks(source, **by).readings["99"].samples.mean.tolist() == [8.5, 7.5]
    assert read(source, **named).doubts == ()


TIMES = [("oak", 41.5), ("oak", 43.1), ("oak", 0), ("elm", 30.2), ("elm", 31.9), ("elm", 30.7)]


@pytest.mark.parametrize("mark", ["MEMOUT", "infeasible", "Segmentation fault"])
def test_more_ways_to_fail(mark):
    source = table("solver,cost,result", [(*row, "SAT" if row[1] else mark) for row in TIMES])
    assert values(read(source, **read(source).doubts[0].fixes[0]))["oak"] == [41.5, 43.1]


@pytest.mark.parametrize("mark", [0, -1])
def test_a_run_that_took_no_time(mark):
    source = table("solver,runtime (s)", [(name, time or mark) for name, time in TIMES])
    assert values(read(source, **read(source).doubts[0].fixes[0]))["oak"] == [41.5, 43.1]
    assert read(table("solver,wait time", TIMES)).doubts == ()
    coarse = [(name, round(time / 20)) for name, time in [*TIMES, ("elm", 20)]]
    assert read(table("solver,time", coarse)).doubts == ()


def test_a_unit_of_one_system_is_not_offered():
    units = {"a": "s", "b": "ms", "c": "ms"}
    rows = [(name, at, unit) for name, unit in units.items() for at in (1.5, 2.5)]
    fixes = question(table("name,took,unit", rows)).fixes
    assert fixes == ({"where": [("unit", "ms")]}, {"ignore": ["unit"]})


@pytest.mark.parametrize(("effect", "doubts"), [(0, 0), (2, 1)])
def test_a_trait_of_random_users_matters_only_if_the_values_differ(effect, doubts):
    rng = np.random.default_rng(0)
    rows = [
        ("AB"[arm], ("web", "app")[app], round(rng.normal(9 + effect * app), 3))
        for arm, app in rng.integers(2, size=(200, 2))
    ]
    assert len(read(table("variant,device,spent", rows), system="variant").doubts) == doubts


def test_the_score_and_its_error_are_not_offered_beside_the_lists():
    records = [
        {"benchmark": name, "forks": 2, "params": {"size": size}}
        | {"metric": {"scoreError": at / 9, "raw": [[at, at + 1], [at + 2, at + 3]]}}
        for name, size, at in [("a", "5", 1.5), ("a", "9", 7.5), ("b", "5", 2.5), ("b", "9", 9.5)]
    ]
    assert values(read(json.dumps(records[::2]).encode())) == {"a": [2, 4], "b": [3, 5]}
    found = read_tasks(json.dumps(records).encode(), "params.size").readings
    assert values(found["9"]) == {"a": [8, 10], "b": [10, 12]}


def test_a_count_of_questions_is_offered_as_the_sample_size():
    source = b"model,score,stderr,threads,questions\noak,61.5,1.5,8,400\nelm,55.5,1.25,8,400"
    assert question(source).fixes == ({"n": "questions"},)


@pytest.mark.parametrize(("head", "doubts"), [("y,arima,naive", 1), ("y,x,z", 0)])
def test_y_beside_forecasts(head, doubts):
    rows = [(5.1, 5.3, 4.2), (6.4, 5.9, 5.1), (4.8, 5.2, 6.4)]
    assert len(read(table(head, rows)).doubts) == doubts


def test_the_episodes_of_a_wide_table_are_not_the_systems():
    rows = [(seed, at, seed + at / 2, 9 - seed - at / 4) for seed in (1, 2, 3) for at in (1, 2, 3)]
    source = table("seed,episode,oak,elm", rows)
    reading = read(source, **question(source).fixes[0])
    assert values(reading) == {"oak": [2, 3, 4], "elm": [7.5, 6.5, 5.5]}


def test_numbered_instances_that_are_shared_settle_the_doubt():
    rows = [("oak", at, at * 7 % 5 + 0.5) for at in range(100, 130)]
    rows += [("elm", at, at * 3 % 7 + 0.25) for at in range(100, 130, 2)]
    source, said = table("method,instance,gap", rows), {"system": "method", "value": "gap"}
    reading = read(source, **said, **read(source, **said).doubts[0].fixes[0])
    assert (reading.samples.n.tolist(), reading.doubts) == ([15, 15], ())


def test_trials_may_be_added_over_sites():
    rows = [("oak", "x", 40, 9), ("oak", "y", 60, 11), ("elm", "x", 30, 14), ("elm", "y", 20, 11)]
    source, said = table("arm,site,seen,cured", rows), {"system": "arm", "value": "cured"}
    reading = read(source, n="seen", **said, **read(source, n="seen", **said).doubts[0].fixes[-1])
    assert (reading.samples.mean.tolist(), reading.doubts) == (pytest.approx([0.2, 0.5]), ())
