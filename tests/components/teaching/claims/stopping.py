"""The claims of the lesson on when to stop."""

from compute.topics.stopping import experiments, pair
from tests.components.teaching.claims.view import Plane as View


def lesson_stop(lesson):
    s = View(lesson).settings
    rule = s.rule(s.stop_rule)
    yield f"is {rule.target:.0%} sure"
    yield f"good in {rule.target:.0%} of runs"
    yield f"good in only {pair.performance(rule, (rule.delta + 1e-9,)).pgs[0]:.0%} of runs"
    yield f"stops by round {pair.last_round(rule)}"
    assert pair.last_round(s.rule("pcs")) is None
    yield "has no last round"
    bound = experiments.slack(rule, (1000,))["bonferroni"][0]
    yield f"reads {bound:.2f} when pPGS is already {rule.target}"
