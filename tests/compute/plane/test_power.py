import numpy as np
import pytest

from compute import boundary, inclusion_probability, select
from compute.plane.power import first_kept, power_map
from tests.oracles import quad_best

EXPECTED = {
    "d1": [[0.95] * 3, [0.72028, 0.98987, 0.90945]],
    "d2": [[0.95] * 3, [0.73071, 0.99069, 0.92399]],
    "dinf": [[0.95] * 3, [0.74219, 0.99026, 0.92568]],
    "dp": [[0.95] * 3, [0.73879, 0.99007, 0.92205]],
    "bayes": [[0.8458, 0.8731, 0.8913], [0.4876, 0.9751, 0.8706]],
}
VARIANCES = [[1, 2, 3], [1e-4, 1, 1e4], [1e4, 1e-4, 1e-4], [1e-4, 1e-4, 1e4], [10, 0.1, 10]]


@pytest.mark.parametrize("method", EXPECTED)
def test_reference_values(method):
    found = inclusion_probability([[0, 0, 0], [1e9, 1e9 + 2, 1e9 + 1]], [1, 2, 3], 0.05, method)
    np.testing.assert_allclose(found, EXPECTED[method], atol=6e-5)


@pytest.mark.slow
@pytest.mark.parametrize("method", [*EXPECTED, "esttb"])
@pytest.mark.parametrize("v", VARIANCES)
@pytest.mark.parametrize(("alpha", "rule"), [(0.01, "tightest"), (0.4, "uniform")])
def test_agrees_with_simulation(method, v, alpha, rule):
    rng = np.random.default_rng(0)
    means = np.sqrt(v) * np.array([-1.5, 1, 0.5])
    kept = select(rng.normal(means, np.sqrt(v), (60_000, 3)), v, alpha, method, rule)
    exact = inclusion_probability(means, v, alpha, method, rule)
    assert (
        np.abs(kept.mean(axis=0) - exact) <= 4 * np.sqrt(exact * (1 - exact) / 6e4) + 5e-5
    ).all()


@pytest.mark.slow
@pytest.mark.parametrize("method", ["d2", "bayes"])
@pytest.mark.parametrize("v", VARIANCES)
@pytest.mark.parametrize("alpha", [0.001, 0.05, 0.45])
def test_curves_are_traced_finely_enough(method, v, alpha):
    depth = np.sqrt(v[0] + np.array(v[1:]))
    view = (-4 * depth[0], 2 * depth[0], -4 * depth[1], 2 * depth[1])
    x, y, coarse = power_map(view, 49, v, alpha, method, "tightest")
    x, y, coarse = x[1::7], y[1::7], coarse[1::7, 1::7]
    true = np.stack(np.meshgrid(x, y), axis=-1)
    finest = first_kept(true, v, alpha, method, "tightest", points=3000)
    np.testing.assert_allclose(first_kept(true, v, alpha, method, "tightest"), finest, atol=3e-5)
    np.testing.assert_allclose(
        first_kept(true, v, alpha, method, "tightest", 100), finest, atol=5e-4
    )
    np.testing.assert_allclose(coarse, finest, atol=0.003)


def test_a_true_point_on_a_vertex():
    corner = boundary([1, 1, 1], 0.05, "dp")[1]
    assert first_kept(corner, [1, 1, 1], 0.05, "dp", "tightest") == pytest.approx(1 / 3)


@pytest.mark.parametrize("rule", ["tightest", "uniform"])
def test_gupta_against_quadrature(rule):
    means, v = np.array([0, 2, 1]), np.full(3, 2)
    expected = [quad_best(means + 1.91633 * 2 * np.eye(3)[i], v, i) for i in range(3)]
    assert inclusion_probability(means, v, 0.05, "gupta", rule) == pytest.approx(expected, abs=1e-5)
