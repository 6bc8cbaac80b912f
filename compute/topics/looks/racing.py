"""A race of a user's own systems: simulate, screen, and simulate only the survivors further."""

from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from compute.rules.base import Method
from compute.support import progress, validate
from compute.support.arrays import Floats, Ints, Mask
from compute.support.executors import PULSE_SECONDS, WINDOW
from compute.topics.looks.cutoffs import joint_cutoffs, one_each, planned
from compute.topics.looks.judging import Judge
from compute.topics.sampling import (
    MOST_REPLICATIONS,
    Sampler,
    SimulationError,
    Simulator,
    is_replication,
    stream,
)

Failure = tuple[str, Exception | None]
Stretch = tuple[list[float], Failure | None]


@dataclass(frozen=True)
class Race:
    """How a race ended. Every array has one entry per system.

    Attributes
    ----------
    kept : ndarray of bool
    sizes, means : ndarray
        The replications that each verdict rests on, and their mean.
    fell : ndarray of int
        The look, counted from 1, at which a system was screened out; 0 if it was kept.
    guarantee : str
    data : tuple of ndarray
        Every replication.
    """

    kept: Mask
    sizes: Ints
    means: Floats
    fell: Ints
    guarantee: str
    data: tuple[Floats, ...]


def _stretch(simulate: Simulator, seed: int, common: bool, system: int, runs: range) -> Stretch:
    """Return some replications of a system, as far as they went. Each has a stream of its own."""
    values: list[float] = []
    for run in runs:
        try:
            value = simulate(system, stream(seed, run) if common else stream(seed, system, run))
        except Exception as error:
            return values, (f"raised {error!r}", error)
        if not is_replication(value):
            return values, (f"must return one finite number, but gave {value!r}", None)
        values.append(float(value))
    return values, None


@dataclass
class _Track:
    """The replications so far, and the way to more."""

    values: list[list[float]]
    work: Callable[[int, range], Stretch]
    executor: Executor | None
    count: Callable[[int], object]

    def data(self) -> tuple[Floats, ...]:
        return tuple(map(np.array, self.values))

    def _raise(self, system: int, failure: Failure | None) -> None:
        if failure:
            raise SimulationError.after(failure[0], system, self.data()) from failure[1]

    def fill(self, systems: list[int], total: int) -> None:
        """Simulate until each of some systems has so many replications."""
        lacking = {system: range(len(self.values[system]), total) for system in systems}
        if self.executor:
            self._in_parallel(self.executor, lacking)
            return
        for system, runs in lacking.items():
            for run in runs:
                found, failure = self.work(system, range(run, run + 1))
                self._raise(system, failure)
                self.values[system] += found
                self.count(1)

    def _in_parallel(self, executor: Executor, lacking: dict[int, range]) -> None:
        size = 1 + sum(map(len, lacking.values())) // WINDOW
        tasks: dict[Future[Stretch], tuple[int, int]] = {}
        failed: tuple[int, Failure | None] = (0, None)
        try:
            for system, runs in lacking.items():
                for at in range(0, len(runs), size):
                    tasks[executor.submit(self.work, system, runs[at : at + size])] = (
                        system,
                        runs[at],
                    )
            waiting = set(tasks)
            while waiting and not failed[1]:
                done, waiting = wait(waiting, PULSE_SECONDS, FIRST_COMPLETED)
                for task in done:
                    found, failure = _outcome(task)
                    self.count(len(found))
                    failed = (tasks[task][0], failure) if failure else failed
                progress.listen()
        finally:
            # What follows a gap cannot be kept, but will come out the same when it is run again.
            for task, (system, start) in tasks.items():
                if not task.cancel() and task.done() and len(self.values[system]) == start:
                    self.values[system] += _outcome(task)[0]
        self._raise(*failed)


def _outcome(task: Future[Stretch]) -> Stretch:
    try:
        return task.result()
    except Exception as error:
        return [], (f"could not be run on the executor ({error!r})", error)


def race(
    simulate: Simulator,
    k: int,
    looks: Iterable[int],
    alpha: float = 0.05,
    *,
    variances: ArrayLike | None = None,
    method: Method = "dp",
    minimize: bool = False,
    common_random_numbers: bool = False,
    seed: int = 0,
    executor: Executor | None = None,
    data: Iterable[ArrayLike] | None = None,
    show_progress: bool = True,
) -> Race:
    """Screen k systems at planned looks, and stop simulating those that are screened out.

    For normal outputs the best survives every look with probability at least 1 − α, whatever the
    true means. The race ends early if only one system is left.

    Parameters
    ----------
    simulate : callable
        ``simulate(system, rng)`` returns one replication of a system numbered from 0.
    k : int
    looks : sequence of int
        The running totals of replications at which to screen, such as ``[10, 20, 40]``.
    alpha : float
        The error rate over all the looks, 0 < α ≤ 0.5.
    variances : float or array_like, optional
        The known variance of one replication, for all systems or for each. With them, `method` is
        held to its `joint_cutoffs`. Without, ESTTB screens at α split evenly over the looks.
    method : str
        The discrepancy to use with known variances.
    minimize : bool
        Whether smaller is better.
    common_random_numbers : bool
        Give every system the same stream in each replication, and screen by paired tests.
    seed : int
        Fixes each replication's own stream, so that no result depends on the `executor`, or on
        where a race was interrupted.
    executor : concurrent.futures.Executor, optional
        Where to simulate. For Dask, pass ``client.get_executor(pure=False)``.
    data : k lists of numbers, optional
        Replications in hand, as from a `SimulationError`. Keep the other arguments as they were.
    show_progress : bool
        Whether a race of more than a second shows a bar on standard error.

    Returns
    -------
    Race
        With ``kept``, ``sizes``, ``means``, and the look at which each system ``fell``.

    Raises
    ------
    SimulationError
        If the simulator fails or returns NaN. Its ``data`` holds the replications so far, as does
        that of a KeyboardInterrupt.

    Examples
    --------
    >>> found = race(lambda system, rng: rng.normal([0, 5, 5][system]), 3, [10, 20, 40])
    >>> found.kept, found.sizes, found.fell
    (array([False,  True,  True]), array([10, 40, 40]), array([1, 0, 0]))
    """
    k, alpha = validate.whole("k", k, least=2), validate.alpha(alpha)
    totals = planned(looks, least=2 if variances is None else 1)
    if k * totals[-1] > MOST_REPLICATIONS:
        raise ValueError(f"k times the last look may be at most {MOST_REPLICATIONS:.0e}.")
    known = None
    if variances is not None:
        if common_random_numbers:
            raise ValueError(
                "Joint cutoffs need independent systems. With common random numbers leave out the "
                "variances: those of the differences are then estimated."
            )
        known = one_each(variances, k)
        # Any mistake in the method shows before time is spent on simulating.
        joint_cutoffs(known, totals, alpha, method)
    elif method != "dp":
        raise ValueError("Only known variances leave a choice of method. Give them, or no method.")
    judge = Judge(totals, alpha, bool(minimize), bool(common_random_numbers), known, method)
    values = [row.tolist() for row in Sampler(simulate, k, seed, data).values]
    with tqdm(unit="replication", delay=1, leave=False, disable=not show_progress) as bar:
        work = partial(_stretch, simulate, int(seed), judge.is_paired)
        track = _Track(values, work, executor, bar.update)
        try:
            standing = judge.onward(track.data())
            while standing.needed:
                alive = np.flatnonzero(standing.fell == 0).tolist()
                # The most that is left, should nobody else fall.
                bar.total = bar.n + sum(max(0, totals[-1] - len(values[one])) for one in alive)
                bar.desc = f"Look {standing.looks_done + 1} of {len(totals)}, {len(alive)} left"
                track.fill(alive, standing.needed)
                standing = judge.onward(track.data(), standing)
        except KeyboardInterrupt as interrupt:
            vars(interrupt)["data"] = track.data()
            raise
    sizes = judge.used(standing)
    means = np.array([np.mean(row[:n]) for row, n in zip(values, sizes, strict=True)])
    return Race(standing.fell == 0, sizes, means, standing.fell, judge.guarantee, track.data())
