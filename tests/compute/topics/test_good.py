import math
from functools import cache

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr, ndtri

from compute.numerics.known.geometry import means_at
from compute.topics.good import counterexample, design, keep_subset, maps, selection_probabilities
from compute.topics.good.rules import PROCEDURES, SUBSETS
from tests.oracles import quad_best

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
    if plan.procedure == "hayter":
        first = draw(plan.n0)
        is_final = first > first.min(axis=1, keepdims=True)
        pick = np.where(is_final, plan.n0 * first + plan.n * x, -np.inf).argmax(axis=1)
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


TARGETS = pytest.mark.parametrize(
    ("delta", "alpha"), [(0.3, 0.01), (1, 0.05), (0.7, 0.25), (2, 0.1)]
)


@cache
def mapped(procedure, delta, alpha):
    return maps.maps(design(procedure, delta, alpha), delta, 3)


@pytest.mark.slow
@TARGETS
def test_sound_procedures_are_worst_in_the_slippage_configuration(delta, alpha):
    for procedure in ("bechhofer", "hayter", *SUBSETS):
        found = mapped(procedure, delta, alpha)
        assert found.worst["pgs"].chance == pytest.approx(found.promised)
        leads = np.sort(means_at(found.worst["pgs"].at)) @ [[-1, 0], [0, -1], [1, 1]]
        assert leads == pytest.approx(delta)
    worst = [mapped(procedure, delta, alpha).worst["pgs"].chance for procedure in SUBSETS]
    assert worst == pytest.approx([1 - alpha] * len(SUBSETS), abs=1e-8)


@pytest.mark.slow
@TARGETS
@pytest.mark.parametrize("procedure", PROCEDURES)
def test_the_guarantees_and_the_worst_points(procedure, delta, alpha):
    found = mapped(procedure, delta, alpha)
    assert found.promised >= 1 - alpha - 1e-9
    assert found.worst["pcs"].chance < 1 - alpha
    worst = found.worst["pgs"]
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


def test_the_selectors_take_the_least_sizes_that_their_formulas_allow():
    # Bechhofer's constant for three systems at α = 0.05 is 1.91633.
    assert design("bechhofer", 0.1).n == math.ceil(2 * (1.91633 / 0.1) ** 2)
    first = design("counterexample1", 0.1, r=2.5)
    assert first.n == math.ceil(2 * ((1.91633 + 2.5) / 0.1) ** 2)
    assert first.allowance == pytest.approx(2.5 * math.sqrt(2 / first.n))
    # Each stage is right with probability √0.95; the first if all three errors are within δ/4.
    second = design("counterexample2", 0.1)
    assert second.n0 == math.ceil((ndtri((1 + 0.95 ** (1 / 6)) / 2) / (0.1 / 4)) ** 2)
    fewer, enough = (quad_best([0.1, 0, 0], [1 / n] * 3, 0) for n in (second.n - 1, second.n))
    assert fewer < 0.95**0.5 <= enough
    assert second.allowance == 0.05


@pytest.mark.parametrize("number", [1, 2])
def test_a_counterexample_takes_what_its_design_says_at_any_alpha(number):
    plan = design(f"counterexample{number}", 1, 0.3)
    assert plan.n < design(f"counterexample{number}", 1).n
    found = counterexample(number, lambda system, rng: 9 * system, 3, 1, 1, 0.3)
    assert (found.best, found.sizes.tolist()) == (2, [plan.n0 + plan.n] * 3)


def test_the_subset_rules_have_the_allowances_asked_for():
    plans = [
        design(name, 2, share=0.3) for name in ("fixed_number", "fixed_threshold", "restricted")
    ]
    assert [(plan.m, plan.allowance) for plan in plans] == [(2, None), (None, 0.6), (2, 0.6)]
    squares = np.array([[0, 0.75, 1], [0.75, 0, 1.25], [1, 1.25, 0]])
    np.testing.assert_allclose(design("pairwise", 2, share=0.3).allowance, 0.6 * np.sqrt(squares))


@pytest.mark.parametrize("clear", [True, False])
def test_the_counterexamples_turn_on_a_clear_lead(clear):
    def run(number, lead, others, **options):
        means = [*others, 0, lead * (1.001 if clear else 0.999)]
        return counterexample(
            number, lambda system, rng: means[system], len(means), 3, 6, **options
        )

    # Bechhofer's constant for five systems is 2.16033.
    n = math.ceil(2 * ((2.16033 + 2) * 3 / 6) ** 2)
    runs = [run(1, 2 * 3 * math.sqrt(2 / n), [-9, -8, -7], r=2, seed=seed) for seed in range(20)]
    assert {one.best for one in runs} == ({4} if clear else {0, 1, 2})
    assert runs[0].sizes.tolist() == [n] * 5
    plan = design("counterexample2", 6 / 3)
    assert run(2, 6 / 2, [-9]).sizes.tolist() == [plan.n0 + (plan.n if clear else 1)] * 3


def test_the_second_counterexample_decides_on_its_second_stage_alone():
    n0 = design("counterexample2", 1).n0
    outputs = [iter([first] * n0 + [last]) for first, last in [(0.4, 0), (0.3, 0), (-5, 0.1)]]
    found = counterexample(2, lambda system, rng: next(outputs[system]), 3, 1, 1)
    assert (found.best, found.means.tolist()) == (2, [0, 0, 0.1])


@pytest.mark.parametrize(
    ("m", "allowance", "expected"),
    [
        (2, None, [1, 3]),
        (None, 2, [0, 1, 3]),
        (None, 1.99, [1, 3]),
        (2, 2, [1, 3]),
        (2, 0.99, [1]),
        (None, [[0, 9, 0, 0.9], [9, 0, 3, 1], [0, 3, 0, 9], [0.9, 1, 9, 0]], [1, 3]),
    ],
)
def test_the_subset_rules_by_hand(m, allowance, expected):
    assert np.flatnonzero(keep_subset([1, 3, 0, 2], m, allowance)).tolist() == expected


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
