"""The floor, the six problems, and who is said to win them."""

import numpy as np
import pytest
from scipy.stats import norm

from compute import inclusion_floor, run_experiment
from compute.experiment.instances import PROBLEMS
from compute.experiment.replay import Design
from compute.experiment.standings import Standings
from compute.rules import for_means
from tests.oracles import solver_index

SIX = ("d1", "d2", "dinf", "dp", "adaptive", "bayes")
# The floor; those rules' mean sizes, simulated apart to ±0.05; Bayes' P(best kept); the winner.
REFERENCE = {
    "paper": (7.60, [10.87, 10.29, 9.78, 9.95, 9.65, 5.29], 0.91, "adaptive"),
    "apart": (2.66, [3.83, 3.99, 3.82, 3.82, 3.19, 2.40], 0.99, "adaptive"),
    "leader": (7.81, [14.79, 15.78, 14.77, 14.77, 12.56, 6.42], 1.00, "adaptive"),
    "noisy": (9.21, [14.54, 15.74, 14.18, 15.61, 14.61, 4.39], 1.00, "dinf"),
    "tied": (11.87, [13.75, 13.57, 13.74, 13.74, 14.28, 6.43], 0.62, "d2"),
    "laggards": (14.49, [14.82, 15.07, 17.05, 17.12, 16.07, 7.95], 0.53, "d1"),
}


def standings(systems, methods=SIX, runs=10_000, alpha=0.05, seed=0, rho=0.0):
    results = run_experiment(*systems, alpha, runs, seed, methods=methods, correlation=rho)
    rules = {name: for_means(name) for name in results}
    return Standings.of(Design(systems, runs, seed, rho), alpha, "tightest", rules, results)


def test_reference_floors():
    found = inclusion_floor([[0, 2, 1], [0, 3, -5]], [1, 2, 3], 0.05)
    expected = [[0.683356, 0.95, 0.884471], [0.465257, 0.95, 0.026471]]
    assert found == pytest.approx(np.array(expected), abs=1e-6)


def test_the_floor_is_the_power_of_the_best_half_space():
    true, v = np.array([0, 2, 1, -1, 2.5]), np.array([1, 2, 3, 0.5, 4])
    distance = np.sqrt([solver_index(true, v, i, "d2") for i in range(5)])
    assert inclusion_floor(true, v, 0.1) == pytest.approx(norm.cdf(norm.isf(0.1) - distance))
    # With two systems every rule is that half-space.
    found = run_experiment([0, 1], [1, 3], 0.1, 100_000, methods="d1", correlation=0.7)["d1"]
    assert inclusion_floor([0, 1], [1, 3], 0.1, 0.7)[0] == pytest.approx(
        found.inclusion[0], abs=0.005
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", REFERENCE)
def test_the_six_problems(name):
    floor, sizes, best_kept, winner = REFERENCE[name]
    found = standings(PROBLEMS[name])
    assert found.least_size == pytest.approx(floor, abs=0.005)
    for one, size in zip(found.rules.values(), sizes, strict=True):
        assert abs(one.size - size) < 0.05 + one.margin
    assert found.rules["bayes"].best_kept == pytest.approx(best_kept, abs=0.015)
    assert [rule for rule, one in found.rules.items() if one.falls_short] == ["bayes"] * (
        best_kept < 0.95
    )
    assert found.winners == (winner,)


@pytest.mark.parametrize("runs", [100, 100_000])
def test_one_rule_under_four_names_ties_however_many_runs_there_are(runs):
    same = ("d1", "dinf", "dp", "gupta")
    assert standings(PROBLEMS["leader"], same, runs).winners == same


def test_a_rule_that_only_just_keeps_the_promise_is_never_accused():
    tied = ((0.0,) * 20, tuple(np.linspace(1, 2, 20)))
    for seed in range(30):
        alpha = [0.001, 0.05, 0.5][seed % 3]
        assert standings(tied, ["dp", "adaptive"], 200, alpha, seed).contenders == (
            "dp",
            "adaptive",
        )


def test_a_rule_without_a_guarantee_never_wins():
    assert standings(PROBLEMS["apart"], ["bayes"], 500).winners == ()
    assert standings(PROBLEMS["apart"], ["esttb", "dp"], 500, rho=0.1).contenders == ("dp",)


def test_ties_are_called_by_the_paired_margin():
    found = standings(PROBLEMS["paper"], ["dinf", "dp"], 500)
    one, other = found.rules.values()
    assert other.size - one.size < np.hypot(one.margin, other.margin)
    assert found.winners == ("dinf",)


def test_a_winner_does_not_round_to_the_size_of_a_rule_that_it_beats():
    found = standings(PROBLEMS["apart"], ["dp", "esttb"], 2000, alpha=0.001)
    assert "esttb" not in found.winners
    sizes = found.winning_size, found.rules["esttb"].size
    assert len({f"{size:.1f}" for size in sizes}) == 1
    assert len({f"{size:.{found.decimals}f}" for size in sizes}) == 2
    assert not found.at_floor
