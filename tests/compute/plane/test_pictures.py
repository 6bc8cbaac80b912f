import numpy as np
import pytest
import shapely
from scipy import stats

from compute import indices, posterior_pcs, select
from compute.numerics.known import geometry
from compute.plane import partition, triangle
from compute.plane.balls import ball
from compute.plane.observation import draw_samples, judge, rescaled
from compute.rules import for_means
from tests.oracles import TIGHTEST, quad_best, solver_index

VIEW = (-8, 8, -8, 8)
POINTS = np.random.default_rng(0).uniform(-8, 8, (3000, 2))


def discrepancy(moves, s, method):
    """The definition for each row, least over a common shift of the three means."""
    if method == "dp":
        gaps = np.abs(moves[:, :, None] - moves[:, None, :])
        return (gaps / np.hypot(s[:, None], s)).max(axis=(1, 2))
    order, power = {"d1": (1, 1), "d2": (2, 2), "dinf": (np.inf, 1)}[method]

    def cost(shift):
        return np.linalg.norm((moves - shift[:, None]) / s, order, axis=1) ** power

    # The cost is convex in the shift, so a ternary search finds its least value.
    low, high = moves.min(axis=1), moves.max(axis=1)
    for _ in range(80):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        rising = cost(left) < cost(right)
        low, high = np.where(rising, low, left), np.where(rising, right, high)
    return cost(low)


@pytest.mark.parametrize("method", ["d1", "d2", "dinf", "dp"])
@pytest.mark.parametrize("v", [[1, 2, 3], [9, 0.1, 1], [0.01, 5, 0.3], [1e-4, 1, 1e4]])
def test_the_ball_just_touches_the_quadrant(method, v):
    moves, expected = [], []
    for point in [*POINTS[:20], (-2, 0), (-2, -2), (0, 0)]:
        found, x = ball(point, v, method), geometry.means_at(point)
        assert (found.nearest >= 0).all()
        edges = [found.nearest, *found.shadow[:: max(1, len(found.shadow) // 6)]]
        moves.extend(geometry.means_at(edges) - x)
        expected.extend([indices(x, v, method)[0]] * len(edges))
    distances = discrepancy(np.array(moves), np.sqrt(v), method)
    assert distances == pytest.approx(expected, rel=1e-5, abs=1e-7)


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


def test_samples_have_the_means_and_variances_asked_for():
    samples = draw_samples([0, 2, 1], [0.25, 2, 9], 5000, seed=0)
    for column, mean, variance in zip(samples.T, [0, 2, 1], [0.25, 2, 9], strict=True):
        assert stats.kstest(column, stats.norm(mean, variance**0.5).cdf).pvalue > 0.001


@pytest.mark.parametrize("method", [*TIGHTEST, "bayes"])
def test_the_verdict_on_a_point(method):
    v = np.array([1.0, 2, 3])
    selector = for_means(method).calibrate(v, 0.05, "tightest")
    for point in POINTS[:10]:
        found, x = judge(point, selector), np.append(0, -point)
        assert np.isin([1, 2, 3], found.subset).tolist() == select(x, v, 0.05, method).tolist()
        if method == "bayes":
            expected = (quad_best(x, v, 0), None)
        else:
            expected = (solver_index(x, v, 0, method), TIGHTEST[method][0])
        assert (found.index, found.cutoff) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("minimize", "expected"), [(False, [-2, 3]), (True, [2, -3])])
def test_real_systems_are_put_in_units_of_the_middle_variance(minimize, expected):
    point, v, unit = rescaled([10, 14, 4], [16, 1, 4], minimize=minimize)
    assert (point.tolist(), v.tolist(), unit) == (expected, [4, 0.25, 1], 2)
