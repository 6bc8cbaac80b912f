"""What an experiment can keep of a built-in rule's work, to answer the next α at once.

Each goes by the rule's exact class, so that a new rule gets none that is wrong for it.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial

import numpy as np

from compute.numerics.known import bayes, cost_laws, costs, integrated_cutoffs
from compute.numerics.known.simulated_cutoffs import for_any_alpha, simulated_cutoffs
from compute.rules.adaptive import Adaptive
from compute.rules.base import MeansRule, Selector
from compute.rules.bayes import Bayes
from compute.rules.d1 import D1
from compute.rules.d2 import D2
from compute.rules.dinf import DInf
from compute.rules.dp import DP
from compute.rules.esttb import ESTTB
from compute.rules.gupta import Gupta
from compute.rules.own import OwnCost
from compute.rules.pnorm import PNorm
from compute.support.arrays import Floats, Mask
from compute.support.memory import Recall


@dataclass(frozen=True)
class RoughScores:
    """Scores that are quicker than the exact ones, and settle most verdicts at any α."""

    estimate: Callable[[Floats, Floats], Floats]
    close_calls: Callable[[Floats, Selector], Mask]
    """Returns the rows that the estimates do not settle."""


@dataclass(frozen=True)
class CutoffTable:
    """The law of the indices at equal means, from which the tightest cutoffs follow at any α."""

    name: Hashable
    work: Callable[[], Floats]
    cutoffs: Callable[[float, Recall], Floats]


def scores_name(rule: MeansRule) -> Hashable:
    """Return a name that rules with the same scores share."""
    return ("dp", rule.rho) if type(rule) in (DP, ESTTB, Gupta) else rule.identity


def _near_the_cutoff(estimates: Floats, selector: Selector) -> Mask:
    assert selector.cutoffs is not None
    is_past = estimates > selector.cutoffs
    return np.asarray((is_past & (estimates * (1 - costs.ROUGH) <= selector.cutoffs)).any(axis=1))


def rough_scores(rule: MeansRule, k: int, is_wanted: bool) -> RoughScores | None:
    """Return a quicker way to a rule's scores. If it `is_wanted`, a small saving is worth it."""
    if type(rule) is Bayes:
        if bayes.is_estimated(k, rule.rho) or (is_wanted and 3 < k <= bayes.MOST_ROUGH):
            estimate = partial(bayes.fine_probabilities, rho=rule.rho)
            return RoughScores(estimate, lambda found, at: bayes.close_calls(found, at.alpha))
    elif is_wanted and (type(rule) is OwnCost or (type(rule) is PNorm and not rule.twin)):
        return RoughScores(rule.rough_index, _near_the_cutoff)
    return None


def from_scores(scores: Floats, selector: Selector) -> tuple[Mask, Mask]:
    """Return each row's subset, and the rows on which only the selector itself can tell."""
    rule, none = selector.rule, np.zeros(len(scores), bool)
    if type(rule) is Bayes:
        return bayes.reselect(scores, selector.alpha, rule.rho)
    if type(rule) is Adaptive:
        return scores >= selector.alpha, none
    if type(rule) in (D1, D2, DInf, DP, ESTTB, Gupta, PNorm, OwnCost):
        assert selector.cutoffs is not None
        return scores <= selector.cutoffs, none
    return np.zeros(scores.shape, bool), ~none


def cutoff_table(rule: MeansRule, s: Floats) -> CutoffTable | None:
    """Return the table behind a rule's tightest cutoffs, where one is worth keeping."""
    name = rule, s.tobytes()
    if len(s) <= 3:
        return None
    if type(rule) is PNorm and (twin := rule.twin):
        if not (table := cutoff_table(twin, s)):
            return None
        return CutoffTable(table.name, table.work, lambda *at: twin.radius(table.cutoffs(*at)))
    if type(rule) is OwnCost:
        work: Callable[[], Floats] = partial(rule.at_equal_means, s)

        def cutoffs(alpha: float, recall: Recall) -> Floats:
            if cost_laws.draws_for(alpha, rule.name) > cost_laws.DRAWS:
                return rule.tightest(s, alpha)
            return rule.cutoffs_from(recall(name, work), s, alpha)

    elif type(rule) is D1 or type(rule) is D2 or type(rule) is PNorm:
        law = rule.rough_index, rule.degree or 1, rule.rho
        work = partial(for_any_alpha, s, *law)

        def cutoffs(alpha: float, recall: Recall) -> Floats:
            return simulated_cutoffs(s, [alpha], *law, recall, name)[0]

    elif type(rule) is DInf or type(rule) is DP or type(rule) is Gupta:
        if rule.rho or len(s) > integrated_cutoffs.MOST_SOLVED:
            return None
        work = partial(integrated_cutoffs.pairwise_table, s, rule.width)

        def cutoffs(alpha: float, recall: Recall) -> Floats:
            return integrated_cutoffs.pairwise_cutoffs(s, alpha, rule.width, recall(name, work))

    else:
        return None
    return CutoffTable(name, work, cutoffs)


def calibrated(
    rule: MeansRule, variances: Floats, alpha: float, cutoff_rule: str, recall: Recall
) -> Selector:
    """Do as `rule.calibrate` does, from the table that `recall` keeps."""
    s = np.sqrt(variances)
    if rule.terms.is_uniform(cutoff_rule) or not (table := cutoff_table(rule, s / s.max())):
        return rule.calibrate(variances, alpha, cutoff_rule)
    rule.check(variances, cutoff_rule)
    return Selector(rule, s, alpha, table.cutoffs(alpha, recall))
