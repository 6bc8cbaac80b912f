"""Columns, rows and files that pass for one thing and are another."""

import numpy as np
import pytest

import compute
from compute.data.reading import DataError, NamedFile, read

NAMES = ("oak", "elm", "fir")


def csv(head, rows):
    return "\n".join([head, *(",".join(map(str, row)) for row in rows)]).encode()


def question(source, **options):
    with pytest.raises(DataError) as caught:
        read(source, **options)
    return caught.value


def files(head, rows_of):
    return [NamedFile(f"{name}.csv", csv(head, rows_of(at))) for at, name in enumerate(NAMES)]


@pytest.mark.parametrize("heading", ["accuracy (%)", "accuracy", "win_rate", "latency_ms"])
def test_a_rate_is_not_offered_as_successes_and_is_doubted_if_chosen(heading):
    table = csv(f"model,{heading},n", zip(NAMES, (90, 60, 70), (1000, 100, 500), strict=True))
    assert "count of successes" in str(question(table))
    assert not question(table).fixes
    (doubt,) = read(table, value=heading, n="n").doubts
    assert "headed like a rate" in doubt.message


@pytest.mark.parametrize("heading", ["on time", "score", "correct"])
def test_a_count_still_is(heading):
    table = csv(f"model,{heading},n", zip(NAMES, (90, 60, 70), (1000, 100, 500), strict=True))
    (fix,) = question(table).fixes
    assert (read(table, **fix).doubts, read(table, **fix).samples.mean[0]) == ((), 0.09)


@pytest.mark.parametrize("error", ["error", "score_err", "uncertainty"])
def test_an_error_of_no_stated_kind_is_asked_about(error):
    table = csv(f"model,score,{error},n", ((name, 70 + len(NAMES), 0.5, 16) for name in NAMES))
    found = {fix["spread"]: read(table, **fix).samples.sd[0] for fix in question(table).fixes}
    assert found == pytest.approx({"se": 2, "sd": 0.5, "half-width": 2 / 2.1314}, rel=1e-4)


@pytest.mark.parametrize("names", [("precision", "recall", "f1"), ("MAE", "RMSE", "MAPE")])
def test_outcomes_of_a_like_scale_down_a_summary_are_doubted(names):
    table = csv(
        ",mean,std,count", ((name, 0.8 - at / 20, 0.01, 9) for at, name in enumerate(names))
    )
    (doubt,) = read(table).doubts
    assert "different things" in doubt.message
    assert read(table, **doubt.fixes[0]).doubts == ()


@pytest.mark.parametrize(
    ("well", "badly"),
    [("COMPLETED", "CANCELLED"), ("COMPLETE", "PRUNED"), ("AC", "WA"), ("ok", "skipped")],
)
def test_any_status_but_the_good_one_marks_a_failure(well, badly):
    x = np.random.default_rng(0).normal(10, 1, (3, 6)).round(2)
    rows = [(NAMES[at], i, y, well if i else badly) for (at, i), y in np.ndenumerate(x)]
    (doubt,) = read(table := csv("solver,seed,gain,status", rows)).doubts
    assert read(table, **doubt.fixes[0]).samples.n.tolist() == [5, 5, 5]


def test_a_system_that_always_failed_is_left_out_and_not_every_row():
    x = np.random.default_rng(0).normal(10, 1, (6, 3)).round(2) * [1, 1, 0]
    (doubt,) = compute.screen(table := csv(",".join(NAMES), x), minimize=True).doubts
    assert read(table, **doubt.fixes[0]).samples.names == NAMES[:2]


def test_folds_that_differ_in_size_by_one_are_replications():
    x = np.random.default_rng(0).normal(0.7, 0.02, (3, 10)).round(3)
    rows = [(NAMES[at], i, y, 200 - (i > 5)) for (at, i), y in np.ndenumerate(x)]
    assert read(csv("model,fold,accuracy,n_test", rows), value="accuracy").doubts == ()


def test_files_that_are_the_systems_are_not_pooled_in_silence():
    def folder(seed, gap):
        x = np.random.default_rng(seed).normal(10, 1, (3, 2, 5)).round(2)
        return files(
            "test,ops",
            lambda at: [("ab"[j], y + gap * at) for (j, _), y in np.ndenumerate(x[at])],
        )

    assert sum(bool(read(folder(seed, 0)).doubts) for seed in range(200)) <= 2
    doubts = [read(folder(seed, 2)).doubts for seed in range(20)]
    assert sum({"system": ["file"]} in one[0].fixes for one in doubts if one) >= 18
    assert read(folder(0, 1.5), system="test").doubts == ()


def test_a_host_that_files_share_is_not_taken_for_the_system():
    source = files("host,score", lambda at: [(f"h{at // 2}", at + y) for y in (1.5, 2.25, 1.75)])
    assert question(source).fixes[0] == {"system": ["file"]}


def test_summaries_in_several_files_may_be_tasks():
    source = files("algo,mean,sd,n", lambda at: [("a", at + 1.5, 0.1, 9), ("b", at + 5.5, 0.2, 9)])
    found = compute.screen(source, **question(source).fixes[0])
    assert [one.subset for one in found.values()] == [("b",)] * 3


def test_files_pair_by_their_names_without_the_systems():
    x = np.random.default_rng(0).normal(10, 1, (3, 4, 5)).round(2)
    source = [
        NamedFile(f"{NAMES[at]}_seed{seed}.csv", csv("reward", x[at, seed, :, None]))
        for at in range(3)
        for seed in (range(4) if at else range(3, -1, -1))
    ]
    samples = read(source, system="group", per="file").samples
    np.testing.assert_allclose(samples.matched, x.mean(axis=2).T[::-1])


@pytest.mark.parametrize(
    "where",
    [("k=5", "yes"), ("k=5", "!=", "no"), ("k=5=yes", "policy!=ash")],
)
def test_one_condition_needs_no_list(where):
    rows = [(name, said, i + 0.5) for name in NAMES for said in ("yes", "no") for i in range(3)]
    rows += [("ash", "no", 1.5)]
    assert read(csv("policy,k=5,y", rows), where=where).samples.n.tolist() == [3, 3, 3]


def test_counts_of_right_and_wrong_answers_are_offered_as_successes_too():
    table = csv("model,correct,error,n", [("a", 90, 10, 100), ("b", 350, 150, 500)])
    assert (fix := {"value": "correct", "n": "n"}) in question(table).fixes
    assert (read(table, **fix).doubts, read(table, **fix).samples.mean.tolist()) == ((), [0.9, 0.7])


def test_a_pruned_model_is_no_failed_run():
    x = np.random.default_rng(0).normal(0.8, 0.02, (3, 6)).round(3)
    rows = [(NAMES[at], "pruned" if at else "dense", i, y) for (at, i), y in np.ndenumerate(x)]
    assert read(csv("model,kind,run,accuracy", rows), system="model").doubts == ()
