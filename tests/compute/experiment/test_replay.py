import pickle
import tracemalloc

import numpy as np
import pytest

from compute import p_norm, posterior_pcs, run_experiment
from compute.experiment import replay as module
from compute.experiment.instances import PROBLEMS, generated
from compute.experiment.replay import Design, is_prepared, prepare, replay
from compute.experiment.results import Experiment
from compute.experiment.shortcuts import calibrated
from compute.numerics.known import bayes, simulated_cutoffs
from compute.rules import METHODS, for_means
from compute.support.memory import Memory

ALWAYS = ("d1", "d2", "dinf", "dp", "bayes", "esttb")


def assert_cold(found, design, alpha, methods, rule):
    systems, replications, seed = design.systems, design.replications, design.seed
    cold = run_experiment(
        *systems, alpha, replications, seed, methods=methods, rule=rule, correlation=design.rho
    )
    found = Experiment.of(design.centred, [found])
    assert list(found) == list(cold)
    for name in cold:
        np.testing.assert_equal(vars(found[name]), vars(cold[name]))
        assert found.difference(name, methods[0]) == cold.difference(name, methods[0])


@pytest.mark.slow
@pytest.mark.parametrize(
    "systems",
    [generated(k=2), generated(k=3), generated(k=7), generated("slippage", 5, spread="equal")],
    ids=["two", "three", "seven", "equal variances"],
)
@pytest.mark.parametrize("most_scores", [module.MOST_SCORES, 1], ids=["all kept", "one block"])
def test_any_sequence_of_changes_gives_the_cold_numbers(systems, most_scores, monkeypatch):
    monkeypatch.setattr(module, "MOST_SCORES", most_scores)
    rng, memory = np.random.default_rng(most_scores), Memory(2**25)
    allowed = [
        method
        for method in METHODS
        if not for_means(method).refusal(np.array(systems[1]), "tightest")
    ]
    for alpha in rng.permutation([0.001, 0.5, *10 ** rng.uniform(-2.7, -0.4, 3)]).tolist():
        design = Design(systems, 1200, int(rng.integers(2)))
        methods = rng.permutation(allowed)[:4].tolist()
        asked = (design, alpha, methods, str(rng.choice(["tightest", "tightest", "uniform"])))
        assert_cold(replay(*asked, memory.recall), *asked)


def test_once_prepared_nothing_is_drawn_again(monkeypatch):
    design, memory = Design(generated(k=60), 300, 0), Memory(2**25)
    # It comes from a worker down a pipe, and dp's indices serve esttb too.
    memory.keep(pickle.loads(pickle.dumps(prepare(design, ["d1", "dp", "bayes"]))))
    methods = [method for method in ALWAYS if is_prepared(design, method, memory)]
    assert methods == ["d1", "dp", "bayes", "esttb"]
    with monkeypatch.context() as patch:
        patch.setattr(Design, "draw", None)
        patch.setattr(simulated_cutoffs, "_directions", lambda s, rho: iter(()))
        found = replay(design, 0.5, methods, "tightest", memory.recall)
    assert_cold(found, design, 0.5, methods, "tightest")


@pytest.mark.parametrize("rho", [0, 0.6])
def test_a_posterior_right_at_alpha_is_settled_as_in_a_cold_run(rho):
    design, memory = Design(generated("equal", 5), 200, 0, rho), Memory(2**25)
    posteriors = posterior_pcs(design.draw(0), design.variances, correlation=rho)
    levels = np.sort(posteriors).cumsum(axis=1)[:12, 2]
    for level in levels[(levels > 0.01) & (levels < 0.5)].tolist():
        for alpha in (level, float(np.nextafter(level, 1))):
            asked = (design, alpha, ["bayes"], "tightest")
            assert_cold(replay(*asked, memory.recall), *asked)


@pytest.mark.parametrize("k", [4, 20, bayes.MOST_ROUGH])
def test_a_posterior_barely_depends_on_the_rows_beside_it(k):
    design = Design(generated(k=k), 100, 0)
    x, v = design.draw(0), design.variances
    error = posterior_pcs(x, v) - [posterior_pcs(row, v) for row in x]
    assert np.abs(error).sum(axis=1).max() < bayes.GRID_MARGIN / 10


def test_memory_is_bounded_and_the_least_recently_used_goes():
    memory, designs = Memory(2**20), [Design(generated(k=10), 2000, seed) for seed in range(20)]
    replay(designs[0], 0.05, ["esttb"], "uniform", memory.recall)
    tracemalloc.start()
    for design in designs:
        replay(design, 0.05, ["esttb"], "uniform", memory.recall)
        assert is_prepared(designs[0], "esttb", memory)
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert 2**19 < held < 2**20
    assert [is_prepared(designs[at], "esttb", memory) for at in (1, -1)] == [False, True]


def test_an_array_too_large_to_keep_pushes_nothing_out():
    memory = Memory(2**20)
    small = memory.recall("small", lambda: np.ones(3))
    assert memory.recall("large", lambda: np.ones(2**18)).sum() == 2**18
    assert memory.get("large") is None
    assert memory.get("small") is small


@pytest.mark.slow
@pytest.mark.parametrize("problem", ["leader", "laggards"])
def test_rough_scores_give_the_cold_numbers_too(problem):
    design, memory = Design(PROBLEMS[problem], 2000, 0, is_rough=True), Memory(2**26)
    for alpha in (0.001, 0.05, 0.4):
        asked = (design, alpha, ["bayes", p_norm(1.7)], "tightest")
        assert_cold(replay(*asked, memory.recall), *asked)
    with pytest.raises(module.TooClose):
        replay(design, 0.001, ["bayes"], "tightest", memory.recall, most_close=10)


def test_each_correlation_is_prepared_apart_and_gives_the_cold_numbers():
    memory, methods = Memory(2**25), ALWAYS
    for rho in (0, 0.3, 0.9):
        design = Design(generated(k=4), 300, 0, rho)
        assert not any(is_prepared(design, method, memory) for method in methods)
        memory.keep(pickle.loads(pickle.dumps(prepare(design, methods))))
        assert all(is_prepared(design, method, memory) for method in methods)
        for alpha in (0.001, 0.2):
            asked = (design, alpha, methods, "tightest")
            assert_cold(replay(*asked, memory.recall), *asked)


@pytest.mark.parametrize("method", ["dinf", "dp"])
@pytest.mark.parametrize("v", [[3, 1, 3, 2], [1e-6, 1e6, 1, 1, 1e3], np.arange(20, 0, -1)])
def test_cutoffs_from_a_kept_table_are_the_cold_ones(method, v):
    rule, memory, v = for_means(method), Memory(2**22), np.array(v, float)
    for alpha in (1e-5, 0.001, 0.0731, 0.5):
        warm = calibrated(rule, v, alpha, "tightest", memory.recall)
        cold = rule.calibrate(v, alpha, "tightest")
        np.testing.assert_allclose(warm.cutoffs, cold.cutoffs, rtol=1e-8, atol=1e-9)
