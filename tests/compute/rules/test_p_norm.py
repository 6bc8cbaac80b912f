import numpy as np
import pytest
import shapely

from compute import boundary, cutoffs, inclusion_probability, indices, p_norm, run_experiment
from compute.plane.balls import ball
from tests.oracles import solver_cost

V = [1, 2, 3]
# System 1's index at (0, 2.4, 2.9), and the tightest cutoffs of systems 1 and 3.
REFERENCE = {
    1.5: (2.105353, 2.26402, 2.09389),
    3: (1.478215, 1.77247, 1.70968),
    4: (1.351725, 1.66969, 1.61485),
    8: (1.183953, 1.52991, 1.48100),
}


@pytest.mark.parametrize("p", REFERENCE)
def test_reference_values(p):
    found = indices([0, 2.4, 2.9], V, p_norm(p))[0], *cutoffs(V, 0.05, p_norm(p))[::2]
    assert found == pytest.approx(REFERENCE[p], abs=1.5e-5)


@pytest.mark.parametrize("p", [1.5, 2.5, 5])
def test_indices_against_a_general_solver(p):
    rng = np.random.default_rng(0)
    v = rng.chisquare(3, 6)
    x = 2 * rng.normal(size=6)
    solved = [solver_cost(x, v, i, lambda z: (z**p).sum()) ** (1 / p) for i in np.argsort(x)[:-1]]
    assert indices(x, v, p_norm(p))[np.argsort(x)[:-1]] == pytest.approx(solved, rel=1e-5)


@pytest.mark.parametrize("rule", ["tightest", "uniform"])
@pytest.mark.parametrize(
    ("p", "near", "name"), [(1, 1.0001, "d1"), (2, 2.0001, "d2"), (np.inf, 1e5, "dinf")]
)
def test_the_family_passes_through_the_papers_rules(p, near, name, rule):
    v, power = [1, 2, 3, 0.2, 7], 2 if p == 2 else 1
    found = run_experiment(-np.arange(5), v, 0.05, 2000, methods=[name, p_norm(p)], rule=rule)
    np.testing.assert_array_equal(*(result.inclusion for result in found.values()))
    for variances in (V, v):
        # Simulated cutoffs beside exact ones.
        slack = 1e-3 if rule == "tightest" and variances is V else 0.01
        expected = cutoffs(variances, 0.05, name, rule) ** (1 / power)
        assert cutoffs(variances, 0.05, p_norm(near), rule) == pytest.approx(expected, rel=slack)


@pytest.mark.slow
def test_boundaries_balls_and_coverage_for_any_p_variances_and_correlation():
    rng = np.random.default_rng(0)
    for _ in range(60):
        rule, v = p_norm(1 + 10 ** rng.uniform(-4, 4)), 10 ** rng.uniform(-4, 4, 3)
        alpha, rho = 0.5 * 10 ** rng.uniform(-3, 0), rng.choice([0, 0.5, 0.95])
        line = boundary(v, alpha, rule, correlation=rho)
        along = indices(np.insert(-line, 0, 0, axis=1), v, rule)[:, 0]
        assert along == pytest.approx(cutoffs(v, alpha, rule, correlation=rho)[0], rel=2e-5)
        middles = np.insert(-(line[1:] + line[:-1]) / 2, 0, 0, axis=1)
        assert indices(middles, v, rule)[:, 0] == pytest.approx(along[0], rel=3e-3)
        kept = inclusion_probability([0, 0, 0], v, alpha, rule, correlation=rho)
        assert kept == pytest.approx(1 - alpha, abs=1e-4)
        found = ball(point := -np.sqrt(v[1:] + v[0]), v, rule)
        gap = shapely.Polygon(found.shadow).exterior.distance(shapely.Point(found.nearest))
        assert gap < 2e-3 * np.abs(point).max()


@pytest.mark.parametrize("p", [0.5, -1, float("nan"), "2", True, None])
def test_a_bad_p(p):
    with pytest.raises(ValueError, match="p must be a number from 1"):
        p_norm(p)
