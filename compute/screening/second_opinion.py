"""A second opinion on any answer, from a rule that does not assume normal outputs."""

from dataclasses import dataclass

import numpy as np

from compute.rules import binary, resampled
from compute.rules.assumption_free import AssumptionFree
from compute.rules.base import SelectionRule
from compute.rules.problem import Problem
from compute.support.arrays import Mask
from compute.support.phrases import confidence, listing


@dataclass(frozen=True)
class Opinion:
    """The systems that a check would keep, though they were screened out."""

    doubted: tuple[str, ...] = ()
    """Best first."""
    method: str = ""
    """The name of the rule that checked."""
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def qualified(self, promise: str, alpha: float) -> str:
        """Return a statement of what an answer promises, with this doubt before it."""
        if not self.doubted:
            return promise
        more = f"{len(self.doubted):,} more system{'s' * (len(self.doubted) > 1)}"
        return (
            f"Do not count on {confidence(alpha)} here: a check that does not assume normal "
            f"outputs keeps {more}. {promise.replace('The best system is', 'The best would be', 1)}"
        )


def checker(problem: Problem, rule: SelectionRule) -> AssumptionFree | None:
    """Return the rule that checks another on these data, if it needs a check and can have one."""
    check: AssumptionFree = binary.RULE if problem.samples.is_binary else resampled.RULE
    if problem.samples.is_summary or rule.name == check.name:
        return None
    return check if rule.assumes_independence else check.on_pairs()


def second_opinion(problem: Problem, rule: SelectionRule, alpha: float, kept: Mask) -> Opinion:
    """Check the systems that a rule has screened out."""
    if kept.all() or not (check := checker(problem, rule)):
        return Opinion()
    if why := check.unfit_to_check(problem, alpha):
        return Opinion(notes=(f"Not checked for outputs that are far from normal: {why}.",))
    dropped = np.flatnonzero(~kept)
    saved = dropped[check.keeps(problem, alpha, dropped)]
    if not len(saved):
        return Opinion()
    doubted = tuple(problem.samples.names[at] for at in saved[np.argsort(-problem.x[saved])])
    use = f"the method {check.name}{'' if check.assumes_independence else ', paired'}"
    if problem.samples.is_binary:
        cause = "It is exact for outputs of 0 and 1, where a failure that never showed can mislead"
    else:
        cause = "It allows for skewed outputs, where a long bad tail flatters a short sample"
    warning = (
        f"The method {check.name} would also keep {listing(doubted)}. {cause}. Use {use}, or run "
        "more replications."
    )
    return Opinion(doubted, check.name, (warning,))
