"""The four kinds of work. Each has workers of its own, so that none can hold up another."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from components.hosting.workers import Call, Pending, Pool, WorkerDied

CORES = os.cpu_count() or 2
# Less than a job's patience, so that a visitor who waits here is not taken to have left.
QUEUE_SECONDS = 3
MOST_UNCOLLECTED = 200


@dataclass
class Lane:
    """Its workers, how many calls may queue for them, and how long a request waits for one."""

    pool: Pool
    room: int
    hold: float


LANES = {
    "light": Lane(Pool(min(4, CORES), seconds=60), room=1000, hold=15),
    # A core is left for light pictures. A queued call holds a thread, and gunicorn has few.
    "heavy": Lane(Pool(min(3, max(1, CORES - 1)), seconds=60), room=1, hold=15),
    # Held to the end, since asking again would mean sending the file again.
    "upload": Lane(Pool(2, seconds=120), room=1, hold=130),
    # At least two, so that the largest experiment leaves a worker for small ones.
    "job": Lane(Pool(min(4, max(2, CORES - 1)), seconds=600, niceness=10), room=32, hold=0),
}
visitor: ContextVar[str] = ContextVar("visitor", default="")
# What each visitor asked for last, while it is unanswered.
_asked: dict[str, tuple[object, Call]] = {}
_lock = threading.RLock()


def leave() -> None:
    """Stop the visitor's unanswered call: a page wants one thing at a time."""
    with _lock:
        if earlier := _asked.pop(visitor.get(), None):
            earlier[1].stop()


def _call(lane: Lane, *work: Any) -> Call:
    who = visitor.get()
    with _lock:
        if who in _asked and _asked[who][0] == work:
            return _asked[who][1]
        leave()
        if lane.pool.queued >= lane.room:
            raise Pending(None)
        for gone in [*_asked][:-MOST_UNCOLLECTED]:
            if _asked[gone][1].done():
                del _asked[gone]
        call = lane.pool.submit(*work)
        if who:
            _asked[who] = work, call
        return call


def _is_done(call: Call, seconds: float) -> bool:
    with suppress(TimeoutError, CancelledError):
        call.exception(seconds)
    return call.done()


def run(name: str, function: Callable[..., Any], *arguments: Any) -> Any:
    """Return ``function(*arguments)`` from a lane, or raise `Pending` for the page to ask again."""
    # Once more, since the call may not be what killed its worker.
    with suppress(WorkerDied):
        return _run(LANES[name], function, *arguments)
    return _run(LANES[name], function, *arguments)


def _run(lane: Lane, function: Callable[..., Any], *arguments: Any) -> Any:
    call = _call(lane, function, *arguments)
    if not (_is_done(call, QUEUE_SECONDS) or lane.pool.starting):
        call.cancel()
    # A program that gives no name could not collect its answer later.
    if not _is_done(call, lane.hold - QUEUE_SECONDS if visitor.get() else lane.pool.seconds):
        raise Pending(call.fraction)
    with _lock:
        if call in _asked.get(visitor.get(), ()):
            del _asked[visitor.get()]
    try:
        return call.result()
    except CancelledError:
        raise Pending(None) from None
