"""The claims of the lesson on reusing search data."""

import numpy as np

from components.views.topics.search.step import follow
from compute.topics.search import search_experiment
from tests.components.teaching.claims.view import settings_of


def _run(lesson, step):
    settings = settings_of(lesson, step)
    return follow(settings, settings.search_step)


def lesson_reuse(lesson):
    before, after, fresh = (_run(lesson, step) for step in ("promise", "unlucky", "fresh"))
    assert before.kept[before.true_means.argmax()]
    assert before.kept.sum() == 1
    yield "gupta", "keeps only the dot, which is truly best"
    assert np.diff(np.sort(after.true_means))[-1] == settings_of(lesson, "promise").search_delta
    yield "promise", "always does lead by δ"
    best = after.true_means.argmax()
    assert (best, after.kept[best]) == (len(before.kept), False)
    yield "unlucky", "The next system is the best, but has bad luck, and is screened out"
    later = _run(lesson, "stays")
    assert (later.true_means.argmax(), later.kept[best]) == (best, False)
    assert np.ptp(later.true_means[best + 1 :]) == 0
    yield "stays", "the level row of dashes"
    yield "stays", f"System {best + 1} stays truly best"
    assert fresh.kept[best]
    yield "fresh", f"System {best + 1} is kept"

    s = settings_of(lesson, "often")
    runs = {"replications": s.search_reps, "seed": s.search_seed}
    pcs = search_experiment(s.search_procedure, s.search_k, **runs).pcs[0]
    yield "often", f"Among {s.search_k} systems it is only {pcs:.0%}"
    pcs = search_experiment(s.search_procedure, s.search_k, reuse="none", **runs).pcs[0]
    assert pcs >= 1 - s.search_alpha
    yield "fresh", "the guarantee holds again"

    s = settings_of(lesson, "realistic")
    runs = {"replications": s.search_realistic_reps, "seed": s.search_seed}
    found = search_experiment(s.search_procedure, s.search_realistic_k, "realistic", **runs)
    yield "realistic", f"PCS is only {found.pcs[0]:.0%}"
    assert found.in_zone[0] < found.replications / 4
    yield "realistic", "usually several systems share the highest step reached"
    yield "realistic", f"It is {found.pgs[0]:.0%}"
    assert found.pcs[0] < 1 - s.search_alpha < found.pgs[0]
    yield "overall", "do well overall"
