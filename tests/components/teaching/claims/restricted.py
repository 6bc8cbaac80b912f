"""The claims of the lesson on restricted subsets."""

import numpy as np

from compute.topics.restricted import experiments, restricted_constants
from tests.components.teaching.claims.view import Plane as View


def _cost(lesson, m):
    s = View(lesson, f"cap_picture=tradeoff&cap_m={m}").settings
    found = experiments.tradeoff((s.cap_delta,), s.cap_p, s.cap_n0, s.cap_runs, s.cap_seed)
    return f"{round(found[s.cap_m][0].cost[0], -2):,.0f}"


def _correlated(lesson, phi):
    s = View(lesson, f"cap_picture=correlated&cap_m=3&cap_phi={phi}").settings
    design = (s.cap_m, s.cap_p, s.cap_length, s.cap_runs, s.cap_seed)
    found = experiments.autocorrelation((s.cap_phi,), *design)
    return found["R_E"][0], found["R_S"][0]


def lesson_cap(lesson):
    s = View(lesson).settings
    d = restricted_constants(3, 2, s.cap_p, s.cap_n0)[1] * s.cap_delta
    assert experiments.verdicts(-np.array([0, s.cap_x, s.cap_y]), 2, d)[0] == "capped"
    yield "No: it is third."
    yield f"about {_cost(lesson, 2)} replications against {_cost(lesson, 5)}"
    exact, spectral = _correlated(lesson, 0.7)
    yield f"φ = 0.7, R<sub>E</sub> keeps the best in about {exact.pcs[0]:.0%} of runs"
    yield f"where {s.cap_p:.0%} was asked"
    yield f"reaches {spectral.pcs[0]:.0%}, with {spectral.cost[0] / exact.cost[0]:.0f} times"
    yield f"[φ = 0.95] it falls to {_correlated(lesson, 0.95)[1].pcs[0]:.0%}"
