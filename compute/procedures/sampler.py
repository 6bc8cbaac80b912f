"""Taking replications from a user's simulator, here or on an executor, and losing none."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from functools import cached_property, partial
from numbers import Real
from types import MappingProxyType
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from compute.procedures import streams
from compute.procedures.batches import LARGEST, Batch, checked_output, run_batch
from compute.procedures.streams import BadOutput, Draw, Simulator
from compute.support import progress, validate
from compute.support.arrays import Floats, Ints
from compute.support.executors import PULSE_SECONDS, WINDOW

Systems = int | Iterable[Any]
Data = Iterable[ArrayLike] | None
BUDGET = 1_000_000
# How long, after Ctrl-C, workers get to hand in what they have.
GRACE_SECONDS = 1


class SimulationError(RuntimeError):
    """The simulator raised an error, or returned something other than a finite number.

    ``data`` holds every replication taken so far; pass it to the same function to carry on.
    """

    def __init__(self, message: str, data: tuple[Floats, ...] = ()) -> None:
        super().__init__(message)
        self.data = data


class OutputError(SimulationError, ValueError):
    """The simulator returned something other than a finite number."""


class Replications(tuple[Floats, ...]):
    """Each system's replications, in order."""

    early: Mapping[tuple[int, int], float] = MappingProxyType({})
    """By system and number, any that an executor finished ahead of one that it did not."""


def _name(configuration: Any) -> str:
    if isinstance(configuration, Mapping):
        return ", ".join(f"{key}={_name(value)}" for key, value in configuration.items())
    return " ".join(str(getattr(configuration, "__name__", configuration)).split())


def _configurations(systems: Any) -> Sequence[Any]:
    if isinstance(systems, Real):
        return range(validate.whole("systems", systems, least=2))
    # A set has no order to match `data` by, and a DataFrame would yield its column names.
    is_list = isinstance(systems, Iterable) and not isinstance(systems, str | bytes | Set)
    if not is_list or hasattr(systems, "columns"):
        raise ValueError(
            "systems must be a count, a list of configurations or a dictionary of them by name, "
            f"but is a {type(systems).__name__}."
        )
    found = tuple(systems.values() if isinstance(systems, Mapping) else systems)
    if len(found) < 2:
        raise ValueError(f"systems must list at least 2 configurations, but has {len(found)}.")
    return found


class Sampler:
    """A simulator, the replications in hand, and how many of them a procedure has used.

    A procedure always starts from its first step, and what is in hand is used before anything is
    simulated. So a resumed run retraces the first, and no procedure has a state to save. Any
    exception that leaves ``with sampler:`` carries the replications.
    """

    largest = LARGEST

    def __init__(
        self,
        simulate: Simulator,
        systems: Systems,
        minimize: bool,
        seed: int,
        executor: Executor | None,
        data: Data,
        budget: int,
        draws: Callable[[Simulator, int], Draw] = streams.independent,
    ) -> None:
        if not callable(simulate):
            raise ValueError(f"simulate must be a function (system, rng), but is {simulate!r}.")
        if isinstance(executor, type) or not (executor is None or hasattr(executor, "submit")):
            raise ValueError(f"executor must be like ProcessPoolExecutor(), but is {executor!r}.")
        self.systems, self.executor = _configurations(systems), executor
        self._labels = tuple(systems) if isinstance(systems, Mapping) else self.systems
        self.k, self.sign = len(self.systems), -1 if minimize else 1
        self.seed, self.budget = (
            validate.whole("seed", seed, 0),
            validate.whole("budget", budget, 1),
        )
        self.sizes, self.spent = np.zeros(self.k, np.intp), 0
        self.wanted: float | None = None
        """The total that the budget refused, if it has."""
        self.on_simulated: Callable[[int], object] = int
        self._rows: dict[int, array[float]] = defaultdict(lambda: array("d"))
        self._early = dict(data.early) if isinstance(data, Replications) else {}
        if data is not None:
            for system, row in enumerate(self.checked(data, self.k)):
                if (np.abs(row) >= self.largest).any():
                    raise ValueError(f"data[{system}] must be under {self.largest:g} in size.")
                self._rows[system].frombytes(row.tobytes())
        self._new_draw = partial(draws, simulate, self.seed)
        self._draw, self._is_one_run = self._new_draw(), draws is streams.one_run

    @staticmethod
    def checked(data: Iterable[ArrayLike], k: int) -> list[Floats]:
        """Return a caller's `data` as one array for each of k systems."""
        given = data if isinstance(data, Iterable) and not isinstance(data, Mapping) else ()
        rows = [validate.finite(f"data[{at}]", row) for at, row in enumerate(given)]
        if len(rows) != k or any(row.ndim != 1 for row in rows):
            raise ValueError(
                f"data must hold one list of replications for each of {k} systems, in their order, "
                "as the .data of a result or an error does."
            )
        return rows

    @cached_property
    def names(self) -> tuple[str, ...]:
        """What to call each system."""
        return tuple(map(_name, self._labels))

    def data(self) -> Replications:
        """Return every replication in hand."""
        found = Replications(np.array(self._rows[system]) for system in range(self.k))
        found.early = dict(self._early)
        return found

    def in_hand(self) -> Ints:
        """Count each system's replications, used or not."""
        return np.array([len(self._rows[system]) for system in range(self.k)])

    def used(self) -> list[Floats]:
        """Return the replications that the procedure has used."""
        return [np.array(self._rows[system][:n]) for system, n in enumerate(self.sizes.tolist())]

    def require(self, total: float, fix: str = "Raise it.") -> None:
        """Refuse a budget that would end before the procedure has anything to say."""
        if not total <= self.budget:
            raise ValueError(
                f"The budget must cover the first round of {total:,.12g} replications, but is "
                f"{self.budget:,}. {fix}"
            )

    def take(self, systems: Ints) -> Floats | None:
        """Use one more replication of some systems. Return them, or None if over the budget."""
        if (total := self.spent + len(systems)) > self.budget:
            self.wanted = total
            return None
        rows, due, runs = self._rows, systems.tolist(), self.sizes[systems].tolist()
        if self.executor:
            self._in_parallel(self.executor, {at: n + 1 for at, n in zip(due, runs, strict=True)})
        values = []
        for system, run in zip(due, runs, strict=True):
            if run == len(row := rows[system]):
                self._simulate(system, row)
            values.append(row[run])
        self.sizes[systems] += 1
        self.spent = total
        progress.report(total / self.budget)
        return np.array(values)

    def fill(self, sizes: ArrayLike) -> bool:
        """Use at least so many of each system. If that is over the budget, use none and say no."""
        wanted = np.maximum(sizes, self.sizes)
        if not (total := wanted.sum()) <= max(self.budget, self.spent):
            self.wanted = float(total)
            return False
        wanted = wanted.astype(np.intp)
        if self.executor:
            self._in_parallel(self.executor, dict(enumerate(wanted.tolist())))
        lacking, done = int(np.maximum(wanted - self.in_hand(), 0).sum()), 0
        for system, size in enumerate(wanted.tolist()):
            while len(row := self._rows[system]) < size:
                self._simulate(system, row)
                self.on_simulated(1)
                progress.report((done := done + 1) / lacking)
        self.sizes, self.spent = wanted, int(total)
        return True

    def _simulate(self, system: int, row: "array[float]") -> None:
        try:
            value = self._draw(self.systems[system], system, len(row))
            row.append(checked_output(value, self.largest))
        except Exception as error:
            self.fail(system, error)
        if self._early:
            self._close_gap(system)

    def _close_gap(self, system: int) -> None:
        row = self._rows[system]
        while (system, len(row)) in self._early:
            row.append(self._early.pop((system, len(row))))

    def _in_parallel(self, executor: Executor, sizes: dict[int, int]) -> None:
        lacking = {
            system: [
                run
                for run in range(len(self._rows[system]), size)
                if (system, run) not in self._early
            ]
            for system, size in sizes.items()
        }
        total = sum(map(len, lacking.values()))
        step = 1 + (total if self._is_one_run else total // WINDOW)
        tasks: dict[Future[Batch], tuple[int, list[int]]] = {}
        failures: list[tuple[int, BaseException, str]] = []

        def collect(task: Future[Batch]) -> None:
            system, runs = tasks.pop(task)
            refusal = task.exception()
            batch = Batch([], refusal) if refusal else task.result()
            values, error = batch.values, batch.error
            self._early |= {(system, run): value for run, value in zip(runs, values, strict=False)}
            self._close_gap(system)
            self.on_simulated(len(values))
            if error is not None:
                failures.append(
                    (system, error, "could not be run on the executor:" if refusal else "raised")
                )

        try:
            for system, runs in lacking.items():
                for part in (runs[at : at + step] for at in range(0, len(runs), step)):
                    work = self._new_draw, self.systems[system], system, part
                    tasks[executor.submit(run_batch, *work)] = system, part
            while tasks:
                for task in wait(tasks, PULSE_SECONDS, FIRST_COMPLETED).done:
                    collect(task)
                if failures:
                    # Nothing more is started, but what is under way is worth waiting for.
                    tasks = {task: place for task, place in tasks.items() if not task.cancel()}
                progress.listen()
        finally:
            for task in wait([task for task in tasks if not task.cancel()], GRACE_SECONDS).done:
                collect(task)
        if failures:
            self.fail(*failures[0])

    def fail(self, system: int, error: BaseException, what: str = "raised") -> NoReturn:
        """Raise what the caller should see of a failure of the simulator."""
        if isinstance(error, BadOutput):
            raise OutputError(f"simulate {error} for system {self.names[system]}.") from None
        if not isinstance(error, Exception):
            raise error
        raise SimulationError(
            f"simulate {what} {error!r} for system {self.names[system]}."
        ) from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error is None:
            return
        data, own = self.data(), getattr(error, "data", ())
        # A simulator's own exception may already mean something else by `data`.
        is_free = isinstance(own, tuple) and (isinstance(own, Replications) or not own)
        vars(error)[name := "data" if is_free else "replications"] = data
        if count := sum(map(len, data)) + len(data.early):
            error.add_note(
                f"The {count:,} replications taken so far are in this error's .{name}: pass them "
                "as data= to carry on."
            )


def squarable(name: str, value: object) -> float:
    """Check a positive quantity in the outputs' unit, for a procedure that works with squares."""
    if not 1 / LARGEST <= (size := validate.positive(name, value)) <= LARGEST:
        raise ValueError(
            f"{name} must be between {1 / LARGEST:g} and {LARGEST:g}, but is {size:g}. Use another "
            "unit for it and the outputs."
        )
    return size


def known_sigmas(sigma: ArrayLike, k: int) -> Floats:
    """Check known standard deviations, given as one for all systems or one for each."""
    given = validate.finite("sigma", sigma)
    if given.shape not in ((), (k,)) or given.min() <= 0:
        raise ValueError(f"sigma must be one positive number, or one for each of {k} systems.")
    return np.broadcast_to(given, k)
