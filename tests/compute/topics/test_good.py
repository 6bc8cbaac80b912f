import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr

from compute.selection.geometry import means_at
from compute.topics.good import counterexample, design, keep_subset, maps, selection_probabilities
from compute.topics.good.rules import PROCEDURES, SUBSETS

RUNS = 100_000
TRUTHS = [(1, 0, 0), (0, 0.2, -0.9), (-1.1, 0, -0.5), (0.3, 0, 0.1), (0, -2, 1.5), (0, 0, -1)]


def simulated(plan, true, rng):
    """Follow the dissertation's steps on drawn sample means; return who is returned."""

    def draw(n):
        return true + rng.standard_normal((RUNS, 3)) * np.sqrt(np.divide(plan.variances, n))

    x = draw(plan.n)
    if plan.procedure in SUBSETS:
        return keep_subset(x, plan.m, plan.allowance)
    pick = x.argmax(axis=1)
    if plan.procedure == "counterexample1":
        pick = np.where(np.diff(np.sort(x))[:, 1] > plan.allowance, pick, x.argmin(axis=1))
    if plan.procedure == "counterexample2":
        clear = np.diff(np.sort(draw(plan.n0)))[:, 1] >= plan.allowance
        pick = np.where(clear, pick, draw(1).argmax(axis=1))
    return pick[:, None] == np.arange(3)


def agree(share, exact, runs):
    return abs(share - exact) <= 4.5 * math.sqrt(exact * (1 - exact) / runs) + 2 / runs


@pytest.mark.parametrize("procedure", PROCEDURES)
def test_closed_forms_match_simulation(procedure):
    options = {"delta": 0.9, "alpha": 0.1, "r": 1.3, "share": 0.7}
    plan, rng = design(procedure, **options), np.random.default_rng(1)
    for true in map(np.array, TRUTHS):
        kept = simulated(plan, true, rng)
        pcs, pgs = selection_probabilities(true, procedure, **options)
        best = kept[:, true == true.max()].mean(axis=0)
        assert agree(best.min() if procedure in SUBSETS else best.sum(), pcs, RUNS)
        assert agree(kept[:, true > true.max() - 0.9].any(axis=1).mean(), pgs, RUNS)


def test_bechhofer_matches_quadrature():
    def density(z):
        return np.exp(-z * z / 2) * ndtr(z + 0.3 * 8**0.5) * ndtr(z + 1.2 * 8**0.5)

    expected = quad(density, -10, 10)[0] / math.sqrt(2 * math.pi)
    found = selection_probabilities([0, -0.3, -1.2], "bechhofer", 1)[0]
    assert found == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(("delta", "alpha"), [(0.3, 0.01), (1, 0.05), (0.7, 0.25), (2, 0.1)])
@pytest.mark.parametrize("procedure", PROCEDURES)
def test_the_guarantees_and_the_worst_points(procedure, delta, alpha):
    found = maps.maps(design(procedure, delta, alpha), delta, 3)
    assert found.promised >= 1 - alpha - 1e-9
    assert found.worst["pcs"].chance < 1 - alpha
    worst = found.worst["pgs"]
    if procedure in SUBSETS:
        assert worst.chance == pytest.approx(1 - alpha, abs=1e-8)
    if not procedure.startswith("counterexample"):
        assert worst.chance == pytest.approx(found.promised)
        assert np.sort(means_at(worst.at)) @ [[-1, 0], [0, -1], [1, 1]] == pytest.approx(delta)
    anywhere = means_at(np.random.default_rng(0).uniform(-3, 3, (5000, 2)))
    pcs, pgs = selection_probabilities(anywhere, procedure, delta, alpha)
    assert pcs.min() >= found.worst["pcs"].chance - 1e-4
    assert pgs.min() >= worst.chance - 1e-4
    there = selection_probabilities(means_at(worst.at), procedure, delta, alpha)[1]
    assert there == pytest.approx(worst.chance, abs=1e-6)


@pytest.mark.parametrize(("number", "expected"), [(1, 0.32), (2, 0.89)])
def test_the_counterexamples_fail_on_a_simulator(number, expected):
    true, runs = [0, 0, -1.001], 600
    exact = selection_probabilities(true, f"counterexample{number}", 1)[1]
    assert exact == pytest.approx(expected, abs=0.005)

    def simulate(system, rng):
        return 2 * rng.normal(true[system])

    found = [counterexample(number, simulate, 3, 2, 2, seed=seed) for seed in range(runs)]
    assert agree(np.mean([one.best != 2 for one in found]), exact, runs)
    assert {one.sizes[0] for one in found} <= ({18} if number == 1 else {112, 121})


def test_a_system_exactly_delta_behind_is_bad():
    pcs, pgs = selection_probabilities([0.3, 0.1, 0.1], "bechhofer", 0.2)
    assert pgs == pcs < 1


@pytest.mark.parametrize(
    ("call", "arguments", "message"),
    [
        (design, ("rinott", 1), "Unknown procedure"),
        (design, ("bechhofer", 0), "delta"),
        (design, ("fixed_number", 1, 0.4), "below 1/3"),
        (selection_probabilities, ([0, np.nan, 1], "bechhofer", 1), "NaN"),
        (counterexample, (3, max, 3, 1, 1), "1 or 2"),
        (counterexample, (1, max, 2, 1, 1), "at least 3"),
        (keep_subset, ([0, 1],), "Give m"),
        (keep_subset, ([0, 1], None, -1), "allowance"),
        (keep_subset, ([0, 1], None, [[0, 1], [2, 0]]), "symmetric"),
    ],
)
def test_bad_input_is_named(call, arguments, message):
    with pytest.raises(ValueError, match=message):
        call(*arguments)
