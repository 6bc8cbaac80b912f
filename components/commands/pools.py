"""Where the command runs an experiment: in local processes, or on a Dask cluster."""

import logging
import os
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager, suppress
from typing import Any

from components.hosting.workers import Pool, WorkerDied
from components.kit.errors import UserError

WORKERS_PER_CORE = 4
WATCH_SECONDS = 2


@contextmanager
def local(workers: int) -> Iterator[Executor | None]:
    """Yield up to so many processes, which end with the block whatever they are doing."""
    if workers == 1:
        yield None
        return
    with Pool(min(workers, WORKERS_PER_CORE * (os.cpu_count() or 1))) as pool:
        try:
            yield pool
        except WorkerDied:
            message = "a worker died, perhaps for lack of memory. Try fewer --workers."
            raise UserError(message) from None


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
