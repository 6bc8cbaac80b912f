import math

import numpy as np
import pytest
from scipy import integrate, stats

import compute
from compute.topics.search import (
    bechhofer,
    modified_gupta,
    rinott,
    rinott_constant,
    screen_to_the_best,
)
from compute.topics.search.rules import ScreenToTheBest


def normal(system, rng):
    return rng.normal(system)


@pytest.mark.parametrize(
    ("arguments", "h"),
    [
        ((2, 0.95, 10), 2.61412),
        ((5, 0.90, 20), 2.91636),
        ((10, 0.95, 10), 4.2895),
        ((10, 0.95, 20), 3.87528),
        ((10, 0.975, 51), 4.04527),
        ((20, 0.95, 10), 4.8288),
    ],
)
def test_rinotts_constant_has_its_reference_values(arguments, h):
    assert rinott_constant(*arguments) == pytest.approx(h, abs=1e-4)


@pytest.mark.parametrize("p", [0.6, 0.95, 0.9999])
def test_two_systems_with_two_replications_give_a_cauchy_quantile(p):
    # For k = 2, h is the quantile of a difference of two t variables.
    assert rinott_constant(2, p, 2) == pytest.approx(stats.cauchy.ppf(p, scale=2), abs=1e-5)


def test_adaptive_quadrature_brackets_the_constant_for_a_thousand_systems():
    def chi2(x):
        return x * math.exp(-x / 2) / 4

    def pcs(h):
        def beaten(y):
            def tail(x):
                return math.erfc(h / math.sqrt(8 / x + 8 / y)) / 2 * chi2(x)

            return integrate.quad(tail, 0, 80, points=[0.01, 0.1, 1], epsabs=1e-13)[0]

        return integrate.quad(lambda y: (1 - beaten(y)) ** 999 * chi2(y), 0, 80, points=[0.1, 1])[0]

    h = rinott_constant(1000, 0.95, 5)
    assert pcs(h - 1e-4) < 0.95 < pcs(h + 1e-4)


@pytest.mark.parametrize("procedure", ["bechhofer", "rinott"])
def test_selection_keeps_its_promise_in_the_slippage_configuration(procedure):
    def correct(seed):
        if procedure == "bechhofer":
            return (
                bechhofer(lambda i, rng: rng.normal(i == 1, 2), 3, 2, 1, 0.2, seed=seed).best == 1
            )
        return (
            rinott(lambda i, rng: rng.normal(i == 1, 1 + i / 2), 3, 1, 0.2, 5, seed=seed).best == 1
        )

    assert 0.77 < np.mean([correct(seed) for seed in range(1500)]) < 0.88


def test_replications_in_hand_are_used_and_only_the_shortfall_is_simulated():
    calls = []

    def simulate(system, rng):
        calls.append(system)
        return 1.0

    found = bechhofer(simulate, 3, 1, 1, data=[[9, 9], [], [0] * 20])
    assert np.bincount(calls, minlength=3).tolist() == [6, 8, 0]
    assert (found.best, found.sizes.tolist(), found.means.tolist()) == (0, [8, 8, 20], [3, 1, 0])
    first = [[0.0] * 10, [-3, 3] * 5]
    assert rinott(simulate, 2, 1, data=first).sizes.tolist() == [10, math.ceil(2.61412**2 * 10)]


def test_sample_sizes_scale_with_the_variance_and_rinott_uses_only_the_first_stage():
    assert set(bechhofer(normal, 3, 3, 0.5).sizes) == {math.ceil(2 * (1.91633 * 3 / 0.5) ** 2)}
    data = [[-1, 1] * 10 + [50]] + [[0] * 20] * 4
    wanted = math.ceil((2.91636 / 0.5) ** 2 * 20 / 19)
    assert rinott(normal, 5, 0.5, 0.1, 20, data=data).sizes.tolist() == [wanted] + [20] * 4


def test_the_subsets_follow_their_definitions():
    rng = np.random.default_rng(0)
    for _ in range(100):
        data = rng.normal(rng.normal(0, 2, (12, 1)), rng.uniform(0.2, 3, (12, 1)), (12, 6))
        x, v = data.mean(axis=1), data.var(axis=1, ddof=1)
        width = stats.t.ppf(0.95 ** (1 / 11), 5) * np.sqrt((v + v[:, None]) / 6)
        expected = (x[:, None] >= x - np.maximum(width - 1.5, 0)).all(axis=1)
        assert np.array_equal(screen_to_the_best(data, 1.5), expected)
        wanted = rng.random((1, 12)) < 0.3
        wanted[0, 0] = True
        found = ScreenToTheBest(12, 1.5, 0.05, 6).keeps_any(x[None], v[None], wanted)
        assert found[0] == (expected & wanted).any()
        expected = x[:10] >= x[:10].max() - (2.41702 * 3 * math.sqrt(2 / 6) - 1)
        assert np.array_equal(modified_gupta(data[:10], 3, 1), expected)
    assert np.array_equal(modified_gupta(data, 3, 0), compute.select(x, [1.5] * 12, 0.05, "gupta"))
    assert np.flatnonzero(modified_gupta(data, 3, 100)).tolist() == [x.argmax()]


@pytest.mark.parametrize("alpha", [0.01, 0.3])
@pytest.mark.parametrize(("behind", "kept"), [(0.999, True), (1.001, False)])
def test_a_system_is_kept_up_to_the_allowance_and_no_further(behind, kept, alpha):
    def data(allowance):
        return np.array([[-3, 3, 0], [4, -4, 0]]) - [[0], [behind * (allowance - 0.5)]]

    allowance = stats.norm.isf(alpha) * 2 * math.sqrt(2 / 3)
    assert modified_gupta(data(allowance), 2, 0.5, alpha).tolist() == [True, kept]
    allowance = stats.t.isf(alpha, 2) * math.sqrt((9 + 16) / 3)
    assert screen_to_the_best(data(allowance), 0.5, alpha).tolist() == [True, kept]


def test_constant_systems_that_tie_are_both_kept():
    assert screen_to_the_best([[1, 1], [1, 1], [0, 0]], 1).tolist() == [True, True, False]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rinott_constant(4, 0.25, 10), "above 1/k"),
        (lambda: rinott_constant(4, 95, 10), "below 1"),
        (lambda: rinott_constant(4, 0.95, 1), "n0 must be"),
        (lambda: bechhofer(normal, 3, 0, 1), "sigma must be"),
        (lambda: bechhofer(normal, 3, 1, 1e-6), "Raise delta"),
        (lambda: bechhofer([1, 2], 2, 1, 1), "must be a function"),
        (lambda: rinott(lambda system, rng: math.nan, 3, 1), "one finite number"),
        (lambda: rinott(normal, 3, 1, data=[[1], [2]]), "each of 3 systems"),
        (lambda: modified_gupta([1, 2, 3], 1, 1), "a row for each"),
        (lambda: screen_to_the_best([[1], [2]], 1), "2 or more"),
        (lambda: screen_to_the_best([[1, 2], [2, 3]], -1), "at least 0"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
