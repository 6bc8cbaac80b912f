import numpy as np
import pytest
import shapely
from scipy.optimize import minimize_scalar

from compute import indices, posterior_pcs, select
from compute.plane import partition, triangle
from compute.plane.observation import ball, draw_samples
from compute.selection import geometry

VIEW = (-8, 8, -8, 8)
POINTS = np.random.default_rng(0).uniform(-8, 8, (3000, 2))


def discrepancy(move, s, method):
    """The definition, least over a common shift of the three means."""
    if method == "dp":
        return (np.abs(move[:, None] - move) / np.hypot(s[:, None], s)).max()
    norm = {"d1": np.sum, "d2": lambda z: (z**2).sum(), "dinf": np.max}[method]
    return minimize_scalar(
        lambda shift: norm(np.abs(move + shift) / s), method="golden", tol=1e-12
    ).fun


@pytest.mark.parametrize("method", ["d1", "d2", "dinf", "dp"])
@pytest.mark.parametrize("v", [[1, 2, 3], [9, 0.1, 1], [0.01, 5, 0.3], [1e-4, 1, 1e4]])
def test_the_ball_just_touches_the_quadrant(method, v):
    for point in [*POINTS[:20], (-2, 0), (-2, -2), (0, 0)]:
        found, x = ball(point, v, method), geometry.means_at(point)
        index = indices(x, v, method)[0]
        assert (found.nearest >= 0).all()
        for edge in (found.nearest, *found.shadow[:: max(1, len(found.shadow) // 6)]):
            distance = discrepancy(geometry.means_at(edge) - x, np.sqrt(v), method)
            assert distance == pytest.approx(index, rel=1e-5, abs=1e-7)


def covers(piece):
    area = shapely.MultiPolygon([shapely.Polygon(ring) for ring in piece.rings])
    return shapely.contains_xy(area, *POINTS.T)


@pytest.mark.parametrize("method", ["d1", "d2", "dp", "bayes"])
@pytest.mark.parametrize(
    ("v", "alpha"), [([1, 2, 3], 0.05), ([10, 0.1, 0.1], 0.45), ([1e-6, 1, 1e6], 0.3)]
)
def test_the_partition_is_what_the_method_returns(method, v, alpha):
    kept = select(geometry.means_at(POINTS), v, alpha, method)
    for subset, piece in partition.subsets(VIEW, v, alpha, method, "tightest").items():
        expected = (kept == np.isin([1, 2, 3], subset)).all(axis=1)
        assert (covers(piece) != expected).sum() <= 2


def test_disagreement():
    first, second = (
        select(geometry.means_at(POINTS), [1, 2, 3], 0.05, m)[:, 0] for m in ("d1", "dp")
    )
    pieces = partition.disagreement(VIEW, [1, 2, 3], 0.05, ("d1", "dp"), "tightest")
    np.testing.assert_array_equal(covers(pieces[0]), first & ~second)
    np.testing.assert_array_equal(covers(pieces[1]), second & ~first)
    same = partition.disagreement(VIEW, [2, 2, 2], 0.05, ("dinf", "gupta"), "tightest")
    assert [piece.rings for piece in same] == [[], []]


@pytest.mark.parametrize("v", [[1, 2, 3], [1e-4, 1e4, 1e-4], [10, 0.1, 0.1]])
def test_the_triangle_maps_back_to_the_plane(v):
    for shares in 0.002 + 0.994 * np.random.default_rng(1).dirichlet([0.4] * 3, 40):
        point = triangle.observed_at(triangle.place(shares), v)
        np.testing.assert_allclose(posterior_pcs(geometry.means_at(point), v), shares, atol=1e-6)


def test_more_samples_keep_the_earlier_ones():
    few, many = (draw_samples([0, 2, 1], [1, 2, 3], count, seed=4) for count in (3, 100))
    np.testing.assert_array_equal(many[:3], few)
