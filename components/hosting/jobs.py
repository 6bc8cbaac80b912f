"""Long work, off the threads that serve the page.

A page asks for its picture again and again until it is there. `result` answers from the cache, or
raises `Pending`. Identical requests share one job, across server processes if there is a Redis,
and a job that nobody has asked about lately is dropped.
"""

import os
import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from pebble import ProcessPool

from components.hosting import cache, workers

R = TypeVar("R")

# At least two, so that the largest experiment leaves a lane for small ones.
WORKERS = min(4, max(2, (os.cpu_count() or 2) - 1))
MOST_JOBS = 32
MOST_UPLOADS = 2
PATIENCE_SECONDS = 5
LONGEST_SECONDS = 600
QUEUED = -1.0

visitor: ContextVar[str] = ContextVar("visitor", default="")


class Pending(Exception):
    """The answer is not ready. Progress is a `fraction`, or None while the job waits its turn."""

    def __init__(self, fraction: float | None) -> None:
        self.fraction = fraction if fraction is not None and fraction >= 0 else None


@dataclass
class _Job:
    slot: int
    future: Future[Any]
    waiting: dict[str, float] = field(default_factory=dict)
    """When each visitor last asked."""


class Jobs:
    """One server process's jobs."""

    def __init__(self) -> None:
        self._jobs: dict[str, _Job] = {}
        self._free = list(range(MOST_JOBS))
        self._lock = threading.RLock()
        self._uploads = threading.BoundedSemaphore(MOST_UPLOADS)

    @cached_property
    def _board(self) -> Any:
        return workers.SPAWN.RawArray("d", 2 * MOST_JOBS)

    @cached_property
    def _pool(self) -> ProcessPool:
        threading.Thread(target=self._tend, daemon=True).start()
        return ProcessPool(
            WORKERS, initializer=workers.start, initargs=[self._board], context=workers.SPAWN
        )

    @cached_property
    def _private_pool(self) -> ProcessPool:
        return ProcessPool(1, initializer=workers.start, context=workers.SPAWN)

    def result(self, function: Callable[..., R], *arguments: Hashable) -> R:
        """Return ``function(*arguments)`` if it is ready, or see that it is under way."""
        name = cache.key(function, *arguments)
        self.leave(but=name)
        if (found := cache.lasting.get(name)) is not None:
            return found
        # A job in another server process hears of this visitor through Redis.
        if (
            name not in self._jobs
            and cache.shared.call("add", f"job:{name}", QUEUED, PATIENCE_SECONDS) is False
        ):
            cache.shared.call("set", f"wanted:{name}", True, PATIENCE_SECONDS)
            raise Pending(cache.shared.call("get", f"job:{name}"))
        return self._await(name, function, arguments, is_cached=True)

    def uncached(self, function: Callable[..., R], *arguments: Hashable) -> R:
        """Do as `result` does, for an answer too bulky to cache or to share through Redis."""
        name = cache.key(function, *arguments)
        self.leave(but=name)
        return self._await(name, function, arguments, is_cached=False)

    def _await(
        self, name: str, function: Callable[..., R], arguments: tuple[Any, ...], *, is_cached: bool
    ) -> R:
        with self._lock:
            job = self._jobs.get(name) or self._start(name, function, arguments, is_cached)
            job.waiting[visitor.get()] = time.monotonic()
            if job.future.done():
                # A failure is raised here for each visitor who waits, and is never cached.
                return job.future.result()
            raise Pending(self._board[2 * job.slot])

    def _start(
        self, name: str, function: Callable[..., Any], arguments: tuple[Any, ...], is_cached: bool
    ) -> _Job:
        if not self._free:
            cache.shared.call("delete", f"job:{name}")
            raise Pending(None)
        slot = self._free.pop()
        self._board[2 * slot : 2 * slot + 2] = QUEUED, 0
        future = self._pool.schedule(
            workers.run, [slot, function, arguments], timeout=LONGEST_SECONDS
        )
        self._jobs[name] = _Job(slot, future)

        def finish(done: Future[Any]) -> None:
            if is_cached and not done.cancelled() and done.exception() is None:
                cache.lasting.set(name, done.result())
            self._free.append(slot)

        future.add_done_callback(finish)
        return self._jobs[name]

    def leave(self, but: str = "") -> None:
        """Stop waiting for any other job: a page wants one thing at a time."""
        with self._lock:
            for name, job in list(self._jobs.items()):
                if name != but and job.waiting.pop(visitor.get(), 0.0):
                    self._drop_if_unwanted(name, job)

    def _drop_if_unwanted(self, name: str, job: _Job) -> None:
        if job.waiting or cache.shared.call("get", f"wanted:{name}"):
            return
        del self._jobs[name]
        cache.shared.call("delete", f"job:{name}")
        if not job.future.done():
            # Asked, not killed: a new worker would take a second to start.
            self._board[2 * job.slot + 1] = workers.STOP

    def _tend(self) -> None:
        while True:
            time.sleep(0.25)
            lately = time.monotonic() - PATIENCE_SECONDS
            with self._lock:
                for name, job in list(self._jobs.items()):
                    job.waiting = {who: at for who, at in job.waiting.items() if at > lately}
                    if not job.future.done():
                        cache.shared.call(
                            "set", f"job:{name}", self._board[2 * job.slot], PATIENCE_SECONDS
                        )
                    self._drop_if_unwanted(name, job)

    def private(self, function: Callable[..., R], *arguments: Any) -> R:
        """Run work on a user's own data. It goes down a pipe and back, and is recorded nowhere."""
        if not self._uploads.acquire(blocking=False):
            raise Pending(None)
        try:
            with self._lock:
                future = self._private_pool.schedule(function, list(arguments), timeout=120)
            return future.result()
        finally:
            self._uploads.release()

    @property
    def running(self) -> int:
        """The number of jobs that are running or queued."""
        return MOST_JOBS - len(self._free)


jobs = Jobs()
