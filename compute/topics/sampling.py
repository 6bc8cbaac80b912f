"""What the topics' own entries to `compute.procedures` keep as released: streams and errors."""

import math
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from compute.procedures.result import Result
from compute.procedures.sampler import Data, Sampler
from compute.procedures.streams import BadOutput, Draw, Simulator, stream
from compute.support import validate

MOST_REPLICATIONS = 10**8


class Selection(Result):
    """The `Result` of a procedure that selects one system. ``best`` is its number, from 0."""


def by_system(simulate: Simulator, seed: int, *, keyed_at_zero: bool = False) -> Draw:
    """Give each system one stream. It is keyed by the replications in hand, so none is repeated."""
    streams: dict[int, np.random.Generator] = {}

    def draw(_: Any, system: int, run: int) -> Any:
        if system not in streams:
            key = (system, run) if run or keyed_at_zero else (system,)
            streams[system] = stream(seed, *key)
        return simulate(system, streams[system])

    return draw


def by_replication(simulate: Simulator, seed: int, *, common: bool) -> Draw:
    """Give each replication a new generator, which is the same for all systems if `common`."""
    return lambda _, system, run: simulate(
        system, stream(seed, *((run,) if common else (system, run)))
    )


class TopicSampler(Sampler):
    """A sampler for k systems that lets the simulator's own exceptions through, with ``data``."""

    largest = math.inf

    def __init__(
        self,
        simulate: Simulator,
        k: int,
        seed: int,
        data: Data,
        budget: int = MOST_REPLICATIONS,
        draws: Callable[[Simulator, int], Draw] = by_system,
        minimize: bool = False,
    ) -> None:
        k = validate.whole("k", k, least=2)
        super().__init__(simulate, k, minimize, seed, None, data, budget, draws)

    def fail(self, system: int, error: BaseException, what: str = "raised") -> NoReturn:
        """Raise the simulator's exception as it is."""
        if isinstance(error, BadOutput):
            super().fail(system, error)
        raise error

    def fill(self, sizes: Any) -> bool:
        """Fill, or refuse: the entries that sample in stages have no budget to raise."""
        if not super().fill(sizes):
            raise ValueError(
                f"This needs {self.wanted:.3g} replications, and the limit is {self.budget:.0e}. "
                "Raise delta: they fall with its square."
            )
        return True
