"""Long work, off the threads that serve the page.

A page asks for its picture again and again until it is there. `result` answers from the cache, or
raises `Pending`. Identical requests share one job, across server processes if there is a Redis,
and a job that nobody has asked about lately is dropped.
"""

import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

from components.hosting import cache
from components.hosting.workers import CORES, Pending, Pool, Worker, WorkerDied, in_server
from compute.support import progress

R = TypeVar("R")

# At least two, so that the largest experiment leaves a lane for small ones.
WORKERS = min(4, max(2, CORES - 1))
MOST_JOBS = 32
PATIENCE_SECONDS = 5
LONGEST_SECONDS = 600
# An unwanted job is asked to stop before it is killed, since a new worker takes a second to start.
GRACE_SECONDS = 1.2
REPORT_SECONDS = 0.05
QUEUED = -1.0
# Of a job's visitors in other server processes, so many of the latest are remembered.
MOST_ELSEWHERE = 20

visitor: ContextVar[str] = ContextVar("visitor", default="")


class Stopped(Exception):
    """Nobody waits for this job any more."""


@dataclass
class _Job:
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    is_cached: bool
    fraction: float = QUEUED
    worker: Worker | None = None
    future: Future[Any] = field(default_factory=Future)
    waiting: dict[str, float] = field(default_factory=dict)
    """When each visitor last asked."""

    @property
    def has_failed(self) -> bool:
        return self.future.done() and self.future.exception() is not None


def _elsewhere(name: str) -> list[str]:
    """Return the visitors who have lately asked another server process about a job."""
    return cache.shared.call("get", f"waiting:{name}") or []


def _is_wanted(name: str, job: _Job) -> bool:
    """Tell whether anyone waits for a job. A visitor may have told any process that they left."""

    def wish(who: str) -> str | None:
        return cache.shared.call("get", f"wish:{who}")

    is_here = any(wish(who) in (name, None) for who in job.waiting)
    return is_here or any(wish(who) == name for who in _elsewhere(name))


def _reporting(function: Callable[..., R], arguments: tuple[Any, ...]) -> R:
    """Run a job in a worker, and pass its progress to the server, which may stop it."""
    due = 0.0

    def post(fraction: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            in_server(progress.report, fraction)
            due = time.monotonic() + REPORT_SECONDS

    with progress.listening(post):
        return function(*arguments)


class Jobs:
    """One server process's jobs."""

    def __init__(self) -> None:
        self._jobs: dict[str, _Job] = {}
        # Sliders come first.
        self._idle = [Worker(niceness=10) for _ in range(WORKERS)]
        self._lock = threading.RLock()
        self._tender: threading.Thread | None = None
        self._uploads = Pool(2, room=1, seconds=120)

    def result(self, function: Callable[..., R], *arguments: Hashable) -> R:
        """Return ``function(*arguments)`` if it is ready, or see that it is under way."""
        return in_server(self._ask, function, arguments, True)

    def uncached(self, function: Callable[..., R], *arguments: Hashable) -> R:
        """Do as `result` does, for an answer too bulky or too private to cache or to share."""
        return in_server(self._ask, function, arguments, False)

    def private(self, function: Callable[..., R], *arguments: Any) -> R:
        """Run work on a user's own data. It goes down a pipe and back, and is recorded nowhere."""
        return self._uploads.run(function, *arguments)

    def __reduce__(self) -> str:
        # Sent from a worker, it stands for the server's own.
        return "jobs"

    def _ask(self, function: Callable[..., R], arguments: tuple[Any, ...], is_cached: bool) -> R:
        name = cache.key(function, *arguments)
        self.leave(but=name)
        if is_cached and (found := cache.lasting.get(name)) is not None:
            return found
        # A job in another server process hears of this visitor through Redis.
        if (
            is_cached
            and name not in self._jobs
            and cache.shared.call("add", f"job:{name}", QUEUED, PATIENCE_SECONDS) is False
        ):
            others = [who for who in _elsewhere(name) if who != visitor.get()]
            latest = [visitor.get(), *others][:MOST_ELSEWHERE]
            cache.shared.call("set", f"waiting:{name}", latest, PATIENCE_SECONDS)
            raise Pending(cache.shared.call("get", f"job:{name}"))
        with self._lock:
            if name not in self._jobs and self.running >= MOST_JOBS:
                cache.shared.call("delete", f"job:{name}")
                raise Pending(None)
            job = self._jobs.get(name)
            # A failure goes once to each visitor who was waiting. Anyone else tries afresh.
            if job is None or (job.has_failed and visitor.get() not in job.waiting):
                waiting = job.waiting if job else {}
                job = self._jobs[name] = _Job(function, arguments, is_cached, waiting=waiting)
            job.waiting[visitor.get()] = time.monotonic()
            self._assign()
            if job.has_failed:
                del job.waiting[visitor.get()]
            if job.future.done():
                return job.future.result()
            raise Pending(job.fraction)

    def _assign(self) -> None:
        """Give idle workers to the oldest queued jobs."""
        if not self._tender:
            self._tender = threading.Thread(target=self._tend, daemon=True)
            self._tender.start()
        for name, job in self._jobs.items():
            if self._idle and not job.worker:
                job.worker, job.fraction = self._idle.pop(), 0.0
                job.worker.deadline = time.monotonic() + LONGEST_SECONDS
                threading.Thread(
                    target=self._run, args=(name, job, job.worker), daemon=True
                ).start()

    def _run(self, name: str, job: _Job, worker: Worker) -> None:
        def note(fraction: float) -> None:
            if self._jobs.get(name) is not job:
                raise Stopped
            job.fraction = fraction

        try:
            with progress.listening(note):
                try:
                    found = worker.call(_reporting, job.function, job.arguments)
                except WorkerDied:
                    # Once more, if it is still wanted: the job may not be what killed it.
                    note(0.0)
                    found = worker.call(_reporting, job.function, job.arguments)
            if job.is_cached:
                cache.lasting.set(name, found)
            job.future.set_result(found)
        except Exception as error:
            job.future.set_exception(error)
        with self._lock:
            self._idle.append(worker)
            self._assign()

    def stay(self) -> None:
        """Note that the visitor is still here, though the request may have to queue."""
        with self._lock:
            for job in self._jobs.values():
                if visitor.get() in job.waiting:
                    job.waiting[visitor.get()] = time.monotonic()

    def leave(self, but: str = "") -> None:
        """Stop waiting for any other job: a page wants one thing at a time."""
        cache.shared.call("set", f"wish:{visitor.get()}", but, PATIENCE_SECONDS)
        with self._lock:
            for name, job in list(self._jobs.items()):
                if name != but and job.waiting.pop(visitor.get(), 0.0):
                    self._drop_if_unwanted(name, job)

    def _drop_if_unwanted(self, name: str, job: _Job) -> None:
        if _is_wanted(name, job):
            return
        del self._jobs[name]
        cache.shared.call("delete", f"job:{name}")
        if job.worker and not job.future.done():
            job.worker.deadline = time.monotonic() + GRACE_SECONDS

    def _tend(self) -> None:
        while True:
            time.sleep(0.25)
            lately = time.monotonic() - PATIENCE_SECONDS
            with self._lock:
                for name, job in list(self._jobs.items()):
                    job.waiting = {who: at for who, at in job.waiting.items() if at > lately}
                    if not job.future.done():
                        cache.shared.call("set", f"job:{name}", job.fraction, PATIENCE_SECONDS)
                    self._drop_if_unwanted(name, job)

    @property
    def running(self) -> int:
        """The number of jobs that are running or queued."""
        with self._lock:
            return WORKERS - len(self._idle) + sum(not job.worker for job in self._jobs.values())


jobs = Jobs()
