"""Where the command runs an experiment: in local processes, or on a Dask cluster."""

import logging
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from typing import Any

from pebble import ProcessExpired, ProcessPool

from components.hosting.workers import SPAWN, follow_parent
from components.kit.errors import UserError

WORKERS_PER_CORE = 4
WATCH_SECONDS = 2


class _Stoppable(Executor):
    """Pebble's pool as an executor. The standard library's cannot end a task that has begun."""

    def __init__(self, pool: ProcessPool) -> None:
        self._pool = pool

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        try:
            return self._pool.schedule(fn, list(args), kwargs)
        except RuntimeError as error:
            raise BrokenExecutor from error


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """Hold Ctrl-C back. Processes started meanwhile never hear it, even while they import."""
    if sys.platform == "win32":
        yield
        return
    # Starting this process lifts the hold, so it goes first.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def local(workers: int) -> Iterator[Executor | None]:
    """Yield up to so many processes, which end with the block whatever they are doing."""
    if workers == 1:
        yield None
        return
    workers = min(workers, WORKERS_PER_CORE * (os.cpu_count() or 1))
    pool = ProcessPool(workers, initializer=follow_parent, context=SPAWN)
    try:
        with _ctrl_c_held():
            # Asking starts the workers.
            if not pool.active:
                raise BrokenExecutor
        yield _Stoppable(pool)
    except (BrokenExecutor, ProcessExpired):
        raise UserError("a worker died, perhaps for lack of memory. Try fewer --workers.") from None
    finally:
        with _ctrl_c_held():
            pool.stop()
            pool.join()


def _say_waiting(address: str) -> None:
    print(
        f"subsetlab: waiting for a worker, since the Dask scheduler at {address} has none. "
        f"Start one with `dask worker {address}`, or press Ctrl-C.",
        file=sys.stderr,
    )


def _watch(client: Any, address: str, finished: threading.Event) -> None:
    """Say so whenever the last worker leaves."""
    had_workers = True
    # The run itself reports a scheduler that has gone.
    with suppress(Exception):
        while not finished.wait(WATCH_SECONDS):
            has_workers = bool(client.nthreads())
            if had_workers and not has_workers:
                _say_waiting(address)
            had_workers = has_workers


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    """Yield a Dask cluster's executor, once it has a worker."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise UserError('--scheduler needs an extra: pip install ".[cluster]"') from None
    # These would log tracebacks ahead of the one line that says what went wrong.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        client = Client(address, timeout=10)
    except OSError:
        raise UserError(f"no Dask scheduler answers at {address}.") from None
    except ValueError:
        raise UserError(f"--scheduler must look like tcp://host:8786, not {address}.") from None
    finished = threading.Event()
    with client:
        try:
            if not client.nthreads():
                _say_waiting(address)
                client.wait_for_workers(1)
            threading.Thread(target=_watch, args=(client, address, finished), daemon=True).start()
            yield client.get_executor(pure=False)
        except KilledWorker:
            raise UserError(
                "workers keep dying, perhaps for lack of memory. Try fewer systems."
            ) from None
        except (OSError, CancelledError):
            raise UserError(f"the Dask scheduler at {address} has gone. Start it again.") from None
        finally:
            finished.set()
