"""Procedures that run a simulator in stages, until they can select a system or a subset.

Each returns a `Result`, and raises a `SimulationError` if the simulator fails. They share these
arguments.

simulate : callable
    ``simulate(system, rng)`` returns one replication. All its randomness should come from `rng`.
systems : int, list or dict
    A count, and then `system` is a number from 0. Or the configurations, of any type, and then it
    is one of them. A dictionary's keys name its configurations.
delta : float
    The least difference in means worth detecting.
alpha : float
    The error rate, 0 < α ≤ 0.5.
n0 : int
    Replications of each system in the first stage.
sigma : float
    The known standard deviation of one replication.
minimize : bool
    Whether smaller is better.
seed : int
    Fixes each replication's own random stream.
executor : concurrent.futures.Executor, optional
    Where to simulate. It does not change the result.
data : one list of numbers for each system, optional
    Replications in hand, which are read in order before any is simulated. With the ``data`` of an
    error, a KeyboardInterrupt or a result, and the same arguments, a run goes on where it stopped.
budget : int
    The most replications to use in all, counting those read from `data`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "Result",
    "SimulationError",
    "bechhofer",
    "biz",
    "decide",
    "envelope",
    "kn",
    "race",
    "restricted",
    "rinott",
    "simulate_until",
]

if TYPE_CHECKING:
    from compute.procedures.bayes_inspired import biz
    from compute.procedures.doubling import decide
    from compute.procedures.envelopes import envelope
    from compute.procedures.kim_nelson import kn
    from compute.procedures.one_stage import bechhofer
    from compute.procedures.racing import race
    from compute.procedures.restricted_subset import restricted
    from compute.procedures.result import Result
    from compute.procedures.sampler import SimulationError
    from compute.procedures.stopping import simulate_until
    from compute.procedures.two_stage import rinott
else:
    # Imported on first use, since the commands need only parts of this package. No file may have
    # the name of a function, which importing it would hide.
    _HOMES = {
        "Result": "result",
        "SimulationError": "sampler",
        "bechhofer": "one_stage",
        "biz": "bayes_inspired",
        "decide": "doubling",
        "envelope": "envelopes",
        "kn": "kim_nelson",
        "race": "racing",
        "restricted": "restricted_subset",
        "rinott": "two_stage",
        "simulate_until": "stopping",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
