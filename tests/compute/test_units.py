"""The data's unit changes no answer, however large or small it is."""

import numpy as np
import pytest

import compute
from compute.rules import DEFAULT_METHODS

# Past the range of single precision, and past that of a fourth power.
UNITS = (1e-150, 1e-45, 1e45, 1e150)


def instance(k):
    rng = np.random.default_rng(k)
    return 2 * rng.normal(size=(20, k)), rng.uniform(0.5, 3, k)


def assert_same_in_any_unit(answer):
    expected = answer(1.0)
    for unit in UNITS:
        np.testing.assert_allclose(answer(unit), expected, atol=2e-6, err_msg=f"unit {unit}")


@pytest.mark.parametrize("rho", [0, 0.5])
@pytest.mark.parametrize("k", [2, 3, 6])
def test_posteriors_and_the_bayesian_subset(k, rho):
    x, v = instance(k)
    assert_same_in_any_unit(lambda u: compute.posterior_pcs(x * u, v * u**2, correlation=rho))
    assert_same_in_any_unit(
        lambda u: compute.select(x * u, v * u**2, 0.05, "bayes", correlation=rho)
    )


@pytest.mark.parametrize("rho", [0, 0.5])
@pytest.mark.parametrize("method", ["d1", "d2", "dinf", "dp"])
def test_indices(method, rho):
    x, v = instance(6)
    assert_same_in_any_unit(lambda u: compute.indices(x * u, v * u**2, method, correlation=rho))


@pytest.mark.parametrize("method", DEFAULT_METHODS)
def test_boundaries_and_inclusion(method):
    x, v = instance(3)
    assert_same_in_any_unit(lambda u: compute.boundary(v * u**2, 0.05, method) / u)
    assert_same_in_any_unit(
        lambda u: compute.inclusion_probability(x[0] * u, v * u**2, 0.05, method)
    )


@pytest.mark.parametrize("rho", [0, 0.5])
@pytest.mark.parametrize("tiny", [1e-22, 1e-34, 1e-100])
def test_a_system_known_all_but_exactly_has_its_simulated_chance_of_being_best(tiny, rho):
    x, v = instance(6)
    v[0] = tiny
    noise = np.random.default_rng(0).normal(size=(40_000, 1, 7))
    draws = x + np.sqrt(v) * (np.sqrt(1 - rho) * noise[..., 1:] + np.sqrt(rho) * noise[..., :1])
    simulated = (draws.argmax(axis=-1)[..., None] == np.arange(6)).mean(axis=0)
    np.testing.assert_allclose(compute.posterior_pcs(x, v, correlation=rho), simulated, atol=0.01)
    kept, nearly = (
        compute.select(x, [own, *v[1:]], 0.05, "bayes", correlation=rho) for own in (tiny, 1e-12)
    )
    np.testing.assert_array_equal(kept, nearly)


def test_correlated_d2_refuses_variances_that_it_cannot_resolve():
    with pytest.raises(ValueError, match=r"range from 1e-34 to 3\. Raise the least"):
        compute.select([0, 1, 2], [1e-34, 2, 3], 0.05, "d2", correlation=0.5)


@pytest.mark.parametrize("df", [None, 3])
def test_a_hopeless_system_changes_nobody_elses_opportunity_cost(df):
    found = compute.posterior_eoc([0, -0.5, -1e200], [1, 2, 3], df)
    np.testing.assert_allclose(found, [*compute.posterior_eoc([0, -0.5], [1, 2], df), 1e200], 1e-6)
