"""A second opinion on any answer, from a rule that does not assume normal outputs."""

import math
from dataclasses import dataclass

import numpy as np

from compute.data.samples import Summary
from compute.diagnostics import inspection
from compute.rules import binary, resampled
from compute.rules.base import SelectionRule
from compute.rules.from_replications import FromReplications
from compute.rules.problem import Problem
from compute.support.arrays import Mask
from compute.support.phrases import confidence, listing

# In standard errors. Normal samples pass it in 0.5% of files.
PLAIN_SKEW = 2.6


@dataclass(frozen=True)
class Opinion:
    """The systems that a check would keep, though they were screened out."""

    doubted: tuple[str, ...] = ()
    """Their names, from the best mean down."""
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
            f"outputs keeps {more}. {promise}"
        )


def checker(samples: Summary, *, paired: bool) -> FromReplications:
    """Return the rule that checks others on these samples."""
    check: FromReplications = binary.RULE if samples.is_binary else resampled.RULE
    return check.on_pairs() if paired else check


def fewest_to_check(k: int, *, paired: bool) -> int:
    """Return the sample size from which resampling doubts at most about 5% of normal data.

    Below that, what it keeps says more about the samples' length than about their shape, so it
    checks only samples that look skewed. More systems reach further into the tails. The curves
    are fitted to `benchmarks/skew.py`.
    """
    if paired:
        return max(10, math.ceil(8 + 6 * math.log(k)))
    return max(10, math.ceil(10 + 5 * math.log(k / 11)))


def shows_a_bad_tail(problem: Problem) -> bool:
    """Tell whether the samples are plainly skewed when taken together, though each is short."""
    is_long_enough = problem.samples.n.min() >= resampled.FEWEST_TO_TRUST
    return bool(is_long_enough and problem.sign * inspection.skew(problem.samples) < -PLAIN_SKEW)


def _obstacle(problem: Problem, check: FromReplications, alpha: float) -> str:
    """Return why these data get no second opinion, as a clause, if they do not."""
    n = problem.samples.n
    if not problem.samples.is_binary:
        fewest = fewest_to_check(len(n), paired=not check.terms.independent)
        if n.min() < fewest and not shows_a_bad_tail(problem):
            return f"with {len(n):,} systems, samples of under {fewest} replications are too short"
        if alpha < resampled.LEAST_ALPHA:
            return f"an error rate under {resampled.LEAST_ALPHA:g} is too small"
    return "the file is too large" if check.is_slow(problem) else ""


def second_opinion(problem: Problem, rule: SelectionRule, alpha: float, kept: Mask) -> Opinion:
    """Check the systems that a rule has screened out."""
    samples = problem.samples
    check = checker(samples, paired=not rule.terms.independent)
    if kept.all() or samples.is_summary or rule.name == check.name:
        return Opinion()
    if why := _obstacle(problem, check, alpha):
        return Opinion(notes=(f"Not checked for outputs that are far from normal: {why}.",))
    dropped = np.flatnonzero(~kept)
    saved = dropped[inspection.keeps(samples, check, problem, alpha, dropped)]
    if not len(saved):
        return Opinion()
    doubted = tuple(samples.names[at] for at in saved[np.argsort(-problem.x[saved])])
    use = f"the method {check.name}{'' if check.terms.independent else ', paired'}"
    if samples.is_binary:
        cause = "It is exact for outputs of 0 and 1, where a failure that never showed can mislead"
    else:
        cause = "It allows for skewed outputs, where a long bad tail flatters a short sample"
    warning = (
        f"The method {check.name} would also keep {listing(doubted)}. {cause}. Use {use}, or run "
        "more replications."
    )
    return Opinion(doubted, check.name, (warning,))
