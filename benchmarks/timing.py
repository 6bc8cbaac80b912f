"""What the benchmarks share."""

import statistics
import subprocess
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from tests.harness import ROOT

FIRST_RELEASE, BEFORE_THE_CHECK = "8cc6c71", "dbd63b0"


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """Return the median time of `work`."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def in_turns(works: Sequence[Callable[[], object]], repeats: int = 5) -> list[float]:
    """Return each one's median time. They take turns, since a shared machine's speed drifts."""
    rounds = [[seconds(work, 1) for work in works] for _ in range(repeats)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def peak_bytes(work: Callable[[], object]) -> int:
    """Return the most memory that `work` holds at once."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


@contextmanager
def released(commit: str = FIRST_RELEASE) -> Iterator[str]:
    """Yield a folder that holds a release, from git."""
    with tempfile.TemporaryDirectory() as folder:
        tree = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
        subprocess.run(["tar", "-x", "-C", folder], input=tree.stdout, check=True)
        yield folder


def report(what: str, found: str, target: str = "", met: bool = True) -> None:
    """Print one result beside its target."""
    verdict = f"  [target {target}: {'met' if met else 'MISSED'}]" if target else ""
    print(f"  {what}: {found}{verdict}", flush=True)
