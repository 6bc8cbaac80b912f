"""The claims of the lessons on when to stop."""

from compute.topics.stopping import experiments, pair
from tests.components.teaching.claims.view import settings_of


def _rule(lesson, step):
    s = settings_of(lesson, step)
    return s.rule(s.stop_rule)


def lesson_stop(lesson):
    assert pair.last_round(_rule(lesson, "best")) is None
    yield "best", "never closes"
    yield "good", f"stops by round {pair.last_round(_rule(lesson, 'good'))}"
    yield "loss", f"here {_rule(lesson, 'loss').target}"
    rule, lead = _rule(lesson, "right"), settings_of(lesson, "right").stop_difference
    assert (rule, lead) == (
        _rule(lesson, "average"),
        settings_of(lesson, "average").stop_difference,
    )
    assert lead > rule.delta
    yield "right", f"at least {rule.target:.0%} sure"
    yield "right", f"lead by {lead}, just more than δ"
    yield "right", f"picked in {rule.target:.0%} of runs"
    small, here, large = pair.performance(rule, (rule.delta / 2, lead, 1.5)).pgs
    yield "average", f"Only in {here:.0%}"
    assert min(small, large) > rule.target
    yield "average", "Easier true means, to either side"


def _savings(lesson, step, quantity=None):
    s = settings_of(lesson, step)
    design = (s.stop_allocation, s.stop_k, s.stop_sigma, s.stop_runs, s.stop_seed)
    return experiments.savings(quantity or s.stop_bounded, *design)


def lesson_bounds(lesson):
    s = settings_of(lesson, "loose")
    rule = s.rule(s.stop_bounded)
    found = experiments.slack(rule, (1000,))
    yield "loose", f"exactly {rule.target}"
    yield "loose", f"1,000 systems Slepian’s bound reads {found['slepian'][0]:.3f}"
    yield "loose", f"Bonferroni’s {found['bonferroni'][0]:.3f}"

    four = experiments.slack(rule, (4,))
    assert all(0 < rule.target - four[bound][0] < 0.01 for bound in ("slepian", "bonferroni"))
    yield "rivals", "With three rivals, both fall just short"

    found = _savings(lesson, "saved")
    mean, margin = found.mean
    assert round(1 / mean) == 7
    yield "saved", f"{100 * mean:.0f} ± {margin:.0%}"
    assert (found.saved == 0).mean() > 0.25 and found.saved.max() > 0.5
    yield "saved", "many runs save nothing, and some save a lot"
    assert _savings(lesson, "saved", "eoc").mean[0] > mean + margin
    yield "saved", "the saving is larger"
    found = _savings(lesson, "allocation")
    assert sum(found.mean) < mean - margin and found.saved.min() >= 0
    yield "allocation", "waste less"
    yield "takeaway", "never stops later"
