"""The page's way to `compute`: results are remembered in bounded memory, and in Redis if asked."""

import hashlib
import threading
from collections.abc import Callable, Hashable
from functools import wraps
from importlib.metadata import distributions
from typing import Any, ParamSpec, TypeVar

from flask_caching.backends import SimpleCache

from components.hosting.sharing import shared

P = ParamSpec("P")
R = TypeVar("R")

VERSION = next((found.version for found in distributions(name="subsetlab")), "uninstalled")
ENTRIES = 500
# A full SimpleCache drops what expires first, and takes "never" for "already".
OWN_SECONDS = 365 * 24 * 3600


class Store:
    """One process's own memory, in front of the shared one."""

    def __init__(self, entries: int) -> None:
        self._memory = SimpleCache(threshold=entries, default_timeout=OWN_SECONDS)
        # SimpleCache prunes by walking a dictionary, which other threads must not change.
        self._lock = threading.Lock()

    def get(self, name: str) -> Any:
        """Return what is stored under a name, or None."""
        with self._lock:
            found = self._memory.get(name)
        return shared.call("get", name) if found is None else found

    def set(self, name: str, value: Any) -> None:
        """Store a value."""
        with self._lock:
            self._memory.set(name, value)
        shared.call("set", name, value)


# Two stores, so that a dragged slider cannot push out the result of a long job.
quick, lasting = Store(ENTRIES), Store(100)


def key(function: Callable[..., object], *arguments: Hashable) -> str:
    """Name a call exactly.

    `Cache.memoize` keys on `repr`, which rounds and abridges arrays, so that different arrays get
    one answer. Hashing first admits only tuples, numbers and frozen settings: theirs is exact.
    """
    hash(arguments)
    call = (VERSION, function.__module__, function.__qualname__, arguments)
    return hashlib.sha256(repr(call).encode()).hexdigest()


def cached(function: Callable[P, R]) -> Callable[P, R]:
    """Remember a quick function's results. Slow ones go through `hosting.jobs`."""

    @wraps(function)
    def remembered(*args: P.args, **kwargs: P.kwargs) -> R:
        name = key(function, args, tuple(sorted(kwargs.items())))
        found = quick.get(name)
        if found is None:
            found = function(*args, **kwargs)
            quick.set(name, found)
        return found

    return remembered
