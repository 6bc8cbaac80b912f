"""Rows and columns that are no data, and readings that the table's structure contradicts."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from compute import screen
from compute.data.reading import DataError, read

NAMES = ["oak", "elm", "fir"]
X = np.random.default_rng(5).normal([20, 23, 21], [2, 3, 1], (8, 3)).round(2)
SD = X.std(axis=0, ddof=1)
STATISTICS = {
    "mean": X.mean(axis=0),
    "SD": SD,
    "median": np.median(X, axis=0),
    "count": np.full(3, 8),
    "half-width": stats.t.ppf(0.975, 7) * SD / 8**0.5,
}


def csv(*rows):
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def assert_is_x(reading, *, clean=True):
    assert list(reading.samples.names) == NAMES
    assert reading.samples.n.tolist() == [8, 8, 8]
    np.testing.assert_allclose(reading.samples.mean, X.mean(axis=0), rtol=1e-4)
    np.testing.assert_allclose(reading.samples.variance, SD**2, rtol=2e-3)
    assert not (clean and reading.doubts)


def question(source, **options):
    with pytest.raises(DataError) as caught:
        read(source, **options)
    return caught.value


@pytest.mark.parametrize("name", STATISTICS)
@pytest.mark.parametrize("label", ["Keskiarvo", "", None])
def test_a_closing_statistic_is_found_whatever_its_label(name, label):
    rows = [
        ["rep", *NAMES],
        *([i, *row] for i, row in enumerate(X, 1)),
        [label, *STATISTICS[name].round(3)],
    ]
    reading = read(csv(*(row[label is None :] for row in rows)))
    assert_is_x(reading)
    assert [(line.number, line.role) for line in reading.table.lines[-2:]] == [
        (9, "data"),
        (10, name),
    ]


def test_statistics_above_the_rows_and_after_each_system():
    above = [["Moyenne", *X.mean(axis=0).round(3)], *([i, *row] for i, row in enumerate(X, 1))]
    assert_is_x(read(csv(["rep", *NAMES], *above)))
    for counted in (True, False):
        rows = [
            [name, *[label] * counted, value]
            for name, x in zip(NAMES, X.T, strict=True)
            for label, value in [*enumerate(x, 1), ("průměr", x.mean()), ("", x.std(ddof=1))]
        ]
        assert_is_x(read(csv(["plan", *["rep"] * counted, "y"], *rows)))


def test_a_row_that_may_be_a_mean_by_luck_is_kept_with_a_doubt_that_the_user_can_settle():
    text = csv("AB", [3.1, 5.2], [3.9, 5.0], [2.6, 6.3], [4.4, 4.3], [3.5, 5.2])
    (doubt,) = read(text).doubts
    assert read(text).samples.n.tolist() == [5, 5]
    assert read(text, **doubt.fixes[0]).samples.n.tolist() == [4, 4]
    assert read(text, use_rows=[6]).doubts == ()
    assert read(csv(NAMES, *X, X.mean(axis=0)), use_rows=[10]).samples.n.tolist() == [9, 9, 9]


@pytest.mark.parametrize("first", [False, True])
@pytest.mark.parametrize("column", [X.sum(axis=1), X.mean(axis=1), X[:, 2] - X[:, 0]], ids="+m-")
def test_a_column_worked_out_from_others_is_no_system(column, first):
    frame = pd.DataFrame(X, columns=NAMES)
    frame.insert(0 if first else 3, "yhteensä", column.round(3))
    assert_is_x(read(frame))
    assert "may be no system" in read(frame, system=list(frame), layout="wide").doubts[0].message


@pytest.mark.slow
def test_clean_tables_of_every_grain_are_read_whole_and_seldom_doubted():
    rng, doubted = np.random.default_rng(0), 0
    for _ in range(300):
        k, n = rng.integers(2, 6), rng.integers(4, 12)
        # Common random numbers make the columns nearly linear in each other.
        x = (
            30
            + rng.normal(0, 2, (n, 1)) * rng.integers(2)
            + rng.normal(0, rng.choice([0.3, 3]), (n, k))
        )
        reading = read(csv("ABCDE"[:k], *x.round(rng.integers(1, 4))), layout="wide")
        assert reading.samples.n.tolist() == [n] * k
        doubted += bool(reading.doubts)
    assert doubted <= 3


def long_table(title, levels, *, counted=False):
    rows = [
        [name, level, *[i] * counted, y + 50 * at]
        for name, x in zip(NAMES, X.T, strict=True)
        for at, level in enumerate(levels)
        for i, y in enumerate(x, 1)
    ]
    return csv(["policy", title, *["rep"] * counted, "y"], *rows)


@pytest.mark.parametrize(
    ("title", "levels", "counted"),
    [("metric", ["wait", "cost"], False), ("staff", [2, 4], False), ("load", [0.5, 0.9], True)],
)
def test_a_second_factor_is_asked_about_unless_the_user_has_named_the_systems(
    title, levels, counted
):
    text = long_table(title, levels, counted=counted)
    error = question(text, value="y")
    assert f"Column '{title}' varies within each system" in str(error)
    assert ({"by": title} in error.fixes) == (title != "metric")
    fixes = [fix for fix in error.fixes if "by" not in fix]
    sizes = {tuple(read(text, value="y", **fix).samples.n) for fix in fixes}
    assert sizes - {(8,) * 6} == {(8, 8, 8), (16, 16, 16)}
    assert title in screen(text, system="policy", value="y").warnings[0]
    assert_is_x(read(text, value="y", where={title: levels[0]}))


@pytest.mark.parametrize("last", ["Max", "N", "All"])
def test_a_system_may_be_called_like_a_statistic(last):
    rows = [[name, y] for name, x in zip(["a", "b", last], X.T, strict=True) for y in x]
    assert read(csv(["policy", "y"], *rows)).samples.n.tolist() == [8, 8, 8]
    summary = csv(
        ["policy", "mean", "sd", "n"],
        *zip(["a", "b", "c", last], X[:, 0], X[:, 1], "8888", strict=False),
    )
    assert read(summary).samples.names[-1] == last


def test_other_results_and_labels_of_replications_are_no_factors():
    rng = np.random.default_rng(0)
    rows = [
        [name, f"day {i}", rng.integers(3), y]
        for name, x in zip(NAMES, X.T, strict=True)
        for i, y in enumerate(x)
    ]
    assert_is_x(read(csv(["policy", "day", "balks", "y"], *rows), system="policy", value="y"))


@pytest.mark.parametrize(
    ("text", "word"),
    [
        (
            csv(
                ["policy", "rep", "y"],
                *([n, i % 4, y] for n in "ab" for i, y in enumerate(X[:, 0])),
            ),
            "'rep' repeat",
        ),
        (csv(["scenario", *NAMES], *(["base", *row] for row in X)), "'scenario' has the one value"),
        (csv(["kpi", "y"], *([n, y] for n in ("wait", "cost") for y in X[:, 0])), "'kpi' seems"),
    ],
    ids=["replication", "scenario", "metric"],
)
def test_a_contradiction_is_a_question_whose_answer_works(text, word):
    error = question(text)
    assert word in str(error)
    assert read(text, **error.fixes[0]).samples.n.min() == 8


def test_columns_that_look_like_different_measurements():
    assert "scales are far apart" in read(csv(NAMES, *(X * [1, 1, 0.03]))).doubts[0].message
    assert "called 'wait', 'cost'" in read(csv(["wait", "cost"], *X[:, :2])).doubts[0].message
    assert read(csv(["staff 1", "staff 2", "staff 3"], *(X * [1, 0.1, 0.003]))).doubts == ()
    clock = csv(["minute", *NAMES], *([15 * i + 15, *row] for i, row in enumerate(X)))
    assert_is_x(read(clock, **read(clock).doubts[0].fixes[0]))


def test_r_row_names_after_filtering_do_not_shift_the_columns():
    rows = [
        f'"{3 * i + 10 * j + 30 * j + 2}" "{name}" {y + 100} {y}'
        for j, name in enumerate(NAMES)
        for i, y in enumerate(X[:, j])
    ]
    assert_is_x(read("\n".join(['"policy" "wait" "util"', *rows]).encode(), value="util"))


def test_a_no_break_space_is_a_space():
    text = csv(["plan\u00a0name", "y"], ["plan\u00a0A", 1], ["plan A", 2], ["B", 4], ["B", 7])
    assert read(text, system="plan name").samples.names == ("plan A", "B")


FRAME = pd.DataFrame({"policy": NAMES * 8, "wait": X.ravel(), "cost": X.ravel() * 7 + 3})
GROUPED = FRAME.groupby("policy", sort=False)


@pytest.mark.parametrize("saved", [False, True])
@pytest.mark.parametrize(
    ("frame", "value"),
    [
        (pd.DataFrame(X, columns=NAMES).describe(), None),
        (pd.DataFrame(X, columns=NAMES).agg(["mean", "sem", "count"]), None),
        (GROUPED["wait"].describe(), None),
        (GROUPED.describe(), "wait"),
        (GROUPED.agg(["mean", "std", "count"]), "wait"),
        (GROUPED.agg(["mean", "var", "count"]).swaplevel(axis=1), "wait"),
        (
            GROUPED.agg(avgWait=("wait", "mean"), sdWait=("wait", "std"), n=("cost", "size")),
            "avgWait",
        ),
    ],
)
def test_what_pandas_makes(frame, value, saved):
    assert_is_x(read(frame.to_csv().encode() if saved else frame, value=value))


def test_a_summary_says_what_it_assumed_and_asks_for_what_it_lacks():
    error = question(GROUPED.agg(["mean", "std", "count"]))
    assert error.fixes == ({"value": "wait"}, {"value": "cost"})
    half = stats.t.ppf(0.95, 7) * SD / 8**0.5
    text = csv(
        ["policy", "wait"],
        *([n, f"{m} ± {h}"] for n, m, h in zip(NAMES, X.mean(axis=0), half, strict=True)),
    )
    assert question(text).option == "n"
    assert "taken as the standard deviation" in read(text, n=8).account
    reading = read(text, n=8, spread="half-width", confidence=0.9)
    assert_is_x(reading)
    assert "90% t interval" in reading.account


def test_metrics_that_are_named_like_systems_are_doubted():
    text = csv(
        ["load", "A_mean", "A_sd", "B_mean", "B_sd"], ["low", 4.1, 1, 5, 2], ["high", 9, 2, 8, 3]
    )
    assert "If they are the systems" in read(text, value="A", n=5).doubts[0].message


def test_means_and_spreads_within_each_replication_are_no_summary():
    rows = [[name, y, y / 7] for name, x in zip(NAMES, X.T, strict=True) for y in x]
    assert_is_x(read(csv(["policy", "mean_wait", "sd_wait"], *rows), value="mean_wait"))


def test_a_pattern_picks_one_set_of_replications():
    titles = [f"fold{i}_{part}" for part in ("train", "test") for i in range(8)]
    text = csv(
        ["model", *titles], *([name, *(x + 9), *x] for name, x in zip(NAMES, X.T, strict=True))
    )
    assert question(text).fixes == ({"value": "fold*_train"}, {"value": "fold*_test"})
    reading = read(text, value="fold*_test")
    assert_is_x(reading)
    assert reading.samples.matched.tolist() == X.tolist()


@pytest.mark.parametrize(
    ("options", "option"),
    [
        ({"n": 1}, "n"),
        ({"confidence": 95}, "confidence"),
        ({"spread": "iqr"}, "spread"),
        ({"skip_rows": [0]}, "skip_rows"),
        ({"ignore": "ash"}, "ignore"),
        ({"n": 8, "layout": "wide"}, "layout"),
    ],
)
def test_a_bad_option_is_named(options, option):
    assert question(csv(NAMES, *X), **options).option == option
