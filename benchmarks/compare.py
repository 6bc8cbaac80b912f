"""The Compare tab's six problems, against the one problem of Inclusion."""

import itertools
import statistics
from functools import partial
from unittest.mock import patch

from benchmarks.timing import in_turns, report
from components.hosting.jobs import jobs
from components.page.requests import answer
from compute import run_experiment
from compute.experiment.instances import generated
from tests.harness import Dashboard, chromium, running

FIVE = "d1,d2,dinf,dp,bayes"
# Until the whole answer is on the page, and when each part of it arrived.
LAP = """async (changes) => {
  const [start, parts] = [performance.now(), new Map()];
  lab.set(changes);
  while (document.body.dataset.busy !== "false" || !lab.painted()) {
    const count = document.querySelectorAll("#problems .size").length;
    if (!parts.has(count)) parts.set(count, performance.now() - start);
    await new Promise((done) => setTimeout(done, 2));
  }
  return [performance.now() - start, parts.size];
}"""
CARDS = """async () => {
  const lap = async (act, isDone) => {
    const start = performance.now();
    act();
    do await new Promise(requestAnimationFrame); while (!isDone());
    await new Promise(requestAnimationFrame);
    return performance.now() - start;
  };
  const floor = await lap(() => {}, () => true);
  const hasSix = () => document.querySelectorAll("#problems article").length === 6;
  return [await lap(() => lab.element("tab-compare").click(), hasSix), floor];
}"""
# Neither a seed nor an α is asked for twice, so no cache answers.
SEEDS = map(str, itertools.count(1))
ALPHAS = (f"{0.02 + step / 1000:g}" for step in itertools.count())


def _ratio(what: str, ours: float, baseline: float) -> None:
    found = f"{ours * 1e3:.0f} ms against {baseline * 1e3:.0f} ms = {ours / baseline:.1f}×"
    report(what, found, "6×", ours <= 6 * baseline)


def _draw(tab: str, **values: str) -> None:
    assert "figure" in answer({"kind": "draw", "tab": tab, "values": values})


def _on_the_server() -> None:
    cold = partial(run_experiment, *generated(), 0.05)
    with patch.object(jobs, "uncached", lambda work, *arguments: work(*arguments)):
        times = in_turns([lambda: _draw("compare", seed=next(SEEDS)), cold], 7)
        _ratio("the server's work on six cold problems, against run_experiment on one", *times)
        moves = [lambda tab=tab: _draw(tab, alpha=next(ALPHAS)) for tab in ("compare", "inclusion")]
        _ratio("the server's work on a new α, against Inclusion's", *in_turns(moves, 15))


def _on_the_page() -> None:
    with running() as server, chromium() as browser:
        cards, floor = Dashboard(browser, server.url).page.evaluate(CARDS)
        found = f"{cards:.0f} ms against {floor:.0f} ms"
        report("six empty cards on a cold server, against two frames of nothing", found)
        tabs = [Dashboard(browser, f"{server.url}?tab={tab}") for tab in ("compare", "inclusion")]
        for what, field, texts in (("cold", "seed", SEEDS), ("a new α", "alpha", ALPHAS)):
            laps = [
                [lab.page.evaluate(LAP, {field: next(texts)}) for lab in tabs] for _ in range(9)
            ]
            ours, baseline = (statistics.median(lap[at][0] for lap in laps) / 1e3 for at in (0, 1))
            _ratio(f"in the browser, {what}, against Inclusion", ours, baseline)
        steps = tabs[0].page.evaluate(LAP, {"seed": next(SEEDS)})[1]
        report("states of the page on the way to six cold problems", str(steps))
        changes = ({"methods": f"{FIVE},pnorm", "p": str(p)} for p in (1.5, 2.5, 3, 4, 6))
        moved = statistics.median(tabs[0].page.evaluate(LAP, change)[0] for change in changes)
        report("a new p, until the sixth problem has it", f"{moved / 1e3:.1f} s")


def main() -> None:
    _on_the_server()
    _on_the_page()
