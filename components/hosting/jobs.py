"""Long work, for which no request waits: a page asks for its picture again until it is there.

Identical requests share one job, and a job that nobody has asked about lately is dropped.
"""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from components.hosting import cache, sharing
from components.hosting.lanes import LANES, Lane, visitor
from components.hosting.workers import Call, Pending, WorkerDied, in_server

R = TypeVar("R")
_done_here: ContextVar[list[str] | None] = ContextVar("done_here", default=None)


@contextmanager
def without_server() -> Iterator[list[str]]:
    """Do each job at once, in this thread. Yield a list that gets the name of each."""
    token = _done_here.set(done := list[str]())
    try:
        yield done
    finally:
        _done_here.reset(token)


@dataclass
class _Job:
    call: Call
    is_retry: bool = False
    waiting: dict[str, float] = field(default_factory=dict)
    """When each visitor last asked."""


def _keep(name: str, call: Call) -> None:
    if not call.cancelled() and not call.exception():
        cache.lasting.set(name, call.result())


class Jobs:
    """One server process's jobs."""

    def __init__(self, lane: Lane) -> None:
        self._lane, self._jobs = lane, dict[str, _Job]()
        self._lock = threading.RLock()
        self._tender: threading.Thread | None = None

    def result(self, function: Callable[..., R], *arguments: Hashable) -> R:
        """Return ``function(*arguments)`` if it is ready, or start it and raise `Pending`."""
        return self._get(function, arguments, True)

    def uncached(self, function: Callable[..., R], *arguments: Hashable) -> R:
        """Do as `result` does, for an answer too bulky or too private to cache or to share."""
        return self._get(function, arguments, False)

    def _get(self, function: Callable[..., R], arguments: tuple[Any, ...], is_cached: bool) -> R:
        if (done := _done_here.get()) is None:
            return in_server(self._ask, function, arguments, is_cached)
        done.append(function.__name__)
        return (cache.cached(function) if is_cached else function)(*arguments)

    def __reduce__(self) -> str:
        # Sent from a worker, it stands for the server's own.
        return "jobs"

    def _ask(self, function: Callable[..., R], arguments: tuple[Any, ...], is_cached: bool) -> R:
        name, who = cache.key(function, *arguments), visitor.get()
        self.leave(but=name)
        if is_cached and (found := cache.lasting.get(name)) is not None:
            return found
        if is_cached and name not in self._jobs and not sharing.claim(name, who):
            raise Pending(sharing.progress(name))
        with self._lock:
            job = self._jobs.get(name)
            if not job and self.running >= self._lane.room:
                sharing.release(name)
                raise Pending(None)
            error = job and job.call.done() and job.call.exception()
            # Once more, since the job may not be what killed its worker.
            is_retry = bool(job and isinstance(error, WorkerDied) and not job.is_retry)
            # A failure goes once to each visitor who was waiting. Anyone else tries afresh.
            if not job or is_retry or (error and who not in job.waiting):
                call = self._lane.pool.submit(function, *arguments)
                job = self._jobs[name] = _Job(call, is_retry, job.waiting if job else {})
                if is_cached:
                    call.add_done_callback(partial(_keep, name))
                if not self._tender:
                    self._tender = threading.Thread(target=self._tend, daemon=True)
                    self._tender.start()
            elif error:
                del job.waiting[who]
                raise error
            job.waiting[who] = time.monotonic()
            if job.call.done() and not job.call.exception():
                return job.call.result()
            raise Pending(job.call.fraction)

    def stay(self) -> None:
        """Note that the visitor is still here, though the request may have to queue."""
        with self._lock:
            for job in self._jobs.values():
                if visitor.get() in job.waiting:
                    job.waiting[visitor.get()] = time.monotonic()

    def leave(self, but: str = "") -> None:
        """Stop waiting for any other job: a page wants one thing at a time."""
        sharing.wish(visitor.get(), but)
        with self._lock:
            for name, job in list(self._jobs.items()):
                if name != but and job.waiting.pop(visitor.get(), 0.0):
                    self._drop_if_unwanted(name, job)

    def _drop_if_unwanted(self, name: str, job: _Job) -> None:
        if not sharing.is_wanted(name, list(job.waiting)):
            del self._jobs[name]
            sharing.release(name)
            job.call.stop()

    def _tend(self) -> None:
        while True:
            time.sleep(0.25)
            lately = time.monotonic() - sharing.PATIENCE_SECONDS
            with self._lock:
                for name, job in list(self._jobs.items()):
                    job.waiting = {who: at for who, at in job.waiting.items() if at > lately}
                    if not job.call.done():
                        sharing.report(name, job.call.fraction)
                    self._drop_if_unwanted(name, job)

    @property
    def running(self) -> int:
        """The number of jobs that are running or queued."""
        with self._lock:
            return sum(not job.call.done() for job in self._jobs.values())


jobs = Jobs(LANES["job"])
