"""Data that look like statistics by luck, and studies whose rows only look like replications."""

from itertools import product

import numpy as np
import pytest

from compute.data.reading import DataError, read


def csv(*rows, delimiter=","):
    return "\n".join(delimiter.join(map(str, row)) for row in rows).encode()


def noise(size):
    return np.random.default_rng(1).normal(20, 2, size).round(3).tolist()


def study(titles, *levels):
    rows = list(product(*levels))
    return csv([*titles, "y"], *([*row, y] for row, y in zip(rows, noise(len(rows)), strict=True)))


def question(source, **options):
    with pytest.raises(DataError) as caught:
        read(source, **options)
    return caught.value


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["wide", "long"])
def test_coarse_data_lose_no_row_and_no_system(layout):
    rng = np.random.default_rng(0)
    for _ in range(20):
        shape = n, k = rng.choice([5, 10, 20]), rng.integers(2, 7)
        names = ["SPT", "EDD", "CI", "Var", "SE", "FIFO"][:k]
        shares = rng.normal(0.93, 0.007, shape).round(2)
        for x in (rng.integers(2, size=shape), rng.poisson(3, shape), shares):
            rows = [["rep", *names], *([i, *row] for i, row in enumerate(x, 1))]
            if layout == "long":
                rows = [["policy", "y"], *([names[j], y] for j in range(k) for y in x[:, j])]
            assert read(csv(*rows), layout=layout).samples.n.tolist() == [n] * k


def test_counts_still_lose_their_statistics():
    x = np.random.default_rng(2).poisson(3, (12, 4))
    for closing in (x.mean(axis=0).round(2), x.sum(axis=0), [12] * 4):
        assert read(csv("ABCD", *x, closing)).samples.n.tolist() == [12] * 4
    totalled = csv([*"ABCD", "Total"], *([*row, sum(row)] for row in x[:3]))
    assert read(totalled).samples.names == tuple("ABCD")


def test_the_tail_of_a_ragged_table_is_data():
    y = np.round(noise(30), 1).reshape(10, 3).tolist()
    rows = [[row[0], row[1] if i < 8 else "", row[2] if i < 2 else ""] for i, row in enumerate(y)]
    assert read(csv("ABC", *rows[:5], [], *rows[5:])).samples.n.tolist() == [10, 8, 2]


def test_a_mean_with_three_digits_after_a_decimal_comma_is_found():
    x = np.round(noise(24), 1).reshape(8, 3)
    rows = csv("ABC", *x, x.mean(axis=0).round(3), delimiter=";").replace(b".", b",")
    assert read(rows).samples.n.tolist() == [8, 8, 8]


def test_a_statistic_of_an_unknown_kind_does_not_hide_the_others():
    x = np.reshape(noise(18), (6, 3))
    mean, sd = x.mean(axis=0), x.std(axis=0, ddof=1)
    closing = np.round([mean, sd, sd / mean], 4)
    (doubt,) = read(text := csv("ABC", *x, *closing)).doubts
    assert read(text, **doubt.fixes[0]).samples.n.tolist() == [6] * 3
    labelled = zip([""] * 6 + ["keskiarvo", "hajonta", "suhde"], [*x, *closing], strict=True)
    reading = read(csv(["", *"ABC"], *([label, *row] for label, row in labelled)))
    assert (reading.samples.n.tolist(), reading.doubts) == ([6] * 3, ())


def test_systems_named_like_statistics_that_they_cannot_be_are_not_doubted():
    reading = read(csv(["Average", "Median", "Total", "Mode"], *np.reshape(noise(40), (10, 4))))
    assert (len(reading.samples.names), reading.doubts) == (4, ())


def test_how_a_run_ended_is_no_factor():
    rows = zip("aaaabbbb", ["ok", "slow"] * 4, noise(8), strict=True)
    reading = read(csv(["policy", "status", "y"], *rows))
    assert (reading.samples.names, reading.doubts) == (("a", "b"), ())


def test_systems_measured_in_different_ways_are_not_ranked():
    rows = [[f"model {i}", ["accuracy", "rmse"][i // 2], y, 1, 5] for i, y in enumerate(noise(4))]
    text = csv(["model", "metric", "mean", "sd", "n"], *rows)
    assert read(text, **question(text).fixes[0]).samples.names == ("model 0", "model 1")


def test_a_summary_with_a_row_for_each_metric_leads_to_one_metric():
    keys = product("abc", ["recall", "f1"])
    rows = [[*key, y, 1, y + 1, 2] for key, y in zip(keys, noise(6), strict=True)]
    text = csv(["model", "metric", "test_mean", "test_sd", "train_mean", "train_sd"], *rows)
    options = dict(question(text).fixes[0])
    assert question(text, **options).option == "n"
    options |= question(text, n=5, **options).fixes[0]
    assert read(text, n=5, **options).samples.mean.tolist() == noise(6)[::2]


@pytest.mark.parametrize("levels", [range(12), [1, 2, 4, 8, 12]], ids=["steps", "settings"])
def test_values_that_follow_a_column_are_doubted(levels):
    rows = [
        [name, at, 9 + at * slope] for name, slope in (("a", 0.3), ("b", -0.2)) for at in levels
    ]
    (doubt,) = read(csv(["policy", "x", "y"], *rows), system="policy", value="y").doubts
    assert "rise or fall with column 'x'" in doubt.message
    # Without the trend, only numbers that do not count the rows are a sign.
    flat = read(study(["policy", "x"], "ab", levels), system="policy", value="y")
    assert bool(flat.doubts) == isinstance(levels, list)
    assert read(study(["policy", "stream"], "ab", levels), system="policy", value="y").doubts == ()


def test_the_suggested_systems_are_the_factors_of_a_grid_search():
    text = study(["fold", "rate", "depth", "penalty"], range(5), [0.1, 0.2, 1], [7, 3], [0, 1])
    factors = {"system": ["rate", "depth", "penalty"]}
    assert question(text).fixes[0] == factors
    assert read(text, **factors).samples.n.tolist() == [5] * 12
    (doubt,) = read(text, system="penalty", value="y").doubts
    assert doubt.fixes[0] == {"system": ["penalty", "rate", "depth"]}


def test_a_factor_that_some_systems_lack_is_still_a_factor():
    rows = [("serial", 1)] * 3 + [(name, t) for name in "ab" for t in (1, 2, 4) for _ in range(3)]
    text = csv(["code", "cores", "y"], *([*r, y] for r, y in zip(rows, noise(21), strict=True)))
    assert "'cores' varies" in str(question(text, value="y"))


def test_numbered_columns_in_any_language_are_suggested_as_replications():
    keys = product([2, 4], ["for", "task"])
    rows = [[*key, *y] for key, y in zip(keys, np.reshape(noise(16), (4, 4)), strict=True)]
    text = csv(["cores", "kind", *(f"ajo_{i}" for i in range(4))], *rows)
    assert read(text, **question(text).fixes[0]).samples.n.tolist() == [4] * 4


def test_different_measurements_side_by_side_are_doubtful_replications():
    text = csv(["name", "nodes", "length"], ["a", 794, 66], ["b", 514, 6], ["c", 878, 9])
    assert "read as replications may measure" in read(text, layout="rows").doubts[0].message


def test_a_behaviorspace_table_with_its_columns_moved_is_a_plain_table():
    rows = [[y, 50, i % 2, i + 1] for i, y in enumerate(noise(8))]
    titles = ["count sheep", "[step]", "grass", "[run number]"]
    text = csv(["BehaviorSpace results (NetLogo 6.4.0)"], titles, *rows)
    assert read(text, system="grass", value="count sheep").samples.n.tolist() == [4, 4]


@pytest.mark.parametrize(("n", "kept"), [(8, 4), (24, 3)])
def test_a_row_called_total_is_a_system_if_it_counts_no_more_than_the_others(n, kept):
    rows = zip(["a", "b", "c", "Total"], noise(4), [2.1, 1.8, 2.6, 2.3], [8, 8, 8, n], strict=True)
    assert len(read(csv(["policy", "mean", "sd", "n"], *rows)).samples.names) == kept
