"""The claims of the lesson on good selection."""

import numpy as np

from compute.selection.geometry import means_at
from compute.topics.good import design, maps, selection_probabilities
from tests.components.teaching.claims.view import Plane as View


def _mapped(lesson, link):
    s = View(lesson, link).settings
    plan = design(s.good_procedure, s.good_delta, s.good_alpha, r=s.good_r)
    found = maps.maps(plan, s.good_delta, s.reach)
    assert found.promised >= 1 - s.good_alpha
    helps = np.diff(maps.rising_rival(plan, s.good_delta)[1][:, 2]).max() > 0
    return plan, found.worst["pgs"].chance, helps


def lesson_good(lesson):
    s = View(lesson).settings
    target, true = 1 - s.good_alpha, means_at([s.good_x, s.good_y])
    plan, worst, helps = _mapped(lesson, "good_picture=pgs")
    assert 0 < abs(s.good_x) < s.good_delta and worst >= target and not helps
    yield f"promises the best {target:.0%} of the time"
    pcs = selection_probabilities(true, s.good_procedure, s.good_delta, s.good_alpha)[0]
    yield f"only {pcs:.0%} of the time here, but a good system at least {target:.0%}"
    first, second = (
        _mapped(lesson, f"good_picture=pgs&good_procedure=counterexample{n}") for n in (1, 2)
    )
    yield f"manage {first[1]:.0%} and {second[1]:.0%}"
    assert first[2] and second[2]
    yield "[Both break B]"
    bound = maps.concentration_size(3, s.good_delta, s.good_alpha)
    yield f"takes {bound} replications where Bechhofer takes {plan.n}"
