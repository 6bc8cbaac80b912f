"""Worker processes. They are spawned, never forked, so they behave alike on every system."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from typing import Any

from compute.support import progress

SPAWN = multiprocessing.get_context("spawn")
# Written to a job's slot by the server, to ask it to stop.
STOP = 1
_board: Any = None


class Stopped(Exception):
    """Nobody waits for this job any more."""


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def follow_parent() -> None:
    """Leave Ctrl-C to the parent, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def start(board: Any = None) -> None:
    """Set up a worker of the dashboard. `board` holds each job's progress and stop flag."""
    global _board
    _board = board
    follow_parent()
    if hasattr(os, "nice"):
        # Sliders come first.
        os.nice(10)


def run(slot: int, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Run one job, posting its progress and stopping when asked."""

    def post(fraction: float) -> None:
        if _board[2 * slot + 1] == STOP:
            raise Stopped
        _board[2 * slot] = fraction

    with progress.listening(post):
        post(0)
        return function(*arguments)
