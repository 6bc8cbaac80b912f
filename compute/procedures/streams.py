"""Which random numbers each replication gets."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

Simulator = Callable[[Any, np.random.Generator], Any]
# From a system's configuration, its number and a replication's number, to the simulator's output.
Draw = Callable[[Any, int, int], Any]


class BadOutput(Exception):
    """What the simulator should have given, and what it gave."""


def stream(seed: int, *key: int) -> np.random.Generator:
    """Return the random stream that a key names, whatever has been drawn elsewhere."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


class _CurrentSeed(np.random.SeedSequence):
    """The seed of the replication under way, so that ``rng.spawn`` depends on no earlier one."""

    place: tuple[int, ...] = ()

    @cached_property
    def own(self) -> np.random.SeedSequence:
        return np.random.SeedSequence(self.entropy, spawn_key=self.place)

    def spawn(self, n_children: int) -> list[Any]:
        return self.own.spawn(n_children)

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> Any:
        return self.own.generate_state(n_words, dtype)


def independent(simulate: Simulator, seed: int, common: bool = False) -> Draw:
    """Give each replication a stream of its own, which all systems share if it is `common`.

    Philox reaches any stream by setting its counter, in far less time than a new one takes.
    """
    current = _CurrentSeed(seed)
    bits = np.random.Philox(current)
    rng, attributes = np.random.Generator(bits), vars(current)
    state: Any = bits.state
    # A state is read from lists several times faster than from arrays.
    state["buffer"], state["state"]["key"] = [0] * 4, state["state"]["key"].tolist()

    def draw(configuration: Any, system: int, run: int) -> Any:
        lane = 0 if common else system + 1
        # Drawing advances the counter's first word, and `jumped` its third.
        state["state"]["counter"] = 0, run, 0, lane
        bits.state = state
        current.place = lane, run
        attributes.pop("own", None)
        return simulate(configuration, rng)

    return draw


def one_run(simulate: Simulator, seed: int) -> Draw:
    """Read each system's outputs from one long run, which is run again up to the first asked."""
    runs: dict[int, Iterator[Any]] = {}

    def draw(configuration: Any, system: int, run: int) -> Any:
        if system not in runs:
            outputs = simulate(configuration, stream(seed, system))
            if not isinstance(outputs, Iterable):
                raise BadOutput(f"must yield one run's outputs in turn, but returned {outputs!r}")
            runs[system] = islice(outputs, run, None)
        for output in runs[system]:
            return output
        raise BadOutput(f"must go on as long as it is read, but ended before output {run + 1:,}")

    return draw
