"""`subsetlab experiment`: memory against a short run, and two workers against one."""

import contextlib
import subprocess
import sys
import time

import psutil

from benchmarks.timing import report


def _run(*flags: str) -> tuple[float, float]:
    """Return the command's seconds, and the most megabytes that its processes held together."""
    command, start, most = (
        [sys.executable, "-m", "components.commands.main", "experiment", *flags],
        time.perf_counter(),
        0,
    )
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                most = max(
                    most, sum(one.memory_info().rss for one in (process, *process.children()))
                )
            time.sleep(0.1)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, most / 2**20


def main() -> None:
    large = ("--k", "1000", "--replications")
    _, short = _run(*large, "2000")
    (one, memory), (two, both) = (_run(*large, "100000", "--workers", count) for count in "12")
    found = f"{memory:.0f} MB = {memory / short:.2f}× that of 2,000; {both:.0f} MB with two workers"
    report("k = 1,000, 100,000 replications", found, "1 GB", both < 1024)
    report(
        "two workers",
        f"{two:.0f} s against {one:.0f} s = {one / two:.2f}× as fast",
        "1.6×",
        one / two >= 1.6,
    )
