"""The claims of the lesson on good selection."""

import numpy as np

from compute.numerics.known.geometry import means_at
from compute.topics.good import design, maps, selection_probabilities
from tests.components.teaching.claims.view import settings_of


def _plan(s, procedure=None):
    return design(procedure or s.good_procedure, s.good_delta, s.good_alpha, r=s.good_r)


def _worst_pgs(s):
    found = maps.maps(_plan(s), s.good_delta, s.reach)
    assert found.promised >= 1 - s.good_alpha
    return found.worst["pgs"]


def _bad_systems_chance(s, procedure=None):
    return maps.rising_rival(_plan(s, procedure), s.good_delta)[1][:, 2]


def lesson_good(lesson):
    s = settings_of(lesson, "zone")
    true = means_at([s.good_x, s.good_y])
    assert 0 < np.diff(np.sort(true))[-1] < s.good_delta
    pcs = selection_probabilities(true, s.good_procedure, s.good_delta, s.good_alpha)[0]
    yield "zone", f"System {true.argmax() + 1} is just ahead, and is picked in only {pcs:.0%}"
    worst = _worst_pgs(settings_of(lesson, "assured"))
    assert worst.chance >= 1 - s.good_alpha
    yield "assured", f"even there it is {worst.chance:.3f}"

    worst = _worst_pgs(settings_of(lesson, "fails"))
    assert abs(worst.at[0]) < 0.01 < s.good_delta <= worst.at[1]
    yield "fails", "Systems 1 and 2 are tied, and System 3 is bad"
    yield "fails", f"PGS is only {worst.chance:.3f}"

    s = settings_of(lesson, "rival")
    bad = _bad_systems_chance(s)
    assert bad[0] < s.good_alpha < bad.max()
    yield "rival", "*rises*, past α"
    bad = _bad_systems_chance(s, "counterexample2")
    assert bad[0] < s.good_alpha < bad.max()
    yield "rival", "has the same fault"
    bad = _bad_systems_chance(settings_of(lesson, "safe"))
    assert bad[0] < s.good_alpha and (np.diff(bad) < 0).all()
    yield "safe", "chance below α"
    yield "safe", "curve only falls"
