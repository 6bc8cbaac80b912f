"""The mathematics behind the pictures that explain: moves, sliding balls and the index's law."""

import numpy as np
import pytest
import shapely
from scipy import stats

from compute import cutoffs, inclusion_probability, indices, posterior_pcs
from compute.numerics.known.geometry import means_at
from compute.plane import equal_means, triangle
from compute.plane.balls import posterior_rings, shadow, slid
from compute.plane.moves import moves
from compute.plane.observation import replications_behind, running_total
from compute.plane.regions import region
from tests.oracles import solver_index

COMBINE = {"d1": np.sum, "d2": lambda sizes: sizes @ sizes, "dinf": np.max, "dp": np.max}
VARIANCES = [[1, 2, 3], [9, 0.1, 1], [0.01, 5, 0.3]]


@pytest.mark.parametrize("method", COMBINE)
def test_the_moves_make_system_one_best_at_the_least_cost(method):
    rng = np.random.default_rng(0)
    for x, v in zip(rng.normal(100, 3, (12, 3)), rng.lognormal(0, 1, (12, 3)), strict=True):
        found = moves(x, v, method)
        assert found.after[0] == pytest.approx(found.level) == found.after.max()
        assert COMBINE[method](found.sizes) == pytest.approx(
            solver_index(x - 100, v, 0, method), abs=1e-5
        )
        if method != "dp":
            np.testing.assert_allclose(found.sizes, abs(found.after - x) / v**0.5, atol=1e-9)


@pytest.mark.parametrize("method", COMBINE)
@pytest.mark.parametrize("v", VARIANCES)
def test_the_sliding_ball_touches_the_quadrant_all_the_way(method, v):
    found, quadrant = region(v, 0.05, method, "tightest"), shapely.box(0, 0, 99, 99)
    for share in np.linspace(0.01, 1, 12):
        centre = slid(found, (-9, 4, -9, 4), share)[-1]
        larger, smaller = (
            shapely.Polygon(shadow(centre, v, method, factor * found.cutoff))
            for factor in (1.003, 0.997)
        )
        assert (larger.intersects(quadrant), smaller.intersects(quadrant)) == (True, False)


@pytest.mark.parametrize("method", COMBINE)
@pytest.mark.parametrize("v", VARIANCES)
def test_the_index_has_the_law_that_is_drawn(method, v):
    simulated = indices(np.random.default_rng(0).normal(0, np.sqrt(v), (40_000, 3)), v, method)
    edges = np.linspace(1e-9, 4, 9)
    shares = np.histogram(simulated[:, 0], edges)[0] / 40_000
    np.testing.assert_allclose(equal_means.index_density(edges, v, method) / 2, shares, atol=0.008)
    cutoff = cutoffs(v, 0.05, method)[0]
    assert equal_means.index_tail(cutoff, v, method) == pytest.approx(0.05, abs=1e-4)


def test_the_bound_behind_the_uniform_cutoff():
    edges = np.linspace(1, 9, 801)
    expected = stats.chi2.pdf(edges[1:] - 0.005, 3)
    np.testing.assert_allclose(equal_means.truth_density(edges), expected, rtol=1e-4)


def test_bayes_loses_as_many_simulated_runs_as_the_integral_says():
    found = equal_means.tally([1, 2, 3], 0.05, "bayes", "tightest")
    kept = inclusion_probability([0, 0, 0], [1, 2, 3], 0.05, "bayes")[0]
    assert (found.kept.sum(), found.out.sum()) == pytest.approx((kept, 1 - kept), abs=0.01)
    assert found.out[1:].sum() == 0


def test_the_blue_part_of_the_posterior_is_p1():
    point, v = (-1, -0.5), [1, 2, 3]
    draws = np.random.default_rng(0).multivariate_normal(point, [[3, 1], [1, 4]], 40_000)
    whole, counted = (
        shapely.contains_xy(shapely.Polygon(ring), *draws.T).mean()
        for ring in posterior_rings(point, v)[0]
    )
    assert (whole, counted) == pytest.approx((1, posterior_pcs(means_at(point), v)[0]), abs=0.008)


def test_the_running_total():
    expected = [(3, 0.581852, 0.581852), (2, 0.404011, 0.985863), (1, 0.014137, 1)]
    np.testing.assert_allclose(running_total([0, 2.4, 2.9], [1, 2, 3]), expected, atol=1e-6)


def test_replications_have_their_means_and_n_times_the_sampling_variance():
    found = replications_behind(np.array([5.0, 7.0]), [1, 3], 4000, (0,))
    np.testing.assert_allclose(found.mean(axis=1), [5, 7])
    np.testing.assert_allclose(found.var(axis=1), [4000, 12_000], rtol=0.07)


@pytest.mark.parametrize("alpha", [0.001, 0.05, 0.1])
def test_a_lens_shows_two_corners_and_a_touch_in_it_lands_on_the_right_spot(alpha):
    lens = triangle.lenses(alpha)[0]
    for shares in [(alpha / 2, 1 - alpha, alpha / 2), (alpha, 1 - 2 * alpha, alpha)]:
        (shown,) = lens.through(triangle.place(shares), "point")
        np.testing.assert_allclose(triangle.unmagnified(shown, alpha), triangle.place(shares))
