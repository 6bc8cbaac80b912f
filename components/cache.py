"""The page's way to `compute`: results are remembered, in bounded memory."""

import hashlib
from collections.abc import Callable, Hashable
from functools import wraps
from importlib.metadata import PackageNotFoundError, version
from typing import ParamSpec, TypeVar

from flask import Flask
from flask_caching import Cache

P = ParamSpec("P")
R = TypeVar("R")

try:
    VERSION = version("subsetlab")
except PackageNotFoundError:
    VERSION = "uninstalled"

ENTRIES = 500
cache = Cache()


def attach(server: Flask) -> None:
    """Give a server its cache."""
    config = {"CACHE_TYPE": "SimpleCache", "CACHE_THRESHOLD": ENTRIES, "CACHE_DEFAULT_TIMEOUT": 0}
    cache.init_app(server, config)


def key(function: Callable[..., object], *arguments: Hashable) -> str:
    """Name a call exactly.

    `Cache.memoize` keys on `repr`, which rounds and abridges arrays, so that different arrays get
    one answer. Hashing first admits only tuples, numbers and frozen settings: theirs is exact.
    """
    hash(arguments)
    call = (VERSION, function.__module__, function.__qualname__, arguments)
    return hashlib.sha256(repr(call).encode()).hexdigest()


def cached(function: Callable[P, R]) -> Callable[P, R]:
    """Remember a function's results."""

    @wraps(function)
    def remembered(*args: P.args, **kwargs: P.kwargs) -> R:
        name = key(function, args, tuple(sorted(kwargs.items())))
        found = cache.get(name)
        if found is None:
            found = function(*args, **kwargs)
            cache.set(name, found)
        return found

    return remembered
