"""The claims of the lesson on skewed outputs."""

from components.views.topics.skew.settings import SIZES
from components.views.topics.skew.view import ALPHA, SKEWS
from compute.topics import skew
from tests.components.teaching.claims.view import settings_of


def lesson_skew(lesson):
    s = settings_of(lesson, "tail")
    yield (
        "tail",
        f"In {skew.short_samples(s.skew_n, s.skewness, s.skew_seed).too_good:.0%} of samples",
    )
    yield "survive", f"probability {1 - ALPHA}"
    worst = skew.best_kept([(s.skew_n, SKEWS[-1])], ALPHA, s.skew_seed)
    assert worst["esttb"].values[0] < 0.5
    assert worst["resampled"].values[0] > 0.93
    yield "collapse", f"falls to {worst['esttb'].values[0]:.2f}"
    sized = skew.best_kept([(SIZES[0], s.skewness), (SIZES[-1], s.skewness)], ALPHA, s.skew_seed)
    yield "more", f"with {SIZES[-1]} it reaches only {sized['esttb'].values[1]:.2f}"
    assert (sized["esttb"].values < sized["batched"].values).all()
    assert sized["batched"].values[0] < 0.85
