"""Procedures R_E and R_S, on a user's own data or simulator."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import count, islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from compute.support import progress, validate
from compute.support.arrays import Floats, Ints
from compute.topics.restricted import rule
from compute.topics.restricted.constants import solve
from compute.topics.restricted.spectrum import DEGREES_OF_FREEDOM, SHORTEST_RUN, spectral_variance


@dataclass(frozen=True)
class Plan:
    """What the first stage asks for and, once every system has that, the subset.

    Attributes
    ----------
    names : tuple
        The systems, in the order given.
    n0 : int
        The size of the first stage.
    total, more : ndarray of int, shape (k,)
        Replications that each system needs in all, and beyond those it has.
    weighted_means : ndarray of shape (k,), or None
        The final means, in the data's own sign. R_S weights all outputs alike.
    subset : tuple or None
        The names kept, in the order given. Like the means, None while any system needs more.
    h, d : float
        The constant that sets the sample sizes, and the allowance behind the leader.
    variances : ndarray, shape (k,)
        From the first stage: S² for R_E, the spectral estimate for R_S.
    """

    names: tuple[Any, ...]
    n0: int
    total: Ints
    more: Ints
    weighted_means: Floats | None
    subset: tuple[Any, ...] | None
    h: float
    d: float
    variances: Floats


def _constants(
    k: int, m: int, delta: float, p_star: float, n0: int, correlated: bool
) -> tuple[int, float, float]:
    """Check the design, and return n0, h and d."""
    delta = validate.positive("delta", delta)
    n0 = validate.whole("n0", n0, SHORTEST_RUN if correlated else 2)
    h, ratio = solve(k, m, p_star, DEGREES_OF_FREEDOM if correlated else n0 - 1)
    return n0, h, ratio * float(delta)


def _read(samples: Mapping[Any, ArrayLike], least: int) -> dict[Any, Floats]:
    if not hasattr(samples, "items"):
        raise ValueError(
            f"samples must map each system's name to its replications, "
            f"but is a {type(samples).__name__}."
        )
    found = {name: validate.finite(f"samples[{name!r}]", row) for name, row in samples.items()}
    for name, row in found.items():
        if row.ndim != 1:
            raise ValueError(f"samples[{name!r}] must be one list, but has shape {row.shape}.")
        if len(row) < least:
            raise ValueError(
                f"The first stage takes {least} values of every system, "
                f"but {name!r} has {len(row)}."
            )
    return found


def _plan(
    samples: dict[Any, Floats],
    m: int,
    constants: tuple[int, float, float],
    minimize: bool,
    correlated: bool,
) -> Plan:
    (n0, h, d), names, rows = constants, tuple(samples), list(samples.values())
    first = np.array([row[:n0] for row in rows])
    with np.errstate(over="ignore", invalid="ignore"):
        # Shifted, so that a constant system has a variance of exactly 0.
        shifted = first - first[:, :1]
        variances = spectral_variance(shifted) if correlated else shifted.var(axis=1, ddof=1)
        countable = np.sqrt(variances.max()) * h < 3e7 * d
    if not countable:
        raise ValueError(
            f"{names[variances.argmax()]!r} would need about 10¹⁵ replications or more. "
            f"Choose a larger delta, in the units of the data."
        )
    sizes = rule.sample_sizes(variances, h, d, n0 if correlated else n0 + 1)
    total = sizes.astype(np.intp)
    more = np.maximum(total - [len(row) for row in rows], 0)
    if more.any():
        return Plan(names, n0, total, more, None, None, h, d, variances)
    if correlated:
        means = np.array([row[:n].mean() for row, n in zip(rows, total, strict=True)])
    else:
        second = np.array([row[n0:n].mean() for row, n in zip(rows, total, strict=True)])
        weights = rule.first_weights(variances, h, d, n0, sizes)
        means = second + weights * (first.mean(axis=1) - second)
    kept = rule.kept(-means if minimize else means, int(m), d)
    subset = tuple(name for name, keep in zip(names, kept, strict=True) if keep)
    return Plan(names, n0, total, more, means, subset, h, d, variances)


def _from_data(
    samples: Mapping[Any, ArrayLike],
    m: int,
    delta: float,
    p_star: float,
    n0: int | None,
    minimize: bool,
    correlated: bool,
) -> Plan:
    least = SHORTEST_RUN if correlated else 2
    rows = _read(samples, least if n0 is None else validate.whole("n0", n0, least))
    if n0 is None:
        n0 = min(map(len, rows.values()), default=least)
    constants = _constants(len(rows), m, delta, p_star, n0, correlated)
    return _plan(rows, m, constants, minimize, correlated)


def _from_runs(
    start: Callable[[int, np.random.Generator], Iterable[float]],
    k: int,
    m: int,
    constants: tuple[int, float, float],
    minimize: bool,
    seed: int,
    correlated: bool,
) -> Plan:
    # A stream for each system, so that one's sample size never changes another's values.
    streams = np.random.default_rng(validate.whole("seed", seed, 0)).spawn(int(k))
    runs = [start(system, rng) for system, rng in enumerate(streams)]
    if not all(isinstance(run, Iterable) for run in runs):
        raise ValueError("simulate must yield one run's outputs in turn, not return one number.")
    outputs = [iter(run) for run in runs]

    def take(counts: Iterable[int], whole: int) -> dict[Any, Floats]:
        found, done = {}, 0
        for system, wanted in enumerate(counts):
            values = []
            for value in islice(outputs[system], wanted):
                values.append(value)
                progress.report((done := done + 1) / whole)
            found[system] = validate.finite(f"System {system}'s output", values)
            if found[system].shape != (wanted,):
                raise ValueError(
                    f"System {system} was asked for {wanted} more numbers, one at a time, but "
                    f"gave shape {found[system].shape}. A run must go on as long as it is read."
                )
        return found

    n0 = constants[0]
    with progress.part(0, 0.2):
        first = take([n0] * len(runs), n0 * len(runs))
    more = _plan(first, m, constants, minimize, correlated).more
    with progress.part(0.2, 0.8):
        second = take(more.tolist(), int(more.sum()))
    both = {system: np.append(first[system], second[system]) for system in first}
    return _plan(both, m, constants, minimize, correlated)


def plan_second_stage(
    samples: Mapping[Any, ArrayLike],
    m: int,
    delta: float,
    p_star: float = 0.95,
    *,
    n0: int | None = None,
    minimize: bool = False,
) -> Plan:
    """Apply R_E to replications: say how many more are needed or, given enough, which to keep.

    For independent normal replications with any variances, the subset has at most `m` systems, and
    holds the best with probability at least `p_star` if it leads by `delta` or more.

    Parameters
    ----------
    samples : mapping
        Each system's name, and its replications in order. Any beyond `total` are not used.
    m : int
        The most that may be kept, from 2 to k − 1.
    delta : float
        The smallest lead worth detecting, in the data's units.
    p_star : float
        The probability of keeping the best.
    n0 : int, optional
        The size of the first stage; the smallest sample's by default. Give it when you come back
        with the second stage, or the longer samples are read as a new first stage.
    minimize : bool
        Whether smaller is better.

    References
    ----------
    Sullivan and Wilson (1984), equations (6) to (12).

    Examples
    --------
    >>> samples = {"a": [9.1, 10.4, 9.8], "b": [9.9, 9.5, 10.0], "c": [7.2, 7.9, 7.5]}
    >>> plan_second_stage(samples, m=2, delta=2).more.tolist()
    [1, 1, 1]
    >>> for name, value in zip("abc", [10.1, 9.7, 7.4]):
    ...     samples[name].append(value)
    >>> plan_second_stage(samples, m=2, delta=2, n0=3).subset
    ('a', 'b')
    """
    return _from_data(samples, m, delta, p_star, n0, minimize, correlated=False)


def plan_run_lengths(
    samples: Mapping[Any, ArrayLike],
    m: int,
    delta: float,
    p_star: float = 0.95,
    *,
    n0: int | None = None,
    minimize: bool = False,
) -> Plan:
    """Apply R_S to one run of each system: say how much longer to run or which systems to keep.

    The arguments are those of `plan_second_stage`, but each sample is at least 120 successive
    outputs of a stationary run, after its warm-up. R_S is a heuristic: it falls short of `p_star`
    when the first stage is short beside the output's memory.

    References
    ----------
    Sullivan and Wilson (1984), equations (62) to (69).

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=(3, 5001))
    >>> runs = dict(zip("abc", noise[:, 1:] + noise[:, :-1] + [[0], [1], [0]]))
    >>> plan_run_lengths(runs, m=2, delta=0.3, n0=200).subset
    ('b',)
    """
    return _from_data(samples, m, delta, p_star, n0, minimize, correlated=True)


def select_independent(
    simulate: Callable[[int, np.random.Generator], float],
    k: int,
    m: int,
    delta: float,
    p_star: float = 0.95,
    *,
    n0: int = 20,
    minimize: bool = False,
    seed: int = 0,
) -> Plan:
    """Run both stages of R_E, where ``simulate(system, rng)`` returns one replication.

    Systems are numbered from 0 to k − 1. See `plan_second_stage` for the other arguments, the
    guarantee and the source.

    Examples
    --------
    >>> select_independent(lambda system, rng: rng.normal(2 * system), 5, m=2, delta=0.5).subset
    (4,)
    """

    def start(system: int, rng: np.random.Generator) -> Iterable[float]:
        return (simulate(system, rng) for _ in count())

    constants = _constants(k, m, delta, p_star, n0, correlated=False)
    return _from_runs(start, k, m, constants, minimize, seed, correlated=False)


def select_autocorrelated(
    simulate: Callable[[int, np.random.Generator], Iterable[float]],
    k: int,
    m: int,
    delta: float,
    p_star: float = 0.95,
    *,
    n0: int = SHORTEST_RUN,
    minimize: bool = False,
    seed: int = 0,
) -> Plan:
    """Run both stages of R_S, where ``simulate(system, rng)`` yields one run's outputs in turn.

    Systems are numbered from 0 to k − 1, and the second stage continues the first one's run. See
    `plan_run_lengths` for the other arguments, the caveat and the source.

    Examples
    --------
    >>> def simulate(system, rng):
    ...     x = rng.normal()
    ...     while True:
    ...         x = 0.6 * x + 0.8 * rng.normal()
    ...         yield system + x
    >>> select_autocorrelated(simulate, 4, m=2, delta=0.3).subset
    (3,)
    """
    constants = _constants(k, m, delta, p_star, n0, correlated=True)
    return _from_runs(simulate, k, m, constants, minimize, seed, correlated=True)
