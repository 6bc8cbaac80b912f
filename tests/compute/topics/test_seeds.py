"""Whatever runs a simulator repeats with its seed, and gives each system a stream of its own."""

import pytest

from compute.topics import good, restricted, search, stopping

ENTRIES = {
    "bechhofer": lambda one, seed: search.bechhofer(one, 3, 1, 1, seed=seed),
    "rinott": lambda one, seed: search.rinott(one, 3, 1, seed=seed),
    "counterexample": lambda one, seed: good.counterexample(1, one, 3, 1, 1, seed=seed),
    "simulate_until": lambda one, seed: stopping.simulate_until(one, 3, delta=1, seed=seed),
    "select_independent": lambda one, seed: restricted.select_independent(one, 3, 2, 1, seed=seed),
    "select_autocorrelated": lambda one, seed: restricted.select_autocorrelated(
        lambda system, rng: iter(lambda: one(system, rng), None), 3, 2, 1, seed=seed
    ),
}


@pytest.mark.parametrize("entry", ENTRIES)
def test_the_seed_fixes_the_replications(entry):
    def drawn(seed):
        values = []

        def simulate(system, rng):
            values.append(rng.normal())
            return values[-1]

        ENTRIES[entry](simulate, seed)
        return values

    first = drawn(1)
    assert first == drawn(1)
    assert len(set(first)) == len(first)
    assert set(first).isdisjoint(drawn(2))


def test_the_seed_fixes_a_search():
    first, again, other = (search.follow_search("rinott", 5, seed=s).means for s in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()
