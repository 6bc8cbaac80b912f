import gc
import re
from functools import cache
from pathlib import Path

import pytest

OF_COMPUTE = Path(__file__).parent / "compute"


@cache
def _can_wait(path):
    """Threads may race or wait for a limited time, which a starved process would upset."""
    return path.is_relative_to(OF_COMPUTE) and not re.search(
        r"\b(threading|concurrent)\b", path.read_text(encoding="utf-8")
    )


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the tests that `make test` runs only while a core is idle."""
    for item in items:
        if _can_wait(item.path) and not item.get_closest_marker("server"):
            item.add_marker("patient")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Spare the garbage collector the modules and the tests, which all stay to the end."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()
