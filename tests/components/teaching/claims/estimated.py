"""The claims of the lesson on estimated variances."""

import numpy as np
from scipy import stats

from components.views.topics.estimated.view import ALPHA, RATIOS, SIZES, VARIANCES
from compute.topics import estimated
from tests.components.teaching.claims.view import settings_of


def _limit(k, n):
    return stats.t.cdf(stats.norm.ppf((1 - ALPHA) ** (1 / (k - 1))), n - 1) ** (k - 1)


def _may_trail(s):
    found = estimated.allowances(VARIANCES[:1], VARIANCES[1:], 3, s.est_n, ALPHA)
    return {rule: gaps[0] for rule, gaps in found.items()}


def lesson_estimated(lesson):
    s = settings_of(lesson, "collapse")
    assert (s.est_k, s.est_n, round(10 * _limit(s.est_k, s.est_n))) == (20, 5, 6)
    yield "survive", "twenty systems, with five replications each"
    yield "survive", f"with probability {1 - ALPHA}"
    curves = estimated.best_kept(s.est_k, s.est_n, RATIOS, ALPHA, s.est_seed)
    assert curves["plugged"].values[0] + curves["plugged"].margins[0] < 1 - ALPHA
    yield "collapse", f"already falls short of {1 - ALPHA}"
    yield "collapse", f"sinks to {_limit(s.est_k, s.est_n):.3f}"
    assert settings_of(lesson, "hold") == s.model_copy(update={"est_draw": "all"})
    for rule in estimated.VALID:
        assert (curves[rule].values + curves[rule].margins >= 1 - ALPHA).all()
    yield "hold", f"stay at {1 - ALPHA} or above"

    s = settings_of(lesson, "fluke")
    yield "fluke", f"Among {s.est_k} systems the limit is {_limit(s.est_k, s.est_n):.3f}"
    assert _limit(s.est_k, s.est_n) < _limit(s.est_k, 30) < 1 - ALPHA
    yield "fluke", "help, but do not cure it"

    gap = _may_trail(settings_of(lesson, "wider"))
    yield (
        "wider",
        f"by {gap['esttb']:.2f}, where known variances would allow only {gap['known']:.2f}",
    )
    yield "lean", f"that allows {_may_trail(settings_of(lesson, 'lean'))['lean']:.2f}"

    found = estimated.mean_sizes(SIZES, ALPHA, settings_of(lesson, "price").est_seed)
    few, many = ({rule: found[rule].values[SIZES.index(n)] for rule in found} for n in (5, 30))
    sizes = "keep {known:.1f} on average, ESTTB {esttb:.1f}, and the lean rule {lean:.1f}"
    yield "price", sizes.format(**few)
    assert many["esttb"] - many["known"] < (few["esttb"] - few["known"]) / 5
    yield "price", "little of that gap is left"
    assert np.min([few[rule] for rule in estimated.UNIFORM]) > 18.5
    yield "price", "screen out almost nothing"
