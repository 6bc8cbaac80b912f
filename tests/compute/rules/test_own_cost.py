import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

from compute import (
    boundary,
    cutoffs,
    discrepancy,
    inclusion_probability,
    indices,
    p_norm,
    run_experiment,
    screen,
    select,
)
from compute.support import progress
from tests.oracles import TIGHTEST, UNIFORM, huber, solver_cost

V = [1, 2, 3]
TWINS = {
    "d1": lambda z: z.sum(axis=-1),
    "d2": lambda z: (z**2).sum(axis=-1),
    "dinf": lambda z: z.max(axis=-1),
}


@pytest.mark.parametrize("name", TWINS)
def test_the_papers_costs_give_the_papers_numbers(name):
    own, rng = discrepancy(TWINS[name], "mine"), np.random.default_rng(0)
    assert cutoffs(V, 0.05, own) == pytest.approx(TIGHTEST[name], rel=1e-5)
    for k, expected in zip((3, 20), UNIFORM[name], strict=True):
        assert cutoffs(np.ones(k), 0.05, own, "uniform")[0] == pytest.approx(expected, rel=0.01)
    v = 10 ** rng.uniform(-4, 4, 12)
    x = 1e9 + np.sqrt(v) * rng.normal(size=(300, 12))
    assert indices(x, v, own) == pytest.approx(indices(x, v, name), rel=1e-6)
    assert cutoffs(v[:6], 0.05, own) == pytest.approx(cutoffs(v[:6], 0.05, name), rel=0.03)


@pytest.mark.parametrize("cost", [huber, lambda z: (np.cosh(z) - 1) @ [1, 4, 0.5, 2]])
def test_indices_against_a_general_solver(cost):
    rng = np.random.default_rng(0)
    v, x = rng.chisquare(4, 4), 2 * rng.normal(size=(5, 4))
    solved = [[solver_cost(row, v, i, cost) for i in range(4)] for row in x]
    assert indices(x, v, discrepancy(cost)) == pytest.approx(np.array(solved), rel=1e-5, abs=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize(
    "cost",
    [huber, lambda z: np.expm1(z**2).sum(axis=-1), lambda z: np.maximum(z - 0.5, 0).sum(axis=-1)],
    ids=["huber", "steep", "free at first"],
)
def test_a_boundary_is_the_level_set_whatever_the_variances(cost):
    own, rng = discrepancy(cost), np.random.default_rng(0)
    for rho in (0, 0, 0.9):
        v, alpha = 10 ** rng.uniform(-3, 3, 3), 10 ** rng.uniform(-3, -1.5)
        line, cutoff = (f(v, alpha, own, correlation=rho) for f in (boundary, cutoffs))
        along = indices(np.insert(-line, 0, 0, axis=1), v, own)[:, 0]
        assert along == pytest.approx(cutoff[0], rel=1e-4, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("alpha", [0.001, 0.05])
def test_the_steepest_costs_allowed_still_keep_the_promise(alpha):
    own, v = discrepancy(lambda z: (z**85).sum(axis=-1)), [0.01, 1, 100]
    assert cutoffs(v, alpha, own) ** (1 / 85) == pytest.approx(
        cutoffs(v, alpha, p_norm(85)), rel=1e-3
    )


@pytest.mark.slow
def test_a_level_set_that_cannot_be_traced_is_refused_rather_than_wrong():
    with pytest.raises(ValueError, match="less steep"):
        cutoffs([0.01, 1, 100], 0.5, discrepancy(lambda z: (z**85).sum(axis=-1)))


def test_a_cost_that_is_free_too_often_keeps_more_than_it_must():
    own = discrepancy(lambda z: np.maximum(z - 2, 0).sum(axis=-1))
    assert cutoffs(V, 0.05, own).tolist() == cutoffs([1] * 3, 0.05, own).tolist() == [0, 0, 0]
    x = np.random.default_rng(0).normal(size=(20_000, 3)) * np.sqrt(V)
    exact = inclusion_probability([0, 0, 0], V, 0.05, own)
    assert select(x, V, 0.05, own).mean(axis=0) == pytest.approx(exact, abs=0.003)


@pytest.mark.parametrize(
    ("cost", "named"),
    [
        (lambda z: np.sqrt(z).sum(axis=-1), "convex"),
        (lambda z: np.minimum(z, 30).sum(axis=-1), "convex"),
        (lambda z: np.median(z, axis=-1) + z.sum(axis=-1) / 100, "convex"),
        (lambda z: z.sum(axis=-1) + z.prod(axis=-1), "convex"),
        (lambda z: 1e-9 * np.log1p(z**2).sum(axis=-1), "convex"),
        (lambda z: (z**2 - z).sum(axis=-1), "nondecreasing"),
        (lambda z: z.var(axis=-1), "nondecreasing"),
        (lambda z: -z.sum(axis=-1), "nondecreasing"),
        (lambda z: np.exp(z).sum(axis=-1), "zero at zero"),
        (lambda z: z.sum(), "batched"),
        (lambda z: z.sum(axis=1), "batched"),
        (lambda z: sum(z), "batched"),
        (lambda z: z**2, "batched"),
        (lambda z: max(z), "batched"),
        (lambda z: None, "batched"),
        (lambda z: z.sum(axis=-1) * z.max(), "batched"),
        (lambda z: (z**2 / z).sum(axis=-1), "a number"),
        (lambda z: np.where(z <= 2, z**2, np.inf).sum(axis=-1), "finite"),
        (lambda z: (z**200).sum(axis=-1), "finite"),
        (lambda z: z[..., 0], "charge for a long move"),
    ],
)
def test_a_bad_cost_is_told_its_fault_and_shown_an_input(cost, named):
    with pytest.raises(ValueError, match=rf"must (be )?{named}.*\[[\d.]+, [\d.]+"):
        discrepancy(cost)


@pytest.mark.parametrize(
    "cost",
    [
        lambda z: np.logaddexp.reduce(z, axis=-1) - np.log(z.shape[-1]),
        lambda z: np.sort(z, axis=-1)[..., -2:].sum(axis=-1),
        lambda z: (np.sqrt(1 + z**2) - 1).sum(axis=-1),
        lambda z: np.log(np.cosh(z / 2)).sum(axis=-1),
        lambda z: np.square(z, out=z).sum(axis=-1),
        lambda z: 1e12 * np.linalg.norm(z, 1.5, axis=-1),
        lambda z: (z.astype(np.float32) ** 2).sum(axis=-1),
    ],
)
def test_a_good_cost_is_not_doubted(cost):
    kept = inclusion_probability([0, 0, 0], V, 0.05, discrepancy(cost))
    assert kept == pytest.approx(0.95, abs=1e-4)


def test_a_cost_is_tried_again_for_each_number_of_systems():
    three = discrepancy(lambda z: z @ [1, 2, 3], "weighted")
    with pytest.raises(
        ValueError,
        match=r"does not work for 4 systems\. It raises an error there, and works for 3\.",
    ):
        indices([0, 1, 2, 3], [1] * 4, three)
    odd = discrepancy(lambda z: (z ** (0.5 if z.shape[-1] == 7 else 2)).sum(axis=-1))
    with pytest.raises(ValueError, match="convex"):
        select(np.zeros(7), np.ones(7), 0.05, odd)


def test_names():
    assert (discrepancy(huber).name, discrepancy(TWINS["d1"]).name) == ("huber", "own")
    with pytest.raises(ValueError, match="built-in"):
        discrepancy(huber, name="d2")
    with pytest.raises(ValueError, match="both named 'own'"):
        run_experiment([0, 1], [1, 1], 0.05, methods=map(discrepancy, TWINS.values()))
    assert repr(discrepancy(huber)) != repr(discrepancy(huber))


def test_an_alpha_too_small_to_simulate_is_refused():
    with pytest.raises(ValueError, match=r"at least 0\.0001"):
        cutoffs([1] * 5, 1e-6, discrepancy(huber))


def test_estimated_variances_take_the_uniform_cutoff_only():
    rng = np.random.default_rng(0)
    data = {f"s{at}": rng.normal(-at, 1, n) for at, n in enumerate([4, 9, 6, 20])}
    own, theirs = screen(data, discrepancy(TWINS["d2"])), screen(data, "d2")
    assert own.kept.tolist() == theirs.kept.tolist()
    assert own.drop_alpha == pytest.approx(theirs.drop_alpha, abs=0.006)
    with pytest.raises(ValueError, match="need known variances"):
        screen(data, discrepancy(huber), rule="tightest")


def test_it_can_be_stopped_between_small_pieces_of_work():
    moves = [0]

    def counted(z):
        moves[-1] += z.size
        return huber(z)

    own = discrepancy(counted)
    indices(np.zeros(40), np.ones(40), own)
    moves[-1] = 0
    with progress.listening(lambda done: moves.append(0)):
        run_experiment(np.zeros(40), np.ones(40), 0.05, 1000, methods=[own])
    assert max(moves) < 100_000 < sum(moves) / 50


@pytest.mark.server
def test_a_lambda_reaches_other_processes():
    asked = {"methods": [discrepancy(lambda z: (z**3).sum(axis=-1), "cubes")]}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        there = run_experiment([0, 2, 1], V, 0.05, 2000, executor=pool, **asked)
    here = run_experiment([0, 2, 1], V, 0.05, 2000, **asked)
    np.testing.assert_array_equal(there["cubes"].inclusion, here["cubes"].inclusion)
