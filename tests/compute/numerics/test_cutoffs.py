import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad
from scipy.special import ndtr

from compute import cutoffs, indices
from tests.oracles import TIGHTEST, UNIFORM, quad_best


@pytest.mark.parametrize("method", TIGHTEST)
def test_reference_values(method):
    np.testing.assert_allclose(cutoffs([1, 2, 3], 0.05, method), TIGHTEST[method], rtol=1e-7)
    found = [cutoffs(np.arange(1, k + 1), 0.05, method, "uniform")[0] for k in (3, 20)]
    np.testing.assert_allclose(found, UNIFORM[method], rtol=2e-5)


@pytest.mark.parametrize(
    ("k", "h"), [(2, 1.64485), (3, 1.91633), (5, 2.16033), (20, 2.63093), (1000, 3.5303)]
)
def test_gupta_is_dp_and_dinf_at_equal_variances(k, h):
    v = np.full(k, 7.0)
    np.testing.assert_allclose(cutoffs(v, 0.05, "gupta", "uniform"), h, rtol=1e-5)
    np.testing.assert_allclose(cutoffs(v, 0.05, "dp"), h, rtol=1e-5)
    np.testing.assert_allclose(cutoffs(v, 0.05, "dinf") * np.sqrt(2), h, rtol=1e-5)


@pytest.mark.parametrize("rule", ["tightest", "uniform"])
def test_esttb_ignores_the_rule(rule):
    expected = stats.norm.ppf(0.95 ** (1 / 3))
    np.testing.assert_allclose(cutoffs([1, 2, 3, 4], 0.05, "esttb", rule), expected)


@pytest.mark.parametrize("alpha", [1e-9, 0.001, 0.5])
def test_uniform_cutoffs_for_two_systems_have_closed_forms(alpha):
    # |Z₁| + |Z₂| is √2 times the largest of two other independent half-normals.
    largest = stats.norm.isf(-np.expm1(np.log1p(-alpha) / 2) / 2)
    assert cutoffs([1, 9], alpha, "d1", "uniform")[0] == pytest.approx(np.sqrt(2) * largest)
    assert cutoffs([1, 9], alpha, "dp", "uniform")[0] == pytest.approx(stats.norm.isf(alpha / 2))


@pytest.mark.parametrize("alpha", [0.001, 0.5])
def test_uniform_cutoffs_against_other_routes(alpha):
    c = cutoffs([1, 1, 1], alpha, "d1", "uniform")[0]
    half = stats.halfnorm
    inside = quad(lambda z: half.pdf(z) * half.cdf((c - z) / np.sqrt(2)) ** 2, 0, c)[0]
    assert 1 - inside == pytest.approx(alpha, rel=1e-6)
    for k in (5, 200):
        tukey = stats.studentized_range.isf(alpha, k, np.inf) / np.sqrt(2)
        assert cutoffs(np.ones(k), alpha, "dp", "uniform")[0] == pytest.approx(tukey, rel=1e-6)
    sums = np.abs(np.random.default_rng(0).normal(size=(20_000, 200))).sum(axis=1)
    share = (sums > cutoffs(np.ones(200), alpha, "d1", "uniform")[0]).mean()
    assert share == pytest.approx(alpha, abs=4 * np.sqrt(alpha / 20_000))


@pytest.mark.parametrize(("method", "width"), [("dinf", np.add), ("dp", np.hypot)])
@pytest.mark.parametrize("alpha", [0.001, 0.05, 0.5])
@pytest.mark.parametrize("v", [[1e-4, 1, 1e4], [1e-4, 1e-4, 1e4], [1e-4, 0.3, 1, 1, 1e4]])
def test_integrated_cutoffs_are_right_to_five_digits(method, width, alpha, v):
    s = np.sqrt(v)
    for i, c in enumerate(cutoffs(v, alpha, method)):
        handicap = width(s[i], s) * (np.arange(len(v)) != i)
        low, high = (quad_best(-c * factor * handicap, v, i) for factor in (1 - 1e-5, 1 + 1e-5))
        assert low < 1 - alpha < high


@pytest.mark.parametrize(("method", "width"), [("dinf", np.add), ("dp", np.hypot)])
def test_pooling_many_rivals_costs_no_digits(method, width):
    v = np.repeat([1, 1.2, 1.5, 1.7, 9], 20)
    s, z = np.sqrt(v), np.linspace(-9, 9, 400)
    for i, c in list(enumerate(cutoffs(v, 0.05, method)))[::20]:
        rivals = np.delete(s, i)[:, None]
        beaten = ndtr((s[i] * z + c * width(s[i], rivals)) / rivals).prod(axis=0)
        assert np.trapezoid(beaten * stats.norm.pdf(z), z) == pytest.approx(0.95, abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("clumps", [[0], [0, 3.5, 7]])
def test_interpolation_across_many_systems_keeps_the_accuracy(clumps):
    # Clumps a decade wide span eight decades, yet leave most cutoffs to be interpolated.
    rng = np.random.default_rng(4)
    v = 10 ** (np.resize(clumps, 90) + rng.uniform(0, 1, 90))
    # With t = z + c, every rival's step lies around t = 0, however sharp it is.
    u, step = np.linspace(-14.7, 14.7, 400, retstep=True)
    t, weights = 1e-5 * np.sinh(u), 1e-5 * np.cosh(u) * step
    for i, found in enumerate(cutoffs(v, 0.05, "dinf")):
        lead = np.sqrt(v[i] / np.delete(v, i))[:, None] * t
        low, high = (
            ndtr(lead + c).prod(axis=0) * stats.norm.pdf(t - c) @ weights
            for c in found * np.array([1 - 2e-6, 1 + 2e-6])
        )
        assert low < 0.95 < high


@pytest.mark.slow
@pytest.mark.parametrize("method", ["d1", "d2"])
@pytest.mark.parametrize(("k", "decades"), [(2, 1), (3, 8), (4, 8), (20, 1), (20, 8), (80, 2)])
def test_coverage_at_equal_means(method, k, decades):
    rng, draws = np.random.default_rng(k), 60_000
    v = 10 ** rng.permutation(np.linspace(0, decades, k))
    x = np.sqrt(v) * rng.normal(size=(draws, k))
    found, promised = indices(x, v, method), 0 if k <= 3 else 0.007 if k <= 20 else 0.01
    for alpha in (0.001, 0.05, 0.5):
        error = (found <= cutoffs(v, alpha, method)).mean(axis=0) - (1 - alpha)
        deviation = np.sqrt(alpha * (1 - alpha) * (promised**2 + 1 / draws))
        assert np.sqrt((error**2).mean()) < 2.5 * deviation, alpha
        assert np.abs(error).max() < 4 * deviation, alpha


@pytest.mark.parametrize("method", TIGHTEST)
def test_cutoffs_repeat_and_follow_their_systems(method):
    v = np.array([3.0, 1, 2, 1, 8, 0.5])
    found = cutoffs(v, 0.1, method)
    assert found[1] == found[3]
    np.testing.assert_array_equal(cutoffs(v, 0.1, method), found)
    np.testing.assert_allclose(cutoffs(v[::-1], 0.1, method)[::-1], found, rtol=1e-8)
    assert (found < cutoffs(v, 0.1, method, "uniform")).all()


@pytest.mark.parametrize(
    ("method", "alpha", "released"),
    [
        ("d1", 0.003, [9.054380971, 4.477169356]),
        ("d1", 0.2, [5.77791319, 2.298291375]),
        ("d2", 0.003, [22.636214587, 13.46334333]),
        ("d2", 0.2, [9.496442141, 3.513048462]),
    ],
)
def test_simulated_cutoffs_keep_their_released_digits(method, alpha, released):
    # The search stops within 10⁻⁴ of α, so other steps would change what an old link shows.
    assert cutoffs(np.arange(1, 21), alpha, method)[[0, -1]] == pytest.approx(released, rel=1e-8)
