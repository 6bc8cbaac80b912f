"""Verdicts against the definitions, invariances, refusals and warnings."""

import subprocess
import sys
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from compute import cutoffs, indices
from compute.data.samples import Samples, Summary
from compute.numerics.estimated.tightest_tails import PairwiseLaw
from compute.numerics.estimated.uniform_tails import sum_tail
from compute.numerics.known.discrepancies import quadrature_sum
from compute.rules import SCREENING_METHODS, for_data
from compute.rules.problem import Problem
from compute.screening.advice import warnings
from compute.screening.comparison import compare
from compute.screening.screen import screen_samples

TERMS = {method: for_data(method).terms for method in SCREENING_METHODS}
METHODS = [name for name, it in TERMS.items() if it.outputs == "normal" and not it.known_variances]
RULED = [method for method in METHODS if for_data(method).terms.has_cutoff_rule]
CASES = [(method, "uniform") for method in METHODS] + [(method, "tightest") for method in RULED]


def wide(table):
    table = np.asarray(table, float)
    varies = np.nanmax(table, 0) > np.nanmin(table, 0)
    names = tuple(f"s{at}" for at in range(table.shape[1]))
    n, variance = (~np.isnan(table)).sum(0), np.nanvar(table, 0, ddof=1) * varies
    return Samples(
        names, n, np.nanmean(table, 0), variance, variance**0.5, table.T[~np.isnan(table.T)], table
    )


def draw(seed, k, n=12, ragged=False):
    rng = np.random.default_rng(seed)
    table = rng.normal(size=(n, k)) * rng.uniform(0.5, 2, k) + 1.5 * rng.normal(size=k)
    if ragged:
        table[np.arange(n)[:, None] >= rng.integers(2, n + 1, k)] = np.nan
    return table


def esttb_by_definition(samples, alpha):
    t = stats.t.ppf((1 - alpha) ** (1 / (len(samples.n) - 1)), samples.n - 1)
    squares = t**2 * samples.variance / samples.n
    return (samples.mean[:, None] >= samples.mean - np.sqrt(squares[:, None] + squares)).all(1)


@pytest.mark.parametrize(("k", "ragged"), [(2, True), (5, True), (150, True), (150, False)])
def test_esttb_and_its_drop_alpha_match_the_definition(k, ragged):
    samples = wide(draw(k, k, ragged=ragged))
    result = screen_samples(samples)
    assert (result.kept == esttb_by_definition(samples, 0.05)).all()
    assert (np.isinf(result.drop_alpha) == esttb_by_definition(samples, 0.5)).all()
    for at in np.flatnonzero((result.drop_alpha > 1e-6) & (result.drop_alpha < 0.49)):
        assert esttb_by_definition(samples, result.drop_alpha[at] * 0.998)[at]
        assert not esttb_by_definition(samples, result.drop_alpha[at] * 1.002)[at]


def test_paired_is_the_least_of_scipys_paired_tests_under_huge_shared_noise():
    table = draw(1, 7) + 1e7 * np.random.default_rng(2).normal(size=(12, 1))
    found = screen_samples(wide(table), "paired").drop_alpha
    for at in range(7):
        tests = stats.ttest_rel(np.delete(table, at, 1), table[:, [at]], alternative="greater")
        assert min(found[at], 0.5) == pytest.approx(min(6 * tests.pvalue.min(), 0.5), rel=1e-5)


@pytest.mark.parametrize(
    ("rivals", "df", "alpha", "published"),
    [(3, 10, 0.05, 2.34), (2, 30, 0.05, 1.99), (4, 60, 0.05, 2.21), (7, 12, 0.01, 3.56)],
)
def test_dunnett_constants(rivals, df, alpha, published):
    found = PairwiseLaw.of(np.ones(rivals + 1), quadrature_sum, df).cutoffs(alpha)
    assert found == pytest.approx(published, abs=0.006)


@pytest.mark.parametrize("df", [2, 9, 500, 10**7])
def test_dunnett_for_one_comparison_is_students_t(df):
    law = PairwiseLaw.of(np.array([1.0, 3.0]), quadrature_sum, df)
    for alpha in (0.4, 0.05, 1e-6):
        assert law.cutoffs(alpha) == pytest.approx(stats.t.isf(alpha, df), rel=1e-4)


def test_mcb_with_unequal_sizes_matches_scipys_dunnett():
    table = draw(5, 4, ragged=True)
    result = screen_samples(wide(table), "mcb")
    columns = [column[~np.isnan(column)] for column in table.T]
    for at in range(4):
        rivals = columns[:at] + columns[at + 1 :]
        test = stats.dunnett(*rivals, control=columns[at], alternative="greater", rng=0)
        assert min(result.drop_alpha[at], 0.5) == pytest.approx(
            min(test.pvalue.min(), 0.5), abs=1e-3
        )
        high = max(0, -test.confidence_interval().low.max())
        assert result.mcb_high[at] == pytest.approx(high, abs=0.02)
    flipped = screen_samples(wide(-table), "mcb", minimize=True)
    assert flipped.mcb_low == pytest.approx(-result.mcb_high)


@pytest.mark.slow
@pytest.mark.parametrize("k", [2, 3, 8, 80])
@pytest.mark.parametrize(("method", "rule"), [case for case in CASES if case[0] in RULED])
def test_with_known_variances_a_system_drops_where_its_index_is_the_cutoff(k, method, rule):
    x, v = np.zeros(k), np.random.default_rng(k).uniform(0.25, 4, k)
    x[0] = -1
    x *= for_data(method).radius(cutoffs(v, 0.03, method, rule)[0] / indices(x, v, method)[0])
    samples = Summary(tuple(map(str, range(k))), np.full(k, 4), x, 4 * v, np.sqrt(4 * v))
    found = screen_samples(samples, method, rule=rule, known_variances=True).drop_alpha[0]
    assert found == pytest.approx(0.03, rel=0.1 if for_data(method).is_simulated(k, rule) else 0.04)


def test_known_variances_may_be_numbers():
    samples = wide(draw(0, 5))
    expected = screen_samples(replace(samples, sd=np.full(5, 2.0)), known_variances=True)
    for given in (4, [4] * 5):
        result = screen_samples(samples, known_variances=given)
        assert result.drop_alpha == pytest.approx(expected.drop_alpha)
        assert result.high - result.mean == pytest.approx(1.959964 * (4 / 12) ** 0.5)
        assert (result.variance == samples.variance).all()


@pytest.mark.parametrize("df", [[1, 1], [1, 3, 30, 200], [9] * 60])
@pytest.mark.parametrize("power", [1, 2])
def test_convolution_matches_simulation(df, power):
    df, tails = np.array(df, float), np.array([0.5, 0.05, 0.005])
    sums = (np.abs(np.random.default_rng(0).standard_t(df, (100_000, len(df)))) ** power).sum(1)
    found = sum_tail(np.quantile(sums, 1 - tails), df, power)
    assert (np.abs(found - tails) < 4 * np.sqrt(tails / 100_000)).all()


@pytest.mark.parametrize("k", [2, 20, 1000])
def test_convolution_reaches_chi_square(k):
    tails = np.array([0.5, 0.05, 1e-5])
    assert sum_tail(stats.chi2.isf(tails, k), np.full(k, 1e9), 2) == pytest.approx(tails, rel=0.01)


def test_mcb_guarantee_is_exact_at_equal_means():
    rng, n = np.random.default_rng(0), np.array([2, 3, 6, 20])
    s, df = n**-0.5, (n - 1).sum()
    x = rng.normal(size=(100_000, 4)) * s / np.sqrt(rng.chisquare(df, (100_000, 1)) / df)
    kept = indices(x, s**2, "dp") <= PairwiseLaw.of(s, quadrature_sum, df).cutoffs(0.1)
    assert kept.mean(axis=0) == pytest.approx(0.9, abs=0.004)


@pytest.mark.parametrize("method", RULED)
def test_uniform_guarantees_at_equal_means(method):
    rng, n, sigma = np.random.default_rng(0), np.array([2, 3, 10]), np.array([1, 0.3, 3])
    x = rng.normal(size=(1000, 3)) * sigma / np.sqrt(n)
    v = sigma**2 * rng.chisquare(n - 1, (1000, 3)) / (n - 1) / n
    index = np.concatenate([indices(*pair, method) for pair in zip(x, v, strict=True)])
    assert (for_data(method).uniform_levels(index, n - 1.0) >= 0.1).reshape(-1, 3).mean(
        0
    ).min() > 0.9


@pytest.mark.slow
@pytest.mark.parametrize(("method", "rule"), CASES)
def test_order_direction_and_units_change_nothing(method, rule):
    table, rng = draw(3, 9, ragged=TERMS[method].independent), np.random.default_rng(0)
    result, order = screen_samples(wide(table), method, rule=rule), rng.permutation(9)
    moved = wide(-1e-90 * (rng.permutation(table)[:, order] + 1e6))
    other = screen_samples(moved, method, 0.2, minimize=True, rule=rule)
    assert other.drop_alpha == pytest.approx(result.drop_alpha[order], rel=1e-5, abs=1e-9)
    assert (other.kept == (result.drop_alpha[order] >= 0.2)).all()
    assert (compare(moved, 0.05, minimize=True, rule=rule)[method] == result.kept[order]).all()


@pytest.mark.parametrize(("method", "rule"), CASES)
@pytest.mark.parametrize("alpha", [1e-8, 0.5])
def test_duplicates_stay_together(method, rule, alpha):
    for k in (2, 5):
        result = screen_samples(wide(np.tile(draw(0, 1, n=2), k)), method, alpha, rule=rule)
        assert result.kept.all()


@pytest.mark.parametrize("method", ["esttb", "paired", "mcb"])
def test_constant_systems_tie_through_rounding(method):
    result = screen_samples(wide([[0.1 + 0.2, 0.3, 0.29]] * 3), method)
    assert result.subset == ("s0", "s1")
    assert list(result.drop_alpha) == [np.inf, np.inf, 0]


def test_refusals_name_the_systems_and_a_way_out():
    table = draw(0, 4)
    table[:, 2], table[0, 1] = 7, np.nan
    found = compare(wide(table))
    for method in (*RULED, "bayes"):
        assert "system s2" in found[method]
        assert "esttb" in found[method]
    assert "system s1" in found["paired"]
    with pytest.raises(ValueError, match=r"No counter\. esttb"):
        screen_samples(replace(wide(table), matched=None, unmatched="No counter."), "paired")
    for bad in ([1, 2], -1, np.nan):
        with pytest.raises(ValueError, match="Known variances"):
            screen_samples(wide(table), known_variances=bad)


def test_warnings_name_the_method_to_use():
    rng = np.random.default_rng(0)
    noise = rng.normal(size=(20, 4))
    shared = wide(noise + 2 * rng.normal(size=(20, 1)))
    assert "use paired" in screen_samples(shared).warnings[0]
    assert not screen_samples(shared, "paired").warnings
    assert "Use esttb" in screen_samples(wide(noise * [1, 1, 1, 6]), "mcb").warnings[0]
    rough = screen_samples(wide(noise[:3]), "dp", rule="tightest")
    assert "very few" in rough.warnings[1]
    assert "no guarantee" in rough.guarantee


@pytest.mark.parametrize("k", [2, 10, 1000])
def test_clean_data_raise_few_false_alarms(k):
    rng = np.random.default_rng(k)
    alarms = [
        warnings(
            Problem.of(wide(rng.normal(size=(6, k))), False, False),
            for_data("mcb"),
            0.05,
            "uniform",
        )
        for _ in range(200)
    ]
    assert sum(map(bool, alarms)) <= 3


def test_many_systems_need_no_square_array():
    samples = wide(draw(0, 20_000, n=6, ragged=True))
    tracemalloc.start()
    result = screen_samples(samples)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200 * samples.mean.nbytes
    assert len(result.sentence) < 150


def test_importing_stays_light():
    program = "import sys, compute.screening.screen; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"pandas", "scipy.stats"} & set(loaded)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["dinf", "dp"])
def test_tightest_cutoffs_beside_an_almost_constant_system(method):
    s = np.append(np.random.default_rng(0).uniform(0.5, 2, 30), 1e-16)
    found = PairwiseLaw.of(s, for_data(method).width).cutoffs(0.05)
    assert found == pytest.approx(cutoffs(s**2, 0.05, method), rel=3e-4)


@pytest.mark.parametrize(
    ("method", "rule", "known", "promise"),
    [
        ("esttb", "tightest", False, "probability at least 90%, if the systems are independent"),
        ("paired", "uniform", False, "at least 90%, if replications are independent"),
        ("mcb", "uniform", False, "normal with equal variances."),
        ("dp", "tightest", True, "the variances taken as known are the true ones."),
        ("dp", "tightest", False, "There is no guarantee of 90%"),
        ("bayes", "uniform", False, "no frequentist guarantee"),
    ],
)
def test_the_guarantee_states_the_level_and_what_it_assumes(method, rule, known, promise):
    result = screen_samples(wide(draw(0, 3)), method, 0.1, rule=rule, known_variances=known)
    assert promise in result.guarantee


def test_antithetic_systems_are_warned_of_too():
    noise = np.random.default_rng(0).normal(size=(30, 2))
    table = noise @ [[1, -1], [0, 0.5]]
    correlation = np.corrcoef(table.T)[0, 1]
    assert f"mean correlation {correlation:.2f}" in screen_samples(wide(table)).warnings[0]
