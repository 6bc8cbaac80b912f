import pickle

import numpy as np
import pytest
from scipy import stats

from compute import inclusion_probability, run_experiment, select
from compute.experiment.instances import generated
from compute.experiment.simulation import draw_block
from compute.support.intervals import wilson


def test_twenty_systems_match_a_longer_run():
    result = run_experiment(*generated(), 0.05)
    assert list(result) == ["d1", "d2", "dinf", "dp", "bayes"]
    best = [found.inclusion[0] for found in result.values()]
    np.testing.assert_allclose(best, [0.998, 0.997, 0.994, 0.995, 0.912], atol=0.007)
    sizes = [found.mean_size for found in result.values()]
    np.testing.assert_allclose(sizes, [10.85, 10.28, 9.79, 9.95, 5.29], atol=0.08)


def test_three_systems_match_exact_probabilities():
    result = run_experiment([0, 2, 1], [1, 2, 3], 0.05, 50_000, methods=["d1", "bayes"])
    np.testing.assert_allclose(result["d1"].inclusion, [0.72028, 0.98987, 0.90945], atol=0.007)
    np.testing.assert_allclose(result["bayes"].inclusion, [0.4876, 0.9751, 0.8706], atol=0.007)


def test_the_summaries_agree_with_each_other():
    found = run_experiment([0, 0, -1, -3], [1, 2, 3, 4], 0.2, 2345, methods=["dp"])["dp"]
    assert found.size_ecdf[-1] == 1
    assert found.mean_size == pytest.approx(found.inclusion.sum())
    assert found.mean_size == pytest.approx(1 + (1 - found.size_ecdf).sum())
    sizes = np.repeat([1, 2, 3, 4], np.rint(np.diff(found.size_ecdf, prepend=0) * 2345).astype(int))
    assert found.mean_size_margin == pytest.approx(1.96 * stats.sem(sizes), rel=1e-3)


def test_methods_share_the_data_and_the_seed_fixes_it():
    def inclusion(method, others=(), seed=0, shift=0):
        means = np.array([0, -1, -2, -2]) + shift
        result = run_experiment(means, [1] * 4, 0.05, 1500, seed, methods=[*others, method])
        return result[method].inclusion.tolist()

    assert inclusion("dp") == inclusion("gupta", ["bayes"]) == inclusion("dinf", shift=1e9)
    assert inclusion("dp") != inclusion("dp", seed=1)


def test_a_longer_run_starts_with_the_same_blocks():
    short, long = (
        run_experiment([0, -1], [1, 1], 0.3, n)["dp"].inclusion * n for n in (1000, 1001)
    )
    assert set(np.rint(long - short)) <= {0, 1}


@pytest.mark.parametrize("hits", [0, 7, 50])
def test_wilson_interval(hits):
    expected = stats.binomtest(hits, 50).proportion_ci(method="wilson")
    np.testing.assert_allclose(wilson(hits / 50, 50), expected, atol=1e-12)


@pytest.mark.parametrize("rule", ["tightest", "uniform"])
@pytest.mark.parametrize("method", ["d1", "d2", "dinf", "dp", "bayes", "esttb", "gupta"])
def test_every_method_and_rule_matches_the_integrals(method, rule):
    design = [0, 2, 1], [2, 2, 2] if method == "gupta" else [1, 2, 3], 0.2
    found = run_experiment(*design, 20_000, methods=[method], rule=rule)[method]
    exact = inclusion_probability(*design, method, rule)
    assert (np.abs(found.inclusion - exact) < 4 * np.sqrt(exact * (1 - exact) / 20_000)).all()


def test_the_margin_reaches_the_further_end_of_wilsons_interval():
    found = run_experiment([0, -1, -3], [1, 1, 1], 0.2, 40, methods=["dp"])["dp"]
    tests = (stats.binomtest(round(40 * share), 40) for share in found.inclusion)
    ends = np.transpose([test.proportion_ci(method="wilson") for test in tests])
    np.testing.assert_allclose(found.inclusion_interval, ends, atol=1e-12)
    np.testing.assert_allclose(found.inclusion_margin, np.abs(ends - found.inclusion).max(axis=0))


@pytest.mark.parametrize(
    ("preset", "means"),
    [("paper", [0, -0.25, -0.594604]), ("slippage", [0, -0.7, -0.7]), ("equal", [0, 0, 0])],
)
def test_the_presets(preset, means):
    found = generated(preset, k=3, n=4, gap=0.7, spread="equal")
    np.testing.assert_allclose(found, [means, [2.5] * 3], atol=1e-6)


def test_the_difference_has_the_margin_of_the_differences_in_each_run():
    means, v = map(np.array, generated())
    found = run_experiment(means, v, 0.05, 1500, methods=["dinf", "dp"])
    x = np.vstack([draw_block(means, np.sqrt(v), 0, 1500, block, 0) for block in (0, 1)])
    gaps = select(x, v, 0.05, "dp").sum(axis=1) - select(x, v, 0.05, "dinf").sum(axis=1)
    expected = gaps.mean(), stats.norm.ppf(0.975) * stats.sem(gaps)
    assert found.difference("dp", "dinf") == pytest.approx(expected)
    assert found.difference("dp", "dp") == (0, 0)
    with pytest.raises(ValueError, match="Choose from: dinf, dp"):
        found.difference("dp", "d1")
    found["d1"] = found["dp"]
    with pytest.raises(ValueError, match="not run together"):
        found.difference("dp", "d1")


def test_the_result_is_a_dict_that_makes_tidy_tables():
    found = run_experiment([5, 7, 7], [1, 1, 9], 0.2, 300, methods=["dp", "bayes"])
    plain = {"dp": found["dp"], "bayes": found["bayes"]}
    assert (found, repr(found)) == (plain, repr(plain))
    again = pickle.loads(pickle.dumps(found))
    assert again.difference("dp", "bayes") == found.difference("dp", "bayes")
    methods, systems = again.to_frame().set_index("method"), again.to_frame("system")
    totals = systems.groupby("method", sort=False).inclusion.sum()
    assert methods.mean_size.to_dict() == pytest.approx(totals.to_dict())
    assert methods.best_kept["bayes"] == found["bayes"].inclusion[1:].min()
    assert systems.true_mean.tolist() == [5, 7, 7] * 2
