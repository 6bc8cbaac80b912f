"""The topics' entries that run a simulator keep their numbers and their exceptions."""

import tracemalloc

import numpy as np
import pytest

from compute.topics import good, looks, restricted, search, stopping

COMMON = {"common_random_numbers": True}


def as_run(one):
    return lambda system, rng: iter(lambda: one(system, rng), None)


ENTRIES = {
    "bechhofer": lambda one, **more: search.bechhofer(one, 3, 2, 1, **more),
    "rinott": lambda one, **more: search.rinott(one, 3, 1, **more),
    "kn": lambda one, **more: looks.kn(one, 3, 1, **more),
    "kn, common": lambda one, **more: looks.kn(one, 3, 1, **COMMON, **more),
    "biz": lambda one, **more: looks.biz(one, 3, 2, 0.5, **more),
    "envelope": lambda one, **more: looks.envelope(one, 3, 2, 1, **more),
    "counterexample": lambda one, **more: good.counterexample(1, one, 3, 2, 1, **more),
    "independent": lambda one, **more: restricted.select_independent(one, 3, 2, 1, **more),
    "autocorrelated": lambda one, **more: restricted.select_autocorrelated(
        as_run(one), 3, 2, 1, **more
    ),
    "race": lambda one, **more: looks.race(one, 3, [10, 40], **more),
    "race, common": lambda one, **more: looks.race(one, 3, [10, 40], **COMMON, **more),
    "until": lambda one, **more: stopping.simulate_until(
        one, 3, delta=0.2, allocation="thompson", **more
    ),
}
# With seed 7: how many replications are drawn, and their sum weighted by their place in the order.
RELEASED = {
    "bechhofer": (90, 2094.11923),
    "rinott": (148, 11563.79973),
    "kn": (102, 3485.79911),
    "kn, common": (30, 191.26968),
    "biz": (122, 3984.1182),
    "envelope": (119, 4544.369),
    "counterexample": (207, 22020.22848),
    "independent": (68, 256.60413),
    "autocorrelated": (360, 58914.85824),
    "race": (120, 4633.90254),
    "race, common": (120, 2827.26196),
    "until": (91, 3304.44479),
}


def recording(drawn, fails_at=None, fault=None):
    def simulate(system, rng):
        value = rng.normal(0.5 * system, 1 + system)
        if len(drawn) != fails_at:
            drawn.append(value)
            return value
        if isinstance(fault, BaseException):
            raise fault
        return fault

    return simulate


@pytest.mark.parametrize("entry", ENTRIES)
def test_a_seed_draws_what_it_did(entry):
    ENTRIES[entry](recording(drawn := []), seed=7)
    assert (len(drawn), np.arange(len(drawn)) @ drawn) == pytest.approx(RELEASED[entry], abs=1e-4)


@pytest.mark.parametrize("fault", [OSError, KeyboardInterrupt, float])
@pytest.mark.parametrize("entry", ENTRIES)
def test_a_failure_keeps_its_type_and_loses_nothing(entry, fault):
    expected = {OSError: OSError, KeyboardInterrupt: KeyboardInterrupt, float: ValueError}
    if entry.startswith(("race", "until")):
        expected |= dict.fromkeys([OSError, float], stopping.SimulationError)
    with pytest.raises(expected[fault]) as caught:
        ENTRIES[entry](recording(drawn := [], 24, fault("nan")))
    assert sorted(np.concatenate(caught.value.data)) == sorted(drawn)
    assert len(drawn) == 24


@pytest.mark.parametrize("entry", [entry for entry in ENTRIES if entry != "autocorrelated"])
def test_going_on_from_data_replays_no_draw(entry):
    with pytest.raises(KeyboardInterrupt) as caught:
        ENTRIES[entry](recording(first := [], 24, KeyboardInterrupt()))
    ENTRIES[entry](recording(further := []), data=[row.tolist() for row in caught.value.data])
    assert further
    assert set(first).isdisjoint(further)


def test_an_exception_keeps_data_of_its_own():
    error = OSError()
    error.data = "the server's reply"
    with pytest.raises(OSError, match=r"\.replications"):
        ENTRIES["kn"](recording([], 4, error))
    assert (error.data, [*map(len, error.replications)]) == ("the server's reply", [2, 1, 1])


def test_kn_looks_at_its_budget_before_it_builds_streams():
    tracemalloc.start()
    with pytest.raises(ValueError, match="budget must cover"):
        looks.kn(recording([]), 1_000_000, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6
