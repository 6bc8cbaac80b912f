import numpy as np
import pytest

from compute import posterior_pcs, select
from compute.numerics.known import bayes
from tests.oracles import quad_best


def test_reference_values():
    np.testing.assert_allclose(
        posterior_pcs([0, 2.4, 2.9], [1, 2, 3]), [0.014137, 0.404011, 0.581852], atol=1e-6
    )
    np.testing.assert_allclose(
        posterior_pcs([0, 0.5, 1, 1.2], [1e-4, 1, 25, 0.04]),
        [0, 0.137802, 0.472312, 0.389886],
        atol=1e-6,
    )


@pytest.mark.parametrize("k", [2, 3, 4, 12])
@pytest.mark.parametrize("decades", [0, 2, 8])
def test_agrees_with_quadrature(k, decades):
    rng = np.random.default_rng([k, decades])
    v = 10 ** rng.permutation(np.linspace(-decades / 2, decades / 2, k))
    batch = [np.zeros(k), rng.integers(0, 2, k), np.sqrt(v) * rng.normal(size=k)]
    batch = np.round(np.array(batch) * 1024) / 1024
    expected = [[quad_best(x, v, i) for i in range(k)] for x in batch]
    np.testing.assert_allclose(posterior_pcs(batch, v), expected, atol=1e-7)
    np.testing.assert_allclose(posterior_pcs(batch + 1e9, v), expected, atol=1e-7)


def test_many_equal_systems_share_equally():
    np.testing.assert_allclose(posterior_pcs(np.zeros(5000), np.ones(5000)), 1 / 5000, rtol=1e-4)


@pytest.mark.parametrize("k", [2, 3, 4, 30])
def test_tied_systems_stay_together(k):
    assert select(np.zeros(k), np.ones(k), 0.5, "bayes").all()


def test_a_rival_getting_worse_can_drop_system_one():
    kept = select([[0, 3.2, -1], [0, 3.2, -2]], [1, 2, 3], 0.05, "bayes")
    assert kept[:, 0].tolist() == [True, False]


@pytest.mark.slow
@pytest.mark.parametrize("k", [4, 20, bayes.MOST_ROUGH])
@pytest.mark.parametrize("decades", [0, 1, 8])
def test_the_rough_pass_never_changes_a_verdict(k, decades):
    rng = np.random.default_rng([k, decades])
    v = 10 ** rng.uniform(0, decades, k)
    x = np.sqrt(v) * rng.normal(size=(800, k)) * rng.choice([0.01, 0.3, 1, 3], (800, 1))
    p = posterior_pcs(x, v)
    error = bayes.rough_probabilities(x, np.sqrt(v)) - p
    assert np.abs(error).sum(axis=1).max() < bayes.ROUGH_MARGIN
    ahead = (p[:, None, :] * (p[:, None, :] > p[:, :, None] + 1e-12)).sum(axis=2)
    for alpha in (0.01, 0.05, 0.5):
        np.testing.assert_array_equal(select(x, v, alpha, "bayes"), ahead <= 1 - alpha)
