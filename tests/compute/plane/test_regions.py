import numpy as np
import pytest

from compute import boundary, cutoffs, indices, posterior_pcs, select
from compute.plane import regions
from tests.oracles import TRIOS, solver_index

METHODS = ["d1", "d2", "dinf", "dp", "bayes", "esttb"]
VARIANCES = [[1, 2, 3], [10, 0.1, 0.1], [1e-4, 1, 1e4], [1e4, 1e-4, 1e-4], [1e-4, 1e4, 1e-4]]


def means_at(points, lift=0.0):
    return np.column_stack([np.full(len(points), lift), -points])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("v", VARIANCES)
@pytest.mark.parametrize("alpha", [0.001, 0.05, 1 / 3, 0.5])
@pytest.mark.parametrize("rule", ["tightest", "uniform"])
def test_every_vertex_separates_kept_from_dropped(method, v, alpha, rule):
    points, scale = boundary(v, alpha, method, rule), np.sqrt(sum(v))
    assert select(means_at(points, 1e-6 * scale), v, alpha, method, rule)[:, 0].all()
    assert not select(means_at(points, -1e-6 * scale), v, alpha, method, rule)[:, 0].any()
    assert (np.diff(points[:, 0] - points[:, 1]) > 0).all()
    assert min(points[0, 1], points[-1, 0]) >= 10 * scale * (1 - 1e-12)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("v", [*VARIANCES, [0.1, 10, 0.1], [0.1, 0.1, 10]])
@pytest.mark.parametrize("alpha", [0.001, 0.05, 0.4])
def test_no_corner_is_cut_between_vertices(method, v, alpha):
    points, slack = boundary(v, alpha, method), 2e-3 * np.sqrt(sum(v))
    middles = (points[1:] + points[:-1]) / 2
    assert select(means_at(middles, slack), v, alpha, method)[:, 0].all()
    assert not select(means_at(middles, -slack), v, alpha, method)[:, 0].any()


def test_bayes_corners_are_vertices():
    points = boundary([1, 2, 3], 0.05, "bayes")
    corners = [(-3.30361, 0.99096), (-2.70857, 0.83380), (0.39244, -3.06174), (0.46567, -3.75937)]
    for corner in corners:
        assert np.abs(points - corner).max(axis=1).min() < 1e-5


def test_bayes_has_the_three_way_tie_as_a_corner_for_large_alpha():
    p = posterior_pcs(means_at(boundary([1, 2, 3], 0.4, "bayes")), [1, 2, 3])
    assert np.abs(p - 1 / 3).max(axis=1).min() < 1e-8


@pytest.mark.parametrize("method", ["d1", "d2", "dinf", "dp", "gupta"])
def test_the_index_equals_the_cutoff_along_the_boundary(method):
    v = [2, 2, 2]
    found = indices(means_at(boundary(v, 0.1, method)), v, method)[:, 0]
    np.testing.assert_allclose(found, cutoffs(v, 0.1, method)[0], rtol=1e-9)


@pytest.mark.parametrize(("method", "rule", "v", "index", "limits"), TRIOS)
def test_the_boundary_against_a_general_solver(method, rule, v, index, limits):
    for x in means_at(boundary(v, 0.05, method, rule)):
        assert solver_index(x, v, 0, index) == pytest.approx(limits[0], rel=2e-5)


@pytest.mark.parametrize("method", ["d1", "dp", "bayes"])
def test_a_region_holds_the_points_where_system_one_is_kept(method):
    points = np.random.default_rng(0).uniform(-6, 6, (200, 2))
    found = regions.region([1, 2, 3], 0.05, method, "tightest")
    kept = select(means_at(points), [1, 2, 3], 0.05, method)[:, 0]
    assert [found.holds(point) for point in points] == kept.tolist()


def test_a_view_is_left_when_a_corner_crosses_either_edge_or_shrinks_to_a_speck():
    v = [1, 2, 3]
    found = [regions.region(v, 0.05, "dp", "tightest")]
    ((x, y),) = found[0].outline
    for view in (regions.frame(found, v), (x - 0.1, 2, y - 0.1, 2)):
        assert not regions.has_left(found, v, view)
    for view in [(x + 0.1, 2, y - 0.1, 2), (x - 0.1, 2, y + 0.1, 2), (-50, 50, -50, 50)]:
        assert regions.has_left(found, v, view)
