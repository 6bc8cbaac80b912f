import numpy as np
import pytest

from compute import indices, select
from tests.oracles import solver_index

FOUR = ["d1", "d2", "dinf", "dp"]


@pytest.mark.parametrize(
    ("method", "expected"), list(zip(FOUR, [2.688675, 3.122727, 1.061474, 1.45], strict=True))
)
def test_reference_point(method, expected):
    assert indices([0, 2.4, 2.9], [1, 2, 3], method)[0] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("method", FOUR)
@pytest.mark.parametrize("decades", [0, 1, 8])
@pytest.mark.parametrize("k", [2, 3, 7])
def test_agrees_with_general_solvers(method, decades, k):
    rng = np.random.default_rng([k, decades])
    v = 10 ** rng.permutation(np.linspace(-decades / 2, decades / 2, k))
    tied = rng.integers(0, 3, k).astype(float)
    batch = np.array([tied, rng.normal(size=k), 3 * np.sqrt(v) * rng.normal(size=k)])
    expected = [[solver_index(x, v, i, method) for i in range(k)] for x in batch]
    np.testing.assert_allclose(indices(batch, v, method), expected, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("method", FOUR)
def test_shift_scale_and_order_change_nothing(method):
    rng = np.random.default_rng(1)
    x, v = rng.integers(-64, 64, (50, 12)) / 16, rng.chisquare(3, 12)
    order, base = rng.permutation(12), indices(x, v, method)
    np.testing.assert_allclose(indices(x + 1e9, v, method), base, rtol=1e-12)
    np.testing.assert_allclose(indices(x * 1e-6, v * 1e-12, method), base, rtol=1e-9)
    np.testing.assert_allclose(indices(x[:, order], v[order], method), base[:, order], rtol=1e-12)


@pytest.mark.parametrize("method", FOUR)
def test_improving_a_system_helps_it_and_no_rival(method):
    rng = np.random.default_rng(2)
    x, v = rng.normal(size=(200, 6)), rng.chisquare(3, 6)
    change = indices(x + np.eye(6)[0], v, method) - indices(x, v, method)
    assert (change[:, 0] <= 1e-12).all()
    assert (change[:, 1:] >= -1e-12).all()


def test_pareto_search_when_every_system_is_on_the_front():
    x, s = np.linspace(0, 9, 300) ** 0.5, np.linspace(0.1, 3, 300)
    expected = ((x - x[:, None]) / np.hypot(s, s[:, None])).max(axis=1)
    np.testing.assert_allclose(indices(x, s**2, "dp"), expected, atol=1e-12)


@pytest.mark.parametrize("shape", [(5,), (1, 5), (2, 3, 5), (0, 5), (9000, 5)])
@pytest.mark.parametrize("method", [*FOUR, "bayes", "esttb", "gupta"])
def test_batches_keep_their_shape_and_the_sample_best(shape, method):
    x = np.random.default_rng(3).normal(size=shape)
    kept = select(x, np.ones(5), 0.05, method)
    assert kept.shape == shape
    assert kept.dtype == bool
    assert np.take_along_axis(kept, x.argmax(axis=-1)[..., None], axis=-1).all()
