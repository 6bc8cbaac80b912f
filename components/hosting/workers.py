"""Worker processes. They are spawned, never forked, so they behave alike on every system.

Each has a pipe of its own, so one that dies or is killed takes no lock or queue with it, and it can
call back to the server. The pools of Pebble and of the standard library have neither property.
"""

import math
import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from multiprocessing import resource_tracker
from types import ModuleType
from typing import Any, TypeVar

from components.kit.loading import without_collections
from compute.support import progress

R = TypeVar("R")
SPAWN = multiprocessing.get_context("spawn")
# An unwanted call is asked to stop before it is killed, since a new worker takes a second to start.
GRACE_SECONDS = 1.2
REPORT_SECONDS = 0.05
# In a worker: its pipe to the server.
_server: Any = None
_starting = threading.Lock()


class Pending(Exception):
    """The answer is not ready. Progress is a `fraction`, or None while the work waits its turn."""

    def __init__(self, fraction: float | None) -> None:
        self.fraction = fraction


class WorkerDied(OSError):
    """A worker ended in the middle of a call."""


def follow_parent() -> None:
    """Leave Ctrl-C to the parent, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent: Any = multiprocessing.parent_process()

    def end_with_it() -> None:
        parent.join()
        # A worker that is half started would print a traceback.
        _starting.acquire(timeout=1)
        os._exit(0)

    threading.Thread(target=end_with_it, daemon=True).start()


def _answer(pipe: Any, function: Callable[..., Any], content: tuple[Any, ...]) -> None:
    try:
        outcome = True, function(*content)
    except Exception as error:
        if not isinstance(error, Pending):
            error.add_note(traceback.format_exc())
        outcome = False, error
    pipe.send((None, outcome))


def _converse(pipe: Any, wait: Callable[[], None] = lambda: None) -> tuple[bool, Any]:
    """Make the calls that the other end asks for, until it sends the outcome of ours."""
    while True:
        wait()
        function, content = pipe.recv()
        if function is None:
            return content
        _answer(pipe, function, content)


def _first_call(pipe: Any) -> Any:
    """Receive the pool's `set_up`. Unpickling it imports most of what the worker will use."""
    with without_collections():
        return pipe.recv()


def _work(pipe: Any, niceness: int) -> None:
    global _server
    _server = pipe
    follow_parent()
    if hasattr(os, "nice"):
        os.nice(niceness)
    with suppress(EOFError, ConnectionError):
        _answer(pipe, *_first_call(pipe))
        _converse(pipe)


def _spawn(niceness: int) -> tuple[Any, Any]:
    # The processes share out the cores. Threads within each would only fight over them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform != "win32":
        # It inherits this hold on Ctrl-C, for while it imports. The tracker's start would lift it.
        resource_tracker.ensure_running()
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    ours, theirs = SPAWN.Pipe()
    process = SPAWN.Process(target=_work, args=(theirs, niceness), daemon=True)
    with theirs, _starting:
        # It must not run the main script again, which may be a user's own server.
        main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            process.start()
        finally:
            sys.modules["__main__"] = main
    return process, ours


def _end(process: Any) -> None:
    if process:
        process.kill()
        process.join()


def in_server(function: Callable[..., R], *arguments: Any) -> R:
    """Call a function in the server's process, from there or from a worker."""
    if _server is None:
        return function(*arguments)
    _server.send((function, arguments))
    succeeded, value = _converse(_server)
    if not succeeded:
        raise value
    return value


def _reporting(work: Callable[[], R]) -> R:
    """Do some work in a worker, and pass its progress to the server, which may stop it."""
    due = time.monotonic() + REPORT_SECONDS

    def post(fraction: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            in_server(progress.report, fraction)
            due = time.monotonic() + REPORT_SECONDS

    with progress.listening(post):
        return work()


class Call(Future[Any]):
    """Work for a pool. Unlike a plain future, it shows progress and can be stopped once begun."""

    def __init__(self, work: Callable[[], object]) -> None:
        super().__init__()
        self.work, self.deadline, self.is_stopped = work, math.inf, False
        self.fraction: float | None = None
        # Its arguments may be a user's file.
        self.add_done_callback(lambda call: delattr(call, "work"))

    def stop(self) -> None:
        """Cancel it, or have it end at its next report, or else kill it."""
        self.is_stopped, self.deadline = True, min(self.deadline, time.monotonic() + GRACE_SECONDS)
        self.cancel()

    def note(self, fraction: float) -> None:
        """Take a report from the worker."""
        if self.is_stopped:
            raise CancelledError
        self.fraction = fraction


class Pool(ThreadPoolExecutor):
    """Threads that each drive one worker. They start as work waits, and take it once ready."""

    def __init__(self, size: int, seconds: float = math.inf, niceness: int = 0) -> None:
        super().__init__(size, initializer=self._enlist)
        self.seconds, self._size, self._niceness = seconds, size, niceness
        self.set_up: Callable[[], object] = int
        self.starting, self._calls = set[Call](), set[Call]()
        self._own, self._processes = threading.local(), dict[int, Any]()

    @property
    def queued(self) -> int:
        """The number of calls beyond one for each worker, whether or not those have begun."""
        return max(0, len(self._calls) - self._size)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Call:
        """Have a worker call a function. What it calls back sees the caller's context."""
        self._calls.add(call := Call(partial(fn, *args, **kwargs)))
        call.add_done_callback(self._calls.discard)
        super().submit(copy_context().run, self._run, call)
        return call

    def _enlist(self) -> None:
        self.starting.add(call := Call(int))
        self._run(call)
        self.starting.discard(call)

    def _outcome(self, call: Call, work: Callable[[], object]) -> tuple[bool, Any]:
        def wait() -> None:
            while time.monotonic() < call.deadline:
                if self._own.pipe.poll(0.1):
                    return
            raise CancelledError if call.is_stopped else TimeoutError

        self._own.pipe.send((_reporting, (work,)))
        return _converse(self._own.pipe, wait)

    def _run(self, call: Call) -> None:
        if not call.set_running_or_notify_cancel():
            return
        call.fraction, call.deadline = 0.0, min(call.deadline, time.monotonic() + self.seconds)
        process = self._processes.get(threading.get_ident())
        try:
            if not (process and process.is_alive()):
                process, self._own.pipe = _spawn(self._niceness)
                self._processes[threading.get_ident()] = process
                # A failure recurs in the work itself, and is reported there.
                self._outcome(call, self.set_up)
            with progress.listening(call.note):
                succeeded, value = self._outcome(call, call.work)
        except Exception as error:
            _end(process)
            has_died = isinstance(error, EOFError | ConnectionError)
            succeeded, value = False, WorkerDied("Abnormal end of a worker.") if has_died else error
        (call.set_result if succeeded else call.set_exception)(value)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End every worker, whatever it is doing."""
        for call in self._calls | self.starting:
            call.deadline = 0
            call.cancel()
        super().shutdown()
        for process in self._processes.values():
            _end(process)
