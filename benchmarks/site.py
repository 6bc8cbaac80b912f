"""A whole published site: its making, its weight and its slider, against the live page."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.slider import LAP, WATCH
from benchmarks.timing import report
from components.teaching.course import STEPS
from tests.browser.site_checks import assert_alive
from tests.browser.test_lecture_hall import TRANSFERRED
from tests.harness import ROOT, Dashboard, chromium, running, serving

# Down to the first notch, and up to the last.
KEYS = ["ArrowLeft"] * 4 + ["ArrowRight"] * 8


def _laps(lab: Dashboard, query: str) -> list[float]:
    lab.open(lab.page.url.partition("?")[0] + query)
    lab.page.evaluate(WATCH)
    lab.page.focus("#v2-slider [role=slider]")
    laps = []
    for key in KEYS:
        lab.page.keyboard.press(key)
        time.sleep(0.35)
        lab.settle()
        laps.append(lab.page.evaluate(LAP))
    return laps


def _against_live(folder: str) -> None:
    with serving(folder) as address, running() as server, chromium() as browser:
        labs = [Dashboard(browser, url) for url in (address, server.url)]
        ours, live = (lab.page.evaluate(TRANSFERRED) for lab in labs)
        found = f"{ours / 1e6:.2f} MB against {live / 1e6:.2f} MB = {ours / live:.2f}×"
        report("a first visit from a server that compresses nothing", found, "1×", ours <= live)
        laps: list[list[float]] = [[], []]
        for query in ("?v1=0.5", "?v3=1", "?alpha=0.1"):
            for lab, times in zip(labs, laps, strict=True):
                times += _laps(lab, query)
        # A notch that needs wider axes gets a new plot, which this watch does not see.
        ours, live = (statistics.median(lap for lap in times if lap > 0) for times in laps)
        found = f"{ours:.0f} ms against {live:.0f} ms = {ours / live:.2f}×"
        report("key press to redraw", found, "1×", ours <= live)
        for step in STEPS:
            assert_alive(labs[0], step)
        report("steps whose controls and point all give the live page's picture", str(len(STEPS)))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        command = [sys.executable, "app.py", "publish", folder]
        subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
        seconds = time.perf_counter() - start
        report("publishing", f"{seconds:.0f} s", "180 s", seconds <= 180)
        sizes = [path.stat().st_size for path in Path(folder).rglob("*") if path.is_file()]
        found = f"{sum(sizes) / 1e6:.0f} MB in {len(sizes):,} files"
        report("size", found, "40 MB in 2,000", sum(sizes) <= 40e6 and len(sizes) <= 2000)
        _against_live(folder)
