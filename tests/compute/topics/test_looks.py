import numpy as np
import pytest

import compute
from compute.numerics.staged.envelope_constant import envelope_constant, stays_below
from compute.topics.looks import biz, envelope, joint_cutoffs, kn, race

FIVE = [10, 20, 30, 40, 50]


def normal(means, sd=1):
    return lambda system, rng: means[system] + sd * rng.standard_normal()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("variances", "looks", "alpha", "method", "reference"),
    [
        ([1, 1], FIVE, 0.025, "dp", 2.413),  # Pocock, 1977
        ([1, 2, 3], FIVE, 0.05, "dp", 2.396),
        ([1, 2, 3], [1, 2, 4, 8, 16], 0.05, "dp", 2.469),
        ([1, 2, 3], FIVE, 0.05, "d2", 6.098),
    ],
)
def test_joint_cutoffs_match_their_references(variances, looks, alpha, method, reference):
    assert joint_cutoffs(variances, looks, alpha, method)[0] == pytest.approx(reference, rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["d1", "d2", "dinf", "dp", compute.p_norm(3)], ids=str)
def test_every_tied_system_passes_all_looks_as_promised(method):
    v, looks = np.array([1, 4, 2, 2, 0.5]), [2, 3, 9]
    cutoffs = joint_cutoffs(v, looks, 0.2, method)
    x = np.random.default_rng(0).normal(0, np.sqrt(v), (9, 8000, 5))
    passed = [compute.indices(x[:n].mean(axis=0), v / n, method) <= cutoffs for n in looks]
    np.testing.assert_allclose(np.all(passed, axis=0).mean(axis=0), 0.8, atol=0.015)
    assert cutoffs[2] == cutoffs[3]


def test_one_look_is_the_usual_cutoff():
    assert joint_cutoffs([1, 2, 3], [7], 0.05, "d2") == pytest.approx(
        compute.cutoffs([1, 2, 3], 0.05, "d2")
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "options", [{}, {"variances": 1, "method": "d2"}, {"common_random_numbers": True}], ids=str
)
def test_a_race_keeps_a_tied_best_and_stops_simulating_the_fallen(options):
    def simulate(system, rng):
        shared, *own = rng.standard_normal(5)
        return 0.6 * shared + 0.8 * own[system] - 3 * (system == 3)

    found = [race(simulate, 4, [3, 5, 8], 0.3, seed=seed, **options) for seed in range(300)]
    assert 0.66 < np.mean([one.kept[0] for one in found]) < 0.95
    for one in found:
        assert [len(row) for row in one.data] == one.sizes.tolist()
        assert (one.sizes[~one.kept] == np.array([3, 5, 8])[one.fell[~one.kept] - 1]).all()
    assert np.mean([one.kept[3] for one in found]) < 0.05


def test_the_first_look_is_esttb_at_a_share_of_alpha_and_a_race_may_minimise():
    means = np.linspace(0, 2, 8)
    for seed in range(10):
        found = race(normal(means), 8, [6, 12], 0.2, minimize=True, seed=seed)
        first = {str(at): row[:6] for at, row in enumerate(found.data)}
        assert (compute.screen(first, alpha=0.1, minimize=True).kept == (found.fell != 1)).all()


@pytest.mark.server
def test_a_race_on_dask_gives_the_same_result():
    from distributed import Client

    simulate = normal([0, 0.1, -2])
    options = {"processes": False, "n_workers": 1, "protocol": "tcp://", "host": "127.0.0.1"}
    options |= {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with Client(**options) as client:
        found = race(simulate, 3, [4, 8], executor=client.get_executor(pure=False))
    np.testing.assert_array_equal(found.means, race(simulate, 3, [4, 8]).means)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"looks": [20, 10]}, "totals that rise"),
        ({"looks": 10}, "must list"),
        ({"looks": [1, 5]}, "at least 2"),
        ({"variances": 1, "method": "bayes"}, "no one cutoff"),
        ({"variances": 1, "common_random_numbers": True}, "independent systems"),
        ({"method": "d2"}, "Only known variances"),
    ],
)
def test_a_mistake_is_named_before_anything_is_simulated(options, cause):
    with pytest.raises(ValueError, match=cause):
        race(lambda system, rng: 1 / 0, 3, **{"looks": [5, 10]} | options)


def plain_kn(x, delta, alpha, n0):
    """Kim and Nelson's steps as they are printed, on a table of replications."""
    k, r = len(x), n0
    h2, alive = (n0 - 1) * ((2 * alpha / (k - 1)) ** (-2 / (n0 - 1)) - 1), list(range(k))

    def allowance(i, j):
        return max(0, delta / 2 / r * (h2 * np.var(x[i, :n0] - x[j, :n0], ddof=1) / delta**2 - r))

    while True:
        means = x[:, :r].mean(axis=1)
        alive = [i for i in alive if all(means[i] >= means[j] - allowance(i, j) for j in alive)]
        if len(alive) == 1:
            return alive[0], r
        r += 1


@pytest.mark.parametrize("seed", range(5))
def test_kn_takes_the_printed_steps(seed):
    x = np.random.default_rng(seed).normal([0, 0.3, 0.5, -1], [1, 2, 1, 3], (2000, 4)).T
    rows = list(map(iter, x))
    found = kn(lambda system, rng: next(rows[system]), 4, 1, 0.1, 6)
    assert (found.best, found.sizes.max()) == plain_kn(x, 1, 0.1, 6)


PROCEDURES = {
    "kn": lambda simulate, **more: kn(simulate, 10, 1, **more),
    "biz": lambda simulate, **more: biz(simulate, 10, 3, 1, **more),
    "pb": lambda simulate, **more: biz(simulate, 10, 3, 1, eliminate=False, **more),
    "envelope": lambda simulate, **more: envelope(simulate, 10, 3, 1, **more),
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "reference"), [("kn", 876), ("biz", 439), ("pb", 651), ("envelope", 836)]
)
def test_each_procedure_costs_what_its_reference_does_and_keeps_its_promise(name, reference):
    found = [PROCEDURES[name](normal([0] + [-1] * 9, 3), seed=seed) for seed in range(200)]
    costs = [one.sizes.sum() for one in found]
    assert abs(np.mean(costs) - reference) < 0.02 * reference + 3 * np.std(costs) / 200**0.5
    assert np.mean([one.best == 0 for one in found]) > 0.91
    assert {one.stopped_by for one in found} == {"rule"}


@pytest.mark.parametrize("name", PROCEDURES)
def test_a_budget_stops_a_tie_and_says_so(name):
    found = PROCEDURES[name](normal([0] * 10, 3), budget=120)
    assert (found.stopped_by, 110 < found.sizes.sum() <= 120) == ("budget", True)


def test_kn_ends_at_once_on_shared_noise_and_on_constant_ties():
    shared = kn(normal([0, 0.1, -1], 50), 3, 0.1, common_random_numbers=True)
    assert (shared.best, shared.sizes.tolist()) == (1, [10, 10, 10])
    assert kn(lambda system, rng: 1.0, 3, 1).sizes.sum() == 30


@pytest.mark.parametrize(("eta", "steps"), [(2.0, 60), (2.5, 1500)])
def test_the_envelopes_walk_agrees_with_a_simulation(eta, steps):
    walks = np.random.default_rng(0).standard_normal((8000, steps), np.float32).cumsum(axis=1)
    share = (walks <= eta * np.sqrt(np.arange(1, steps + 1))).all(axis=1).mean()
    assert -0.015 < stays_below(eta, steps) - share < 0.01
    assert envelope_constant(10, 0.05, 3) == pytest.approx(3.525, abs=0.002)
