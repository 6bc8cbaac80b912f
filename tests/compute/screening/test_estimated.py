"""The lean rule, and what plugging in estimated variances costs."""

import itertools
import re

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

from compute import cutoffs, indices, screen
from compute.rules import for_data
from compute.screening.advice import quiet_best


def summary(x, variance, n):
    return pd.DataFrame({"name": range(len(x)), "mean": x, "variance": variance, "n": n})


def by_definition(x, variance, n, alpha):
    """Each system's largest gap over its allowance, from all k² pairs."""
    tail = -np.expm1(np.log1p(-alpha) / (len(x) - 1))
    v, t2, z2 = variance / n, stats.t.isf(tail, n - 1) ** 2, stats.norm.isf(tail) ** 2
    one = (t2 * v)[:, None] + z2 * v
    return ((x - x[:, None]) / np.sqrt(np.maximum(one, one.T))).max(axis=1)


@pytest.mark.slow
@pytest.mark.parametrize("k", [2, 7, 600])
@pytest.mark.parametrize("front", [False, True])
@pytest.mark.parametrize("sizes", [(5, 6), (2, 40)])
def test_lean_is_its_definition_and_never_keeps_more_than_esttb(k, front, sizes):
    rng = np.random.default_rng(k)
    n, variance = rng.integers(*sizes, k), rng.lognormal(0, 1, k)
    # On a front, every system is the quietest of those that are as good.
    x = 9 * np.sqrt(variance / n) if front else rng.normal(0, 2, k)
    lean, esttb = (screen(summary(x, variance, n), method) for method in ("lean", "esttb"))
    np.testing.assert_array_equal(lean.kept, by_definition(x, variance, n, 0.05) <= 1)
    assert not (lean.kept & ~esttb.kept).any()
    for i in np.flatnonzero((lean.drop_alpha > 1e-9) & (lean.drop_alpha < 0.49))[:6]:
        exact = optimize.brentq(
            lambda a, i=i: by_definition(x, variance, n, np.exp(a))[i] - 1, -25, np.log(0.6)
        )
        assert np.log(lean.drop_alpha[i]) == pytest.approx(exact, abs=0.005)


def test_with_known_variances_lean_is_esttb():
    table = summary(np.linspace(0, 3, 30), 1, 5)
    lean, esttb = (screen(table, method, known_variances=True) for method in ("lean", "esttb"))
    np.testing.assert_array_equal(lean.drop_alpha, esttb.drop_alpha)


def test_a_constant_system():
    assert screen({"a": [1, 1], "b": [2, 2], "c": [2, 2]}, "lean").subset == ("b", "c")


def pair_error(tail, first, second, shares):
    """P(the gap passes its allowance) for one pair, over both sample variances.

    The normal tail is averaged on a grid in the logarithm of each χ², apart from the other.
    """
    grids = []
    for df in (first, second):
        low, high = np.log([stats.chi2.ppf(1e-7 * tail, df), stats.chi2.isf(1e-7 * tail, df)])
        u = np.arange(low, high, min(0.3, 0.5 / df**0.5))
        weights = np.exp(stats.chi2.logpdf(np.exp(u), df) + u)
        grids.append((np.exp(u) / df, weights / weights.sum(), stats.t.isf(tail, df) ** 2))
    (a, wa, ta), (b, wb, tb) = grids
    z2 = stats.norm.isf(tail) ** 2
    for share in shares:
        one, other = share * a[:, None], (1 - share) * b
        allowance = np.sqrt(np.maximum(ta * one + z2 * other, z2 * one + tb * other))
        yield wa @ special.ndtr(-allowance) @ wb


@pytest.mark.parametrize("tail", [0.5, 0.3, 0.05, 1e-3, 1e-6, 1e-9])
def test_one_pair_never_errs_more_than_it_may_and_at_the_extremes_just_as_much(tail):
    shares = [0, 1e-4, 0.01, 0.05, *np.linspace(0.1, 0.9, 9), 0.95, 0.99, 1 - 1e-4, 1]
    for first, second in itertools.combinations_with_replacement([1, 2, 3, 5, 9, 30, 200, 3000], 2):
        errors = np.array(list(pair_error(tail, first, second, shares))) / tail
        assert errors.max() <= 1 + 1e-5, (first, second)
        assert errors[[0, -1]] == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize(
    ("k", "n", "expected"), [(10, 5, "74%"), (100, 5, "22%"), (20, 30, "91.5%")]
)
@pytest.mark.parametrize("method", ["dp", "dinf"])
def test_plugging_in_always_warns_of_how_low_it_can_fall(k, n, expected, method):
    table = summary(np.arange(k), 1, n)
    assert f"can fall to {expected}" in screen(table, method, rule="tightest").warnings[0]
    assert screen(table, method, rule="tightest", known_variances=True).warnings == ()
    assert re.search("uniform .* almost nothing", screen(table, method).guarantee)


@pytest.mark.parametrize("method", ["dp", "esttb", "lean"])
def test_calling_sample_variances_known_is_plugging_in(method):
    runs = dict(zip("abcdefghij", np.random.default_rng(0).normal(size=(10, 5)), strict=True))
    assert "fall to 74%" in screen(runs, method, rule="tightest", known_variances=True).warnings[0]
    assert screen(runs, method, rule="tightest", known_variances=1).warnings == ()


def test_a_small_loss_gets_the_digits_that_show_it():
    chance = stats.t.cdf(stats.norm.ppf(0.95**0.5), 999) ** 2
    said = screen(summary([0, 1, 2], 1, 1000), "dp", rule="tightest").warnings[0]
    assert f"fall to {chance:.2%}," in said


@pytest.mark.parametrize("method", ["d1", "d2", "dinf", "dp"])
def test_the_low_point_is_what_a_quiet_best_system_suffers(method):
    rng, n = np.random.default_rng(0), np.array([12, 3, 5, 5, 9])
    v = np.array([1e-10, 1, 1, 1, 1])
    # Beside so quiet a system neither its index nor its cutoff depends on the rivals' scales.
    gaps = rng.standard_t(n - 1, (60_000, 5)) * np.sqrt(v)
    kept = indices(gaps, v, method)[:, 0] <= cutoffs(v, 0.05, method)[0]
    assert quiet_best(for_data(method), n, 0.05, "tightest") == pytest.approx(
        kept.mean(), abs=0.007
    )


def test_mcb_owns_up_to_a_small_noisy_sample_that_no_test_detects():
    result = screen(summary([0, 1, 2], [1, 1, 1], [5, 30, 30]), "mcb")
    assert "small sample has the larger variance" in result.warnings[0]
    assert "no test detects" in screen(summary([0, 1], 1, 9), "mcb").guarantee
