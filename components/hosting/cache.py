"""The page's way to `compute`: results are remembered in bounded memory, and in Redis if asked."""

import hashlib
import logging
import os
import threading
import time
from collections.abc import Callable, Hashable
from functools import wraps
from importlib.metadata import PackageNotFoundError, version
from typing import Any, ParamSpec, TypeVar

from flask_caching.backends import RedisCache, SimpleCache

from components.kit.errors import UserError

P = ParamSpec("P")
R = TypeVar("R")
logger = logging.getLogger("subsetlab")

try:
    VERSION = version("subsetlab")
except PackageNotFoundError:
    VERSION = "uninstalled"

ENTRIES = 500
SHARED_SECONDS = 3600
REST_SECONDS = 10
# A full SimpleCache drops what expires first, and takes "never" for "already".
OWN_SECONDS = 365 * 24 * 3600


class _Redis(RedisCache):
    def __init__(self, client: Any) -> None:
        super().__init__(client, key_prefix="subsetlab:", default_timeout=SHARED_SECONDS)
        self._client = client

    def add(self, key: str, value: Any, timeout: Any = None) -> bool:
        """Claim a name and set its expiry in one command, so that no claim is left for good."""
        name, dump = f"{self.key_prefix}{key}", self.serializer.dumps(value)
        return bool(self._client.set(name, dump, nx=True, ex=timeout or SHARED_SECONDS))


class Shared:
    """Redis, if `SUBSETLAB_REDIS_URL` names one. While it is away, every call finds nothing."""

    def __init__(self) -> None:
        self._redis: RedisCache | None = None
        self._resting_until = 0.0

    def connect(self) -> None:
        """Read the environment."""
        if not (url := os.environ.get("SUBSETLAB_REDIS_URL")):
            return
        try:
            import redis
            from redis.backoff import NoBackoff
            from redis.retry import Retry

            patience = {"socket_timeout": 0.5, "socket_connect_timeout": 0.5}
            client = redis.Redis.from_url(url, retry=Retry(NoBackoff(), 0), **patience)
        except ImportError:
            raise UserError('SUBSETLAB_REDIS_URL needs an extra: pip install ".[server]"') from None
        except ValueError:
            raise UserError(
                "SUBSETLAB_REDIS_URL must look like redis://localhost:6379/0."
            ) from None
        self._redis = _Redis(client)

    def call(self, operation: str, *arguments: Any) -> Any:
        """Return the result of a cache operation, or None without Redis."""
        if self._redis is None or time.monotonic() < self._resting_until:
            return None
        try:
            return getattr(self._redis, operation)(*arguments)
        except Exception as error:
            logger.warning("Redis is not answering (%s). Computing without it.", error)
            self._resting_until = time.monotonic() + REST_SECONDS
            return None


shared = Shared()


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
