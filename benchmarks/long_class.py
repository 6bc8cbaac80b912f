"""The server's memory over 10,000 distinct settings, against its memory after the first 1,000."""

import psutil

from benchmarks.timing import report
from tests.harness import ask, running


def main() -> None:
    with running() as server:
        sizes = []
        for at in range(1, 10_001):
            ask(server.url, "regions", v1=str(0.1 + at / 1000))
            if at % 1000 == 0:
                family = [first := psutil.Process(server.pid), *first.children(recursive=True)]
                sizes.append(sum(one.memory_info().rss for one in family) / 2**20)
    growth = sizes[-1] / sizes[0]
    report(
        "resident memory, all processes",
        f"{sizes[0]:.0f} MB, then {sizes[-1]:.0f} MB = {growth:.2f}×",
        "flat",
        growth < 1.05,
    )
