"""Common random numbers, against a quadratic solver, a normal integral and simulation."""

import tracemalloc

import numpy as np
import pytest
from scipy.linalg import solve_triangular
from scipy.optimize import lsq_linear
from scipy.special import ndtr
from scipy.stats import multivariate_normal

from compute import cutoffs, indices, posterior_pcs, run_experiment, select
from compute.experiment.instances import generated
from compute.numerics.known import bayes, correlated_cutoffs, integrated_cutoffs, posterior
from compute.support import progress

DISCREPANCIES = ["d1", "d2", "dinf", "dp"]
CASES = {
    "two": ([1, 4], 0.5),
    "negatively correlated differences": ([4, 1, 9], 0.9),
    "those and a fourth": ([4, 1, 9, 4], 0.9),
    "four decades": ([100, 1, 1e4, 3, 2000], 0.95),
}
each_case = pytest.mark.parametrize(("v", "rho"), CASES.values(), ids=CASES)


def covariance(v, rho):
    return np.sqrt(np.outer(v, v)) * (rho + (1 - rho) * np.eye(len(v)))


def gaps_to(system, k):
    return np.delete(np.eye(k) - np.eye(k)[system], system, axis=0)


def noise(v, rho, rows):
    normal = np.random.default_rng(0).standard_normal((rows, len(v)))
    return normal @ np.linalg.cholesky(covariance(v, rho)).T


def solver_d2(x, v, rho, system):
    """Fit means that are a common level, less a shortfall for each rival."""
    k, root = len(v), np.linalg.cholesky(covariance(v, rho))
    design, least = -np.eye(k), np.zeros(k)
    design[:, system], least[system] = 1, -np.inf
    whitened = (solve_triangular(root, part, lower=True) for part in (design, x - x.max()))
    return 2 * lsq_linear(*whitened, (least, np.inf), method="bvls", tol=1e-14).cost


def gaps_below(limits, v, rho, system):
    gaps = gaps_to(system, len(v))
    spread = gaps @ covariance(v, rho) @ gaps.T
    unit = np.sqrt(spread.diagonal())
    law = multivariate_normal(cov=spread / np.outer(unit, unit), abseps=3e-6, seed=0)
    return law.cdf(limits / unit)


@pytest.mark.parametrize("rho", [0.05, 0.95])
@pytest.mark.parametrize(("k", "ratio"), [(2, 4), (3, 1e4), (8, 5), (8, 1e8), (110, 1e4)])
def test_indices_match_their_definitions(k, ratio, rho):
    rng = np.random.default_rng(k)
    v = rng.permutation(np.geomspace(1, ratio, k))
    x = np.array([noise(v, rho, 1)[0], rng.integers(3, size=k), 1e9 + 9 * rng.normal(size=k)])
    d2, dp = (indices(x, v, method, correlation=rho) for method in ("d2", "dp"))
    for system in range(k):
        gaps = gaps_to(system, k)
        errors = np.sqrt((gaps @ covariance(v, rho) * gaps).sum(axis=1))
        assert dp[:, system] == pytest.approx((x @ gaps.T / errors).max(axis=1, initial=0))
    for system in rng.permutation(k)[: 4 if k < 100 else 1]:
        expected = [solver_d2(row, v, rho, system) for row in x]
        assert d2[:, system] == pytest.approx(expected, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("method", ["d2", "dp"])
def test_leaving_rivals_out_changes_no_index(method, monkeypatch):
    v = np.random.default_rng(1).lognormal(0, 1.5, 300).round(1) + 0.1
    x = noise(v, 0.9, 6) - np.outer([0, 0, 0.01, 0.1, 1, 10], np.arange(300))
    pruned = indices(x, v, method, correlation=0.9)
    monkeypatch.setattr("compute.numerics.known.correlated.MOST_DENSE", 300)
    monkeypatch.setattr("compute.numerics.known.correlated.MOST_PAIRS", 300**2)
    np.testing.assert_allclose(pruned, indices(x, v, method, correlation=0.9), rtol=1e-9)


@pytest.mark.parametrize("method", ["d2", "dp"])
def test_many_systems_need_no_table_of_pairs(method):
    rng = np.random.default_rng(0)
    x, v = rng.normal(size=10_000), rng.chisquare(10, 10_000)
    tracemalloc.start()
    found = indices(x, v, method, correlation=0.9)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.flatnonzero(found == 0).tolist() == [x.argmax()]
    assert peak < 20e6


@each_case
def test_the_posterior_is_a_normal_orthant(v, rho):
    x = np.random.default_rng(2).normal(size=len(v))
    expected = [gaps_below(-gaps_to(i, len(v)) @ x, v, rho, i) for i in range(len(v))]
    assert posterior_pcs(1e9 + x, v, correlation=rho) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("ratio", [1, 5, 1e8])
@pytest.mark.parametrize(("k", "rho"), [(4, 0.95), (20, 0.5), (50, 0.95)])
def test_the_posterior_averages_independent_ones(k, rho, ratio):
    v = np.geomspace(1, ratio, k)
    x, shared = 2 * noise(v, rho, 1)[0], np.linspace(-6, 6, 241)
    given = posterior_pcs(x + np.outer(shared, np.sqrt(rho * v)), (1 - rho) * v)
    expected = np.average(given, axis=0, weights=np.exp(-(shared**2) / 2))
    assert posterior_pcs(x, v, correlation=rho) == pytest.approx(expected, abs=5e-7)


@pytest.mark.slow
@pytest.mark.parametrize(("k", "ratio", "rho"), [(4, 1e4, 0.95), (20, 4, 0.5), (50, 1e4, 0.9)])
def test_rough_posteriors_change_no_verdict(k, ratio, rho):
    v = np.geomspace(1, ratio, k)
    x = noise(v, rho, 800 // k)
    full = posterior_pcs(x, v, correlation=rho)
    error = np.abs(bayes.fine_probabilities(x, np.sqrt(v), rho) - full).sum(axis=1) / 2
    assert error.max() < bayes.FINE_MARGIN / 2
    # Each α lies a hair from one row's own threshold.
    levels = np.concatenate([bayes.levels(row) for row in full])
    for level in [levels[levels < most].max() for most in (0.002, 0.05, 0.5)]:
        for alpha in np.clip([level - 1e-6, level + 1e-6], 0.001, 0.5):
            kept = select(x, v, alpha, "bayes", correlation=rho)
            np.testing.assert_array_equal(kept, bayes.subset(full, alpha))


@each_case
@pytest.mark.parametrize("method", ["dinf", "dp"])
def test_pairwise_cutoffs_leave_alpha_outside(v, rho, method):
    s, found = np.sqrt(v), cutoffs(v, 0.1, method, correlation=rho)
    for i in (0, 1):
        others = np.delete(s, i)
        errors = np.sqrt(others**2 + v[i] - 2 * rho * others * s[i])
        limits = found[i] * (errors if method == "dp" else others + s[i])
        assert gaps_below(limits, v, rho, i) == pytest.approx(0.9, abs=1e-5)


@pytest.mark.parametrize("alpha", [0.5, 0.05, 1e-12])
def test_pairwise_cutoffs_meet_the_cases_that_need_no_new_integral(alpha):
    v = [1, 2, 30, 400, 1e8]
    assert cutoffs(v, alpha, "dp", correlation=1e-12) == pytest.approx(cutoffs(v, alpha, "dp"))
    # With equal variances the shared noise cancels.
    expected = cutoffs([0.1] * 500, alpha, "dinf") * np.sqrt(0.1)
    assert cutoffs([1] * 500, alpha, "dinf", correlation=0.9) == pytest.approx(expected, rel=1e-5)


def test_pooling_and_interpolating_many_systems_costs_no_accuracy(monkeypatch):
    v = np.geomspace(1, 3, 60)
    found = cutoffs(v, 0.05, "dp", correlation=0.95)
    monkeypatch.setattr(integrated_cutoffs, "MOST_SOLVED", 60)
    monkeypatch.setattr(correlated_cutoffs, "CELL", 300)
    assert found == pytest.approx(cutoffs(v, 0.05, "dp", correlation=0.95), rel=1e-5)


@pytest.mark.parametrize(("v", "rho"), [*CASES.values(), (np.geomspace(1, 9, 12), 0.7)])
@pytest.mark.parametrize("method", DISCREPANCIES)
def test_at_equal_means_each_system_is_kept_with_probability_one_less_alpha(v, rho, method):
    kept = select(noise(v, rho, 30_000), v, 0.1, method, correlation=rho)
    assert kept.mean(axis=0) == pytest.approx(0.9, abs=0.008)


@pytest.mark.parametrize(
    ("v", "rho", "expected"),
    [
        ([1, 2, 3], 0.5, [2.0579, 3.9639, 1.0387, 1.9346]),
        ([1, 2, 3], 0.9, [1.2591, 3.7272, 0.6013, 1.9018]),
        ([4, 1, 9], 0.9, [1.0882, 4.4286, 0.6902, 1.9593]),
    ],
)
def test_reference_cutoffs(v, rho, expected):
    found = [cutoffs(v, 0.05, method, correlation=rho)[0] for method in DISCREPANCIES]
    assert found == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("rho", "dp", "esttb"), [(0, 9.9, 10.6), (0.5, 8.2, 11.1), (0.9, 5.1, 11.3)]
)
def test_the_twenty_systems(rho, dp, esttb):
    found = run_experiment(*generated(), 0.05, methods=["dp", "esttb"], correlation=rho)
    assert [found[name].mean_size for name in found] == pytest.approx([dp, esttb], abs=0.1)


def test_the_experiment_draws_correlated_means_for_a_rule_that_ignores_it():
    found = run_experiment([0, 0], [1, 4], 0.2, 40_000, methods=["esttb"], correlation=0.5)
    expected = ndtr(cutoffs([1, 4], 0.2, "esttb") * np.sqrt(5 / 3))
    assert found["esttb"].inclusion == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize("method", ["d2", "dp", "bayes"])
def test_little_work_lies_between_reports(method, monkeypatch):
    work = [0]

    def counted(z):
        work[-1] += np.size(z)
        return ndtr(z)

    def listen(fraction):
        work.append(0)
        if len(work) > 50:
            raise InterruptedError

    monkeypatch.setattr(posterior, "ndtr", counted)
    monkeypatch.setattr(correlated_cutoffs, "ndtr", counted)
    v = np.geomspace(1, 1e4, 200)
    with progress.listening(listen), pytest.raises(InterruptedError):
        run_experiment(0 * v, v, 0.05, 1000, methods=[method], correlation=0.9)
    assert max(work) < 1e6


@pytest.mark.parametrize("rho", [-0.1, 0.96, np.nan, "0.5", None])
def test_a_correlation_out_of_range_is_named(rho):
    x, v = [0, 1, 2, 3], [1, 2, 3, 4]
    for call, arguments in {
        indices: (x, v, "dp"),
        cutoffs: (v, 0.05, "dp"),
        posterior_pcs: (x, v),
        select: (x, v, 0.05, "bayes"),
        run_experiment: (x, v, 0.05),
    }.items():
        with pytest.raises(ValueError, match="correlation must be"):
            call(*arguments, correlation=rho)


def test_uniform_d1_is_refused_above_three_systems():
    assert cutoffs([1, 2, 3], 0.05, "d1", "uniform", correlation=0.5).shape == (3,)
    with pytest.raises(ValueError, match=r"uniform cutoff of 'd1'.*correlation"):
        run_experiment([0] * 4, [1] * 4, 0.05, rule="uniform", correlation=0.5)
