"""Hayter's procedure, the bias of plugging in, good subsets, and restricted subsets' variants."""

import numpy as np
import pytest
from scipy import signal, stats

import compute
from compute.topics.good import design, selection_probabilities
from compute.topics.restricted import arma_experiment, select_autocorrelated
from compute.topics.restricted.correlated_output import autocorrelation
from compute.topics.stopping import good_subset
from compute.topics.stopping.experiments import plug_in_bias


def test_under_hayter_a_better_worst_system_helps_the_second():
    assert design("hayter", 1).n0 == 3
    # Neither rival is good, so a selection is good only if it is of the best.
    rng, shares = np.random.default_rng(0), []
    for worst in (-3, -1.3):
        true = np.array([0, worst, -1.1])
        first = rng.normal(3 * true, 3**0.5, (400_000, 3))
        total = first + rng.normal(12 * true, 12**0.5, first.shape)
        picked = np.where(first > first.min(axis=1, keepdims=True), total, -np.inf).argmax(axis=1)
        pcs, _ = selection_probabilities(true, "hayter", 1)
        assert pcs == pytest.approx(np.mean(picked == 0), abs=0.001)
        shares.append(np.mean(picked == 2))
    assert shares[1] > 3 * shares[0]


def test_plugging_in_flatters_a_close_race_and_wrongs_a_clear_one():
    true, estimates = zip(*plug_in_bias(10, (0, 1, 2, 3, 4), 2000), strict=True)
    np.testing.assert_allclose(true, [0.100, 0.341, 0.674, 0.903, 0.983], atol=0.001)
    np.testing.assert_allclose(
        [mean for mean, _ in estimates], [0.43, 0.46, 0.56, 0.73, 0.88], atol=0.02
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_a_good_subset_holds_a_good_system_as_often_as_it_says(seed):
    rng = np.random.default_rng(seed)
    k, df = (5, 30, 250)[seed % 3], (None, 4)[seed % 2]
    means, s = rng.normal(size=k), np.exp(rng.uniform(-4, 0.5, k))
    found = good_subset(means, s**2, 0.2, 0.1, df)
    draws = means + s * (stats.t(df) if df else stats.norm()).rvs((40_000, k), rng)
    is_good = draws >= draws.max(axis=1, keepdims=True) - 0.2
    assert found.probability == pytest.approx(
        is_good[:, found.systems].any(axis=1).mean(), abs=0.005
    )
    assert found.probability >= 0.9
    assert is_good[:, found.systems[:-1]].any(axis=1).mean() < 0.905
    assert found.systems[0] == compute.posterior_pgs(means, s**2, 0.2, df).argmax()


def test_h_for_a_chosen_allowance():
    h, ratio = compute.restricted_constants(5, 3, 0.95, 20)
    assert compute.restricted_constants(5, 3, 0.95, 20, d_over_delta=ratio)[0] == pytest.approx(h)
    h, ratio = compute.restricted_constants(5, 3, 0.9, 10, d_over_delta=0.3)
    x = stats.t(9).rvs((200_000, 5), np.random.default_rng(0)) + np.eye(5)[0] * h / ratio
    kept = (x[:, 0] >= x.max(axis=1) - h) & ((x > x[:, :1]).sum(axis=1) < 3)
    assert kept.mean() == pytest.approx(0.9, abs=0.003)


def test_arma_with_one_term_is_ar1_on_which_dudewicz_and_zaino_do_well():
    ours, theirs = (
        arma_experiment([0.7], [], runs=2000),
        autocorrelation((0.7,), 3, 0.95, 120, 2000, 1),
    )
    for name, found in ours.items():
        assert found.pcs[0] == pytest.approx(theirs[name][0].pcs[0], abs=0.04)
        assert found.cost[0] == pytest.approx(theirs[name][0].cost[0], rel=0.05)
    assert ours["DZ"].pcs[0] > 0.9 > 0.8 > ours["R_E"].pcs[0]
    with pytest.raises(ValueError, match="stationary"):
        arma_experiment([0.6, 0.5], [])


@pytest.mark.slow
def test_arma_agrees_with_r_s_run_output_by_output():
    b, a = [1, 0.6], [1, -0.3, -0.2]
    scale = np.linalg.norm(signal.lfilter(b, a, np.eye(1, 200)[0]))

    def start(system, rng):
        x = signal.lfilter(b, a, rng.standard_normal(30_000))[100:] / scale
        return iter(x + 0.1 * (system == 0))

    runs = [select_autocorrelated(start, 3, 2, 0.1, 0.75, n0=120, seed=seed) for seed in range(300)]
    found = arma_experiment([0.3, 0.2], [-0.6], 2, 0.75, k=3, runs=4000)["R_S"]
    assert found.pcs[0] == pytest.approx(np.mean([0 in run.subset for run in runs]), abs=0.07)
    assert found.size[0] == pytest.approx(np.mean([len(run.subset) for run in runs]), abs=0.08)
    assert found.cost[0] == pytest.approx(np.mean([run.total.sum() for run in runs]), rel=0.08)
