"""The claims of the lessons on restricted subsets."""

import numpy as np

from compute.topics.restricted import correlated_output, experiments, restricted_constants
from tests.components.teaching.claims.view import settings_of


def lesson_cap(lesson):
    s = settings_of(lesson, "limit")
    d = restricted_constants(3, 2, s.cap_p, s.cap_n0)[1] * s.cap_delta
    assert experiments.verdicts(-np.array([0, s.cap_x, s.cap_y]), 2, d)[0] == "capped"
    yield "limit", "close behind, yet third"

    s = settings_of(lesson, "subset")
    run = experiments.example(s.cap_m, s.cap_delta, s.cap_p, s.cap_n0, s.cap_example)
    more, noisy, quiet = run.plan.total - s.cap_n0, run.deviations.argmax(), run.deviations.argmin()
    yield "first", f"= {s.cap_n0} replications of each"
    yield "second", f"System {noisy + 1} looked noisiest, and gets {more[noisy]} more"
    yield "second", f"System {quiet + 1} looked quietest, and gets only {more[quiet]}"
    assert (run.means >= run.means.max() - run.plan.d).sum() == 5
    yield "subset", f"Five systems are in the band, but the cap is {s.cap_m}"

    s = settings_of(lesson, "cost")
    deltas = (s.cap_delta, s.cap_delta / 2, 2)
    found = experiments.tradeoff(deltas, s.cap_p, s.cap_n0, s.cap_runs, s.cap_seed)
    (tight, halved, lax), loose = found[s.cap_m], found[settings_of(lesson, "price").cap_m][0]
    assert abs(tight.pcs[0] - loose.pcs[0]) < 0.01
    assert 1.7 < tight.cost[0] / loose.cost[0] < 2
    yield "cost", "Nearly twice as many"
    yield "cost", f"{tight.cost[0]:,.0f} replications on average, against {loose.cost[0]:,.0f}"
    assert 3.9 < halved.cost[0] / tight.cost[0] <= 4
    yield "cost", "up to four times"
    yield "large", f"truly leads by {-np.diff(np.sort(experiments.MEANS)[::-1])[0]:g}"
    assert lax.pcs[0] < 0.7
    yield "large", "the best is often lost"


def lesson_memory(lesson):
    s = settings_of(lesson, "spells")
    outputs = correlated_output.series(s.cap_phi, 20_000, s.cap_example)
    yield "spells", f"Here it is {np.corrcoef(outputs[1:], outputs[:-1])[0, 1]:.1f}"
    assert abs(outputs.var() - 1) < 0.05
    yield "promise", "variance is the same at every φ"

    s = settings_of(lesson, "broken")
    phis = (s.cap_phi, settings_of(lesson, "takeaway").cap_phi)
    found = correlated_output.autocorrelation(
        phis, s.cap_m, s.cap_p, s.cap_length, s.cap_runs, s.cap_seed
    )
    exact, (spectral, too_short) = found["R_E"][0], found["R_S"]
    yield "broken", f"only {exact.pcs[0]:.0%} of runs, where {s.cap_p:.0%} was asked"
    yield "repair", f"the best in {spectral.pcs[0]:.0%} of runs"
    assert round(spectral.cost[0] / exact.cost[0]) == 10
    yield "repair", "ten times as many"
    yield "takeaway", f"falls to {too_short.pcs[0]:.0%}"
