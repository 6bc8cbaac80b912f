"""From a key press on a slider to the redrawn plot, against bare Plotly."""

import statistics
import time
from collections.abc import Callable

import numpy as np

from benchmarks.timing import report, seconds
from compute import boundary
from compute.rules import DEFAULT_METHODS
from tests.harness import Dashboard, chromium, running

PRESSES = 24
# The link, the slider, and the target.
CASES = {
    "Regions, a variance, with faint curves": ("", "v1", 1.3),
    "the same, pinned": ("?pin=v1:1&v2=2.2", "v1", 1.3),
    "the lead over seventeen rivals": ("?rivals=17&lead=2", "lead", 3),
    "Regions, p": ("?methods=d1,d2,dinf,dp,bayes,pnorm&p=8", "p", 1.5),
    "the same with its ball": ("?methods=d1,d2,dinf,pnorm&shade=pnorm&show=why&p=8", "p", 1.5),
    "a variance, with Adaptive": ("?methods=d1,d2,dinf,dp,bayes,adaptive&v2=2.5", "v1", 1.5),
    "Bayes' power map": ("?picture=power&method=bayes", "v1", 1.5),
    "Inclusion, α": ("?tab=inclusion", "alpha", 2),
    "Subset size, α": ("?tab=size&seed=1", "alpha", 4),
    "the good-selection map, α": ("?tab=good&good_alpha=0.25", "good_alpha", 2),
    "Your data, α": ("?tab=data", "data_alpha", 2),
}
# A picture counts when Plotly has drawn it; the floor is measured to the same point.
WATCH = """() => {
  const plot = lab.plot();
  window.drawn = [];
  const note = () => drawn.push(performance.now());
  plot.on("plotly_afterplot", note);
  // `animate` says this, and then moves the curves before it returns.
  plot.on("plotly_transitioning", () => queueMicrotask(note));
  document.addEventListener("keydown", ({ timeStamp }) => (window.pressed = timeStamp), true);
}"""
LAP = "() => drawn.splice(0).find((at) => at > pressed) - pressed"
FLOOR = """async () => {
  const { clientWidth, clientHeight, data, layout } = lab.plot();
  const figure = JSON.parse(JSON.stringify({ data, layout }));
  window.bare ??= document.body.appendChild(document.createElement("div"));
  bare.style = `position: fixed; inset: 0; width: ${clientWidth}px; height: ${clientHeight}px`;
  const rest = () => new Promise((done) => setTimeout(done, 100));
  await rest();
  const start = performance.now();
  await Plotly.react(bare, figure.data, figure.layout);
  const lap = performance.now() - start;
  bare.style.display = "none";
  await rest();
  return lap;
}"""


def _presses(
    lab: Dashboard, slider: str, prepare: Callable[[int], object] | None = None
) -> tuple[float, float]:
    """Return the median time to redraw for a value never asked for before, and the floor.

    Each press goes one step left. With `prepare`, it goes one step right from what that sets up.
    """
    lab.page.evaluate(WATCH)
    lab.page.focus(f"#{slider}-slider [role=slider]")
    laps, floors = [], []
    for press in range(PRESSES):
        if prepare:
            prepare(press)
            lab.settle()
        lab.page.keyboard.press("ArrowRight" if prepare else "ArrowLeft")
        # Asleep, so that looking for the picture does not delay it.
        time.sleep(0.35)
        lab.settle()
        laps.append(lab.page.evaluate(LAP))
        # In turns, since a shared machine's speed drifts.
        floors.append(lab.page.evaluate(FLOOR))
    return statistics.median(laps), statistics.median(floors[1:])


def _report(name: str, ours: float, floor: float, target: float) -> None:
    found = f"{ours:.0f} ms against {floor:.0f} ms = {ours / floor:.2f}×"
    report(f"key press to redraw, {name}", found, f"{target}×", ours <= target * floor)


def main() -> None:
    settings = iter(np.random.default_rng(0).uniform(0.1, 10, (200, 3)))

    def five_boundaries() -> None:
        variances = next(settings)
        for method in DEFAULT_METHODS:
            boundary(variances, 0.05, method)

    cold = seconds(five_boundaries, 200) * 1e3
    report("five boundaries, cold", f"{cold:.1f} ms", "10 ms", cold <= 10)

    with running() as server, chromium() as browser:
        lab = Dashboard(browser, server.url)
        for name, (query, slider, target) in CASES.items():
            lab.open(server.url + query)
            _report(name, *_presses(lab, slider), target)
        lab.open(f"{server.url}?rivals=17")

        def seventeen(press: int) -> None:
            # A variance of their own each time, so that no cutoff is in a cache.
            lab.page.evaluate("lab.set", {"rivals": "17", "rival_variance": f"{2 + press / 100}"})

        _report("an eighteenth rival", *_presses(lab, "rivals", seventeen), 6)
        times = []
        for rho in (0.5, 0, 0, 0.6):
            lab.open(f"{server.url}?rho={rho}&v2={2 + len(times) / 100}")
            times.append(_presses(lab, "v1")[0])
        ratio = (times[0] + times[3]) / (times[1] + times[2])
        report(
            "a variance, with correlation against without", f"{ratio:.2f}×", "1.2×", ratio <= 1.2
        )
