"""Key press to redrawn plot, against the same page served a ready-made figure."""

import statistics
import sys

import numpy as np

from benchmarks.timing import report, seconds
from compute import boundary
from compute.selection.methods import DEFAULT_METHODS
from tests.harness import Dashboard, chromium, running

# Two pictures take turns, so that Plotly has a real change to draw each time.
READY_MADE = """
import dataclasses, itertools
from components.commands import main as cli
from components.page import dash_app as shell, registry as tabs
server, view = shell.create_app().server, tabs.VIEWS["regions"]
pictures = itertools.cycle([view.draw(view.settings(v1=v)) for v in (1, 0.98)])
tabs.VIEWS["regions"] = dataclasses.replace(view, draw=lambda settings: next(pictures))
cli.main(server=server)
"""
STOPWATCH = """() => {
  document.addEventListener("keydown", () => {
    const start = performance.now();
    window.lap = new Promise((done) =>
      lab.plot().once("plotly_afterplot", () => done(performance.now() - start)));
  }, true);
}"""


def _press(lab: Dashboard) -> float:
    lab.page.press("#v1-slider [role=slider]", "ArrowLeft")
    lap = lab.page.evaluate("lap")
    lab.page.wait_for_timeout(60)
    return lap


def main() -> None:
    settings = iter(np.random.default_rng(0).uniform(0.1, 10, (200, 3)))

    def five_boundaries() -> None:
        variances = next(settings)
        for method in DEFAULT_METHODS:
            boundary(variances, 0.05, method)

    cold = seconds(five_boundaries, 200) * 1e3
    report("five boundaries, cold", f"{cold:.1f} ms", "10 ms", cold <= 10)

    with (
        running() as real,
        running(sys.executable, "-c", READY_MADE) as ready,
        chromium() as browser,
    ):
        pages = [Dashboard(browser, server.url) for server in (real, ready)]
        for lab in pages:
            lab.page.evaluate(STOPWATCH)
        laps = [[_press(lab) for lab in pages] for _ in range(80)]
    ours, baseline = (statistics.median(column) for column in zip(*laps, strict=True))
    found = f"{ours:.1f} ms against {baseline:.1f} ms = {ours / baseline:.2f}×"
    report("key press to redraw", found, "1.25×", ours <= 1.25 * baseline)
