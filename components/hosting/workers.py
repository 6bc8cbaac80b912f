"""Worker processes. They are spawned, never forked, so they behave alike on every system.

Each has a pipe of its own, so one that dies or is killed takes no lock or queue with it.
"""

import math
import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from types import ModuleType
from typing import Any, TypeVar

R = TypeVar("R")
SPAWN = multiprocessing.get_context("spawn")
CORES = os.cpu_count() or 2
# Less than a job's patience, so that a visitor who waits here is not taken to have left.
QUEUE_SECONDS = 3
# In a worker: its pipe to the server.
_server: Any = None
_starting = threading.Lock()


class Pending(Exception):
    """The answer is not ready. Progress is a `fraction`, or None while the job waits its turn."""

    def __init__(self, fraction: float | None) -> None:
        self.fraction = fraction if fraction is not None and fraction >= 0 else None


class WorkerDied(OSError):
    """A worker ended in the middle of a call."""


def may_have_workers() -> bool:
    """Tell whether this process may start others. A daemonic one may not."""
    return not multiprocessing.current_process().daemon


@contextmanager
def _main_hidden() -> Iterator[None]:
    """Keep a new process from running the main script again, which may be a user's own server."""
    with _starting:
        main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            yield
        finally:
            sys.modules["__main__"] = main


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def follow_parent() -> None:
    """Leave Ctrl-C to the parent, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def _converse(pipe: Any, wait: Callable[[], None] = lambda: None) -> tuple[bool, Any]:
    """Make the calls that the other end asks for, until it sends the outcome of ours."""
    while True:
        wait()
        function, content = pipe.recv()
        if function is None:
            return content
        try:
            outcome = True, function(*content)
        except Exception as error:
            if not isinstance(error, Pending):
                error.add_note(traceback.format_exc())
            outcome = False, error
        pipe.send((None, outcome))


def _unwrap(succeeded: bool, value: Any) -> Any:
    if not succeeded:
        raise value
    return value


def _work(pipe: Any, niceness: int) -> None:
    global _server
    _server = pipe
    follow_parent()
    if hasattr(os, "nice"):
        os.nice(niceness)
    with suppress(EOFError, ConnectionError):
        _converse(pipe)


def in_server(function: Callable[..., R], *arguments: Any) -> R:
    """Call a function in the server's process, from there or from a worker."""
    if _server is None:
        return function(*arguments)
    _server.send((function, arguments))
    return _unwrap(*_converse(_server))


class Worker:
    """One process, for one caller at a time. It starts when needed, and again if it has died."""

    def __init__(self, niceness: int = 0, set_up: Callable[[], object] = int) -> None:
        self._niceness, self._set_up = niceness, set_up
        self._process: Any = None
        self._is_new = True
        self.deadline = math.inf
        """When the present call is killed, by `time.monotonic`. Any thread may move it."""

    def call(self, function: Callable[..., R], *arguments: Any) -> R:
        """Return ``function(*arguments)``, or raise what it raised."""
        if not (self._process and self._process.is_alive()):
            self.start()
        if self._is_new:
            self._is_new = False
            self.call(self._set_up)
        try:
            self._pipe.send((function, arguments))
            outcome = _converse(self._pipe, self._wait)
        except Exception as error:
            self._process.kill()
            self._process.join()
            self._process = None
            if isinstance(error, EOFError | ConnectionError):
                raise WorkerDied("Abnormal end of a worker process.") from None
            raise
        return _unwrap(*outcome)

    def start(self) -> None:
        """Start the process, without waiting for it."""
        # The processes share out the cores. Threads within each would only fight over them.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        self._pipe, theirs = SPAWN.Pipe()
        with theirs, _main_hidden():
            process = SPAWN.Process(target=_work, args=(theirs, self._niceness), daemon=True)
            process.start()
        self._process, self._is_new = process, True

    def _wait(self) -> None:
        while time.monotonic() < self.deadline:
            if self._pipe.poll(0.1):
                return
        raise TimeoutError


class Pool:
    """Up to `size` workers for calls that a request waits for, each of at most `seconds`.

    At most `room` requests queue, so that serving threads stay free for others. The rest get
    `Pending`, and their pages ask again.
    """

    def __init__(
        self, size: int, room: int, seconds: float, set_up: Callable[[], object] = int
    ) -> None:
        self.room, self._seconds, self._set_up = room, seconds, set_up
        self._unstarted, self._is_growing = size, False
        self._lock = threading.RLock()
        self._idle: list[Worker] = []
        self._queue: deque[Future[Worker]] = deque()

    def grow(self) -> None:
        """Start one more worker, if there may be more. It joins the others once it is ready."""

        def enlist(worker: Worker) -> None:
            # A failure recurs at the first real call, and is reported there.
            with suppress(Exception):
                worker.call(int)
            self._give(worker)
            self._is_growing = False

        with self._lock:
            if self._unstarted and not self._is_growing:
                worker = Worker(set_up=self._set_up)
                worker.start()
                self._unstarted, self._is_growing = self._unstarted - 1, True
                threading.Thread(target=enlist, args=[worker], daemon=True).start()

    def _give(self, worker: Worker) -> None:
        with self._lock:
            if self._queue:
                self._queue.popleft().set_result(worker)
            else:
                self._idle.append(worker)

    def _take(self) -> Worker:
        with self._lock:
            if self._idle:
                # The last one used, so that a lone visitor always meets the same cache.
                return self._idle.pop()
            self.grow()
            if len(self._queue) >= self.room:
                raise Pending(None)
            self._queue.append(turn := Future[Worker]())
        while True:
            with suppress(TimeoutError):
                return turn.result(QUEUE_SECONDS)
            with self._lock:
                if not (turn.done() or self._is_growing):
                    self._queue.remove(turn)
                    raise Pending(None)

    def run(self, function: Callable[..., R], *arguments: Any) -> R:
        """Return ``function(*arguments)`` from a worker, or raise `Pending`."""
        worker = self._take()
        try:
            worker.deadline = time.monotonic() + self._seconds
            return worker.call(function, *arguments)
        finally:
            self._give(worker)
