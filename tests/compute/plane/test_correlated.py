"""Every picture of the plane under common random numbers."""

import numpy as np
import pytest
import shapely
from scipy import optimize, stats

from compute import boundary, cutoffs, inclusion_probability, indices, posterior_pcs, select
from compute.numerics.known.bayes_region import corners, polygon
from compute.numerics.known.geometry import differences, means_at
from compute.plane import equal_means, partition, triangle
from compute.plane.balls import ball, shadow, slid
from compute.plane.moves import moves
from compute.plane.observation import draw_samples
from compute.plane.power import power_map
from compute.plane.regions import region

FOUR = ["d1", "d2", "dinf", "dp"]
# In the second, the two differences are negatively correlated.
NOISES = [([1, 2, 3], 0.5), ([4, 1, 9], 0.9), ([1, 1e-2, 1e2], 0.95), ([1e2, 1e-2, 1e-2], 0.7)]
noises = pytest.mark.parametrize(("v", "rho"), NOISES)


def covariance(v, rho):
    return np.outer(np.sqrt(v), np.sqrt(v)) * (rho + (1 - rho) * np.eye(3))


def runs(means, v, rho, count=40_000):
    return np.random.default_rng(0).multivariate_normal(means, covariance(v, rho), count)


@noises
@pytest.mark.parametrize("method", [*FOUR, "bayes", "esttb"])
def test_the_boundary_is_where_the_verdict_changes_and_its_mass_is_the_simulated_share(
    v, rho, method
):
    for alpha in (0.05, 0.4):
        line, nudge = boundary(v, alpha, method, correlation=rho), 1e-5 * np.sqrt(min(v))
        for way in (1, -1):
            kept = select(means_at(line[1:-1] + way * nudge), v, alpha, method, correlation=rho)
            assert (kept[:, 0] == (way > 0)).all()
    truth = np.array([0, 0.6, 0.2]) * np.sqrt(v)
    simulated = select(runs(truth, v, rho), v, 0.05, method, correlation=rho).mean(axis=0)
    exact = inclusion_probability(truth, v, 0.05, method, correlation=rho)
    np.testing.assert_allclose(exact, simulated, atol=0.009)


@noises
def test_each_discrepancy_keeps_its_promise_exactly_and_esttb_stays_put(v, rho):
    for method in FOUR:
        kept = inclusion_probability([0, 0, 0], v, 0.05, method, correlation=rho)
        np.testing.assert_allclose(kept, 0.95, atol=1e-4)
        assert (
            inclusion_probability([0, 0, 0], v, 0.05, method, "uniform", correlation=rho).min()
            > 0.95
        )
    np.testing.assert_array_equal(
        boundary(v, 0.05, "esttb", correlation=rho), boundary(v, 0.05, "esttb")
    )


@noises
def test_bayes_corners_are_exact_and_the_triangle_maps_back(v, rho):
    to_plane = np.array([[1, -1, 0], [1, 0, -1]])
    bends, spread = corners(np.sqrt(v), 0.05, rho), to_plane @ covariance(v, rho) @ to_plane.T
    first = stats.multivariate_normal(cov=spread, seed=0).cdf(bends)
    np.testing.assert_allclose(first, polygon(0.05)[1:-1, 0], atol=2e-5)
    for shares in [*polygon(0.05)[1:-1], (0.2, 0.3, 0.5)]:
        point = triangle.observed_at(triangle.place(shares), v, rho)
        np.testing.assert_allclose(
            posterior_pcs(means_at(point), v, correlation=rho), shares, atol=1e-6
        )


@noises
def test_the_moves_and_the_ball_of_d2_are_a_quadratic_solvers(v, rho):
    root = np.linalg.cholesky(np.linalg.inv(covariance(v, rho))).T
    best = np.array([[1, 0, 0], [1, -1, 0], [1, 0, -1]])
    for x in runs([0, 0, 0], v, 0, 12):
        solved = optimize.lsq_linear(root @ best, root @ x, ([-np.inf, 0, 0], np.inf), "bvls")
        found = moves(x, v, "d2", rho)
        assert found.shared**2 + found.sizes @ found.sizes == pytest.approx(
            2 * solved.cost, abs=1e-7
        )
        assert indices(x, v, "d2", correlation=rho)[0] == pytest.approx(2 * solved.cost, abs=1e-7)
        np.testing.assert_allclose(found.after, best @ solved.x, atol=1e-6)
        np.testing.assert_allclose(np.abs(found.after - found.midway), found.lengths, atol=1e-9)
        np.testing.assert_allclose(
            np.abs(found.midway - x), np.sqrt(rho * np.array(v)) * found.shared
        )
        np.testing.assert_allclose(
            ball(differences(x), v, "d2", rho).nearest, solved.x[1:], atol=1e-6
        )


def test_ignoring_the_correlation_can_cost_esttb_its_guarantee():
    v = [1, 1e-4, 1e4]
    exact = inclusion_probability([0, 0, 0], v, 0.2, "esttb", correlation=0.95)[0]
    simulated = select(runs([0, 0, 0], v, 0.95, 200_000), v, 0.2, "esttb")[:, 0].mean()
    assert exact == pytest.approx(simulated, abs=0.003)
    assert round(exact, 3) == 0.793


@pytest.mark.parametrize(("v", "rho"), NOISES[:2])
@pytest.mark.parametrize("method", FOUR)
def test_the_other_pictures(v, rho, method):
    view, found = (-6, 3, -6, 3), region(v, 0.05, method, "tightest", rho=rho)
    for share in (0.1, 0.5, 0.9):
        ring = shadow(slid(found, view, share)[-1], v, method, found.cutoff, rho)
        assert shapely.Polygon(ring).distance(shapely.box(0, 0, 99, 99)) < 0.002
        assert (shapely.Polygon(ring) & shapely.box(0, 0, 99, 99)).area < 1e-4
    cutoff = cutoffs(v, 0.05, method, correlation=rho)[0]
    assert equal_means.index_tail(cutoff, v, method, rho) == pytest.approx(0.05, abs=2e-4)
    x, y, z = power_map(view, 49, v, 0.05, method, "tightest", rho)
    true = means_at(np.stack(np.meshgrid(x[::9], y[::9]), axis=-1))
    exact = inclusion_probability(true, v, 0.05, method, correlation=rho)[..., 0]
    np.testing.assert_allclose(z[::9, ::9], exact, atol=0.003)
    pieces = partition.subsets((-6, 6, -6, 6), v, 0.05, method, "tightest", rho)
    centres = {subset: piece.centre for subset, piece in pieces.items() if piece.centre}
    kept = select(means_at([*centres.values()]), v, 0.05, method, correlation=rho)
    assert [tuple(np.flatnonzero(row) + 1) for row in kept] == [*centres] != []


def test_samples_have_the_correlation_asked_for():
    found = np.cov(draw_samples([0, 2, 1], [4, 1, 9], 20_000, 0, 0.9).T)
    np.testing.assert_allclose(found, covariance([4, 1, 9], 0.9), rtol=0.04)
