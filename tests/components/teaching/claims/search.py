"""The claims of the lesson on reusing search data."""

import numpy as np

from components.views.topics.search.step import follow
from compute.topics.search import search_experiment
from tests.components.teaching.claims.view import Plane as View


def lesson_reuse(lesson):
    settings = View(lesson, "search_picture=pcs").settings
    yield f"keep it {1 - settings.search_alpha:.0%} of the time"
    assert follow(settings, settings.search_step).kept[-1]
    for step in (7, 20):
        run = follow(View(lesson, f"search_step={step}").settings, step)
        best, leader = run.true_means.argmax(), run.search_means.argmax()
        assert np.sort(run.true_means)[-2] == run.true_means[best] - settings.search_delta
        assert not run.kept[best]
        assert run.search_means[best] < run.search_means[5]
        if step == 7:
            yield f"System {best + 1} is the best, but looks worse than System {leader + 1}"
        assert follow(View(lesson, "search_picture=step&search_data=fresh").settings, step).kept[
            best
        ]
    yield f"they keep System {best + 1} here"
    reused, fresh = (
        search_experiment(
            settings.search_procedure,
            settings.search_k,
            reuse=reuse,
            replications=settings.search_reps,
            seed=settings.search_seed,
        ).pcs[0]
        for reuse in ("first", "none")
    )
    yield f"With {settings.search_k:,} systems the best is kept in only {reused:.0%} of runs"
    yield f"the best in {fresh:.0%} of runs"
