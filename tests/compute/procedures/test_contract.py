"""What every procedure promises, whichever it is."""

import inspect
import operator
import pickle
import subprocess
import sys
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache, partial
from itertools import count, cycle

import numpy as np
import pandas as pd
import pytest

from compute import procedures
from compute.procedures import Result, SimulationError, restricted_subset
from compute.topics.stopping import Prior
from tests.harness import ROOT

COMMON = {"common_random_numbers": True}
UNTIL = partial(procedures.simulate_until, delta=0.4, n0=3, sigma=1)
CALLS = {
    "bechhofer": partial(procedures.bechhofer, sigma=1, delta=0.8),
    "rinott": partial(procedures.rinott, delta=1, n0=5),
    "kn": partial(procedures.kn, delta=0.8, n0=5),
    "kn, common": partial(procedures.kn, delta=0.8, n0=5, **COMMON),
    "biz": partial(procedures.biz, sigma=1, delta=0.4),
    "envelope": partial(procedures.envelope, sigma=1, delta=0.8),
    "race": partial(procedures.race, looks=[4, 8, 14]),
    "race, common": partial(procedures.race, looks=[4, 8, 14], **COMMON),
    "decide": partial(procedures.decide, delta=0.8, n0=4),
    "decide, common": partial(procedures.decide, delta=0.8, n0=4, **COMMON),
    "restricted": partial(procedures.restricted, keep=2, delta=0.6, n0=5),
    "equal": UNTIL,
    "thompson": partial(UNTIL, allocation="thompson"),
    "ocba": partial(UNTIL, allocation="ocba"),
}
each_procedure = pytest.mark.parametrize("call", CALLS.values(), ids=list(CALLS))


@pytest.fixture(autouse=True)
def solve_once(monkeypatch):
    monkeypatch.setattr(restricted_subset, "solve", cache(restricted_subset.solve))


def normal(system, rng):
    # Systems use different numbers of draws, so that common streams leave them some noise.
    return 0.3 * system + rng.standard_normal(system + 1)[-1]


def failing(at, fault, given):
    calls = count()

    def simulate(system, rng):
        value = normal(system, rng)
        if next(calls) != at:
            given.append(value)
            return value
        if isinstance(fault, type):
            raise fault
        return fault

    return simulate


def summary(found):
    return str(found), found.best, found.means.tolist(), [row.tolist() for row in found.data]


class AtOnce(Executor):
    """Finishes every task before any is collected, so that a failure leaves gaps."""

    def submit(self, work, *arguments):
        future = Future()
        future.set_result(work(*arguments))
        return future


@pytest.mark.parametrize("executor", [None, AtOnce()], ids=["here", "executor"])
@each_procedure
def test_a_failure_at_any_call_loses_nothing_and_changes_nothing(call, executor):
    whole = call(normal, 3)
    total = whole.sizes.sum()
    assert total > 15
    faults = cycle([OSError, np.nan, KeyboardInterrupt, None])
    for at in (0, 4, 15, total // 2, total - 2, total - 1):
        fault, given = next(faults), []
        kind = KeyboardInterrupt if fault is KeyboardInterrupt else SimulationError
        with pytest.raises(kind) as caught:
            call(failing(at, fault, given), 3, executor=executor)
        data = pickle.loads(pickle.dumps(caught.value)).data
        resumed = call(failing(-1, None, given), 3, executor=executor, data=data)
        assert summary(resumed) == summary(whole)
        assert len(given) == total
        assert summary(call(normal, 3, data=[row.tolist() for row in data])) == summary(whole)


@each_procedure
def test_threads_change_nothing_and_a_seed_changes_everything(call):
    whole = call(normal, 3, seed=5)
    with ThreadPoolExecutor(3) as pool:
        assert summary(call(normal, 3, seed=5, executor=pool)) == summary(whole)
    drawn = np.concatenate([*whole.data, *call(normal, 3, seed=6).data])
    assert len(set(drawn)) == len(drawn)


@pytest.mark.server
def test_processes_change_nothing_and_refuse_a_lambda_clearly():
    # The simulator is one that a worker can import: it calls each system on its stream.
    with ProcessPoolExecutor(1) as pool:
        with pytest.raises(SimulationError, match="could not be run on the executor"):
            CALLS["kn"](lambda system, rng: 0, 3, executor=pool)
        systems = [partial(np.random.Generator.normal, loc=mean) for mean in (0, 0.5, 1)]
        found = CALLS["kn"](operator.call, systems, executor=pool)
    assert summary(found) == summary(CALLS["kn"](operator.call, systems))


class Unpicklable(Exception):
    def __init__(self, queue, length):
        super().__init__(f"{queue} overflowed at {length}")


class Shipping(AtOnce):
    """Sends each answer through pickle, as a pool of processes does."""

    def submit(self, work, *arguments):
        return super().submit(lambda: pickle.loads(pickle.dumps(work(*arguments))))


@pytest.mark.parametrize("fault", [KeyError("lobby"), Unpicklable("lobby", 9)], ids=type)
def test_a_workers_failure_arrives_with_its_message_and_its_place(fault):
    def open_the_doors(system, rng):
        raise fault

    with pytest.raises(SimulationError, match=f"{type(fault).__name__}.*lobby") as caught:
        CALLS["kn"](open_the_doors, 3, executor=Shipping())
    assert "in open_the_doors" in caught.value.__cause__.__notes__[0]


def in_a_unit(call, unit):
    scaled = {key: call.keywords[key] * unit for key in {"delta", "sigma"} & {*call.keywords}}
    return call(lambda *draw: unit * normal(*draw), 3, **scaled)


@each_procedure
def test_the_unit_changes_nothing(call):
    whole = call(normal, 3)
    for found in (in_a_unit(call, 2.0**-480), in_a_unit(call, 2.0**480)):
        assert (found.subset, found.sizes.tolist()) == (whole.subset, whole.sizes.tolist())


@pytest.mark.parametrize("name", ["bechhofer", "rinott", "kn", "restricted", "equal"])
def test_a_unit_in_which_squares_are_lost_is_refused(name):
    with pytest.raises(ValueError, match=r"between 1e-150|variances"):
        in_a_unit(CALLS[name], 1e-170)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (partial(procedures.simulate_until, normal, 3), 'use rule="pcs"'),
        (partial(CALLS["race"], normal, 3, method="d2"), "Give sigma"),
        (partial(CALLS["race"], normal, 3, sigma=1, **COMMON), "leave out sigma"),
        (partial(CALLS["rinott"], normal, 3, alpha=1e-17), "alpha must be above"),
        (partial(CALLS["kn"], lambda *_: 1e200, 3), r"under 1e\+150"),
        (partial(CALLS["bechhofer"], normal, 10**9), "budget must cover"),
    ],
)
def test_an_error_names_the_fix_in_the_callers_words(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_the_printed_table_shows_the_answer():
    many = procedures.race(lambda system, rng: rng.normal(system), 100, [10])
    rows = str(many).splitlines()[5:]
    assert [row.split()[0] for row in rows if "True" in row] == [*map(str, many.subset)]
    costly = procedures.race(lambda system, rng: rng.normal(2e6 + system / 3), 3, [100])
    means = [float(row.split()[2]) for row in str(costly).splitlines()[-3:]]
    assert means == pytest.approx(costly.means, abs=0.001)
    assert "survives the look" in costly.guarantee
    assert "100%" not in CALLS["biz"](normal, 3, alpha=1e-17).guarantee


def test_a_failure_waits_for_what_is_under_way():
    has_started, has_failed = threading.Event(), threading.Event()

    def simulate(system, rng):
        if system == 0:
            has_started.wait()
            has_failed.set()
            raise OSError
        has_started.set()
        has_failed.wait()
        return threading.Event().wait(0.05) + 7.0

    with ThreadPoolExecutor(2) as pool, pytest.raises(SimulationError) as caught:
        CALLS["biz"](simulate, 2, executor=pool)
    assert [row.tolist() for row in caught.value.data] == [[], [7.0]]
    assert isinstance(caught.value.__cause__, OSError)


def test_ctrl_c_while_waiting_keeps_what_workers_have_finished(monkeypatch):
    def interrupted(*_):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr("compute.procedures.sampler.wait", interrupted)
    with pytest.raises(KeyboardInterrupt) as caught:
        CALLS["rinott"](normal, 3, executor=AtOnce())
    assert [*map(len, caught.value.data)] == [5, 5, 5]


@each_procedure
def test_minimizing_mirrors_maximizing(call):
    up, down = call(normal, 3), call(lambda *draw: -normal(*draw), 3, minimize=True)
    assert (down.best, down.subset, down.sizes.tolist()) == (up.best, up.subset, up.sizes.tolist())
    assert down.means.tolist() == (-up.means).tolist()
    assert "smaller is better" in str(down)


def test_a_prior_is_in_the_simulators_own_sign():
    found = UNTIL(lambda *_: 0.0, 3, minimize=True, prior=Prior([5, -5, 0], 100))
    assert (found.best, found.details["posterior"].means.round().tolist()) == (1, [5, -5, 0])


@pytest.mark.parametrize("name", [name for name in CALLS if name != "bechhofer"])
def test_a_budget_stops_a_run_and_a_larger_one_finishes_it(name):
    whole = CALLS[name](normal, 3)
    short = CALLS[name](normal, 3, budget=(budget := whole.sizes.sum() - 3))
    assert (short.stopped_by, whole.stopped_by) == ("budget", "rule")
    assert sum(map(len, short.data)) <= budget < short.wanted
    assert ("Nothing is guaranteed" in str(short)) != name.startswith(("race", "decide"))
    assert summary(CALLS[name](normal, 3, data=short.data, budget=budget + 3)) == summary(whole)


@each_procedure
def test_configurations_are_passed_named_and_returned(call):
    plans = [{"servers": servers, "policy": "fifo"} for servers in range(3)]
    found, plain = call(lambda plan, rng: normal(plan["servers"], rng), plans), call(normal, 3)
    assert type(found) is Result
    assert (found.best, found.subset) == (plans[plain.best], tuple(plans[i] for i in plain.subset))
    assert found.to_frame().loc["servers=2, policy=fifo", "n"] == plain.sizes[2]
    assert len(repr(found).splitlines()) == 7
    assert call(normal, {"a": 0, "b": 1, "c": 2}).names == ("a", "b", "c")


@each_procedure
@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        ({"systems": 1}, "at least 2"),
        ({"systems": ["one"]}, "at least 2 configurations"),
        ({"systems": "abc"}, "is a str"),
        ({"systems": {1, 2, 3}}, "is a set"),
        ({"systems": pd.DataFrame(np.eye(3))}, "is a DataFrame"),
        ({"data": [[1], [2]]}, "each of 3 systems"),
        ({"data": [[1], [2], [np.nan]]}, "is NaN"),
        ({"data": [[1], [2], [1e200]]}, r"under 1e\+150"),
        ({"data": dict.fromkeys("abc", (1, 2))}, "in their order"),
        ({"executor": ThreadPoolExecutor}, r"like ProcessPoolExecutor\(\)"),
        ({"budget": 2}, "budget must cover"),
        ({"executor": 4}, "executor must be"),
        ({"alpha": 0.95}, "alpha must be"),
    ],
)
def test_a_mistake_is_named_before_anything_is_simulated(call, mistake, cause):
    with pytest.raises(ValueError, match=cause):
        call(lambda *_: 1 / 0, **{"systems": 3} | mistake)


def test_the_signatures_use_one_word_for_each_idea():
    functions = {call.func for call in CALLS.values()}
    assert {one.__name__ for one in functions} == {*procedures.__all__} - {
        "Result",
        "SimulationError",
    }
    for function in functions:
        words = set(inspect.signature(function).parameters)
        assert {"systems", "alpha", "minimize", "seed", "executor", "data", "budget"} <= words
        assert not words & {"k", "m", "p_star", "variances"}


def test_spawned_streams_belong_to_their_replication():
    def simulate(system, rng):
        (arrivals,), (services,) = rng.spawn(1), rng.spawn(1)
        return arrivals.random() - services.random()

    first, second = procedures.race(simulate, 2, [6], **COMMON).data
    assert first.tolist() == second.tolist()
    assert len({0, *first}) == 7


@pytest.mark.parametrize("executor", [None, AtOnce()], ids=["here", "executor"])
@pytest.mark.parametrize("at", [0, 119, 120, 365])
def test_an_autocorrelated_run_goes_on_to_the_same_result(at, executor):
    def run(one, executor=None, data=None):
        def simulate(system, rng):
            x = 0
            while True:
                yield (x := 0.5 * x + one(system, rng))

        return procedures.restricted(
            simulate, 3, 2, 0.3, autocorrelated=True, executor=executor, data=data
        )

    with pytest.raises(SimulationError) as caught:
        run(failing(at, OSError, []), executor)
    assert sum(map(len, caught.value.data)) >= min(at, 360)
    assert summary(run(normal, executor, caught.value.data)) == summary(run(normal))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["bechhofer", "rinott", "kn", "kn, common", "biz", "restricted"])
def test_the_guarantee_holds_and_is_not_slack_when_the_best_leads_by_delta(name):
    def simulate(system, rng):
        return rng.standard_normal(3)[system] - 0.7 * (system == 1)

    call = partial(CALLS[name], simulate, 3, delta=0.7, alpha=0.25, minimize=True)
    assert 0.7 < np.mean([call(seed=seed).kept[1] for seed in range(400)]) < 0.92


def test_importing_the_package_loads_no_procedure():
    program = "import compute, sys; compute.procedures; print('numpy' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "False\n"
