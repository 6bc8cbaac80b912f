"""Warnings for when an assumption behind an answer looks wrong."""

import numpy as np
from scipy.special import fdtr, fdtrc

from compute.data.samples import Samples
from compute.rules.base import SelectionRule
from compute.rules.problem import Problem
from compute.support.laws import FALSE_ALARM
from compute.support.phrases import confidence, named

FEW_REPLICATIONS = 5


def _lowest(samples: Samples, rule: SelectionRule, alpha: float, cutoff_rule: str) -> str:
    """Say how far a rule can miss when S² stands in for the true variance, if that is known."""
    if (chance := rule.quiet_best(samples.n, alpha, cutoff_rule)) is None:
        return ""
    low, high = samples.n.min(), samples.n.max()
    # Enough digits to tell it from what was asked.
    digits = next((n for n in range(chance > 0.9, 6) if 1 - alpha - chance > 10 ** -(n + 2)), 6)
    worst = f"{100 * chance:.{digits}f}%" if chance >= 0.01 else "under 1%"
    sizes = f"{low:,} to {high:,}" if low < high else f"{high:,}"
    return (
        f" With {len(samples.n):,} systems and {sizes} replications "
        f"each, the probability of keeping the best can fall to {worst}, where "
        f"{confidence(alpha)} was asked; it does when the best is much quieter than its rivals."
    )


def plugged_in(samples: Samples, rule: SelectionRule, alpha: float) -> str:
    """Say how far a rule's tightest cutoffs can miss when S² stands in for the true variance."""
    return (
        f"Tightest cutoffs need known variances.{_lowest(samples, rule, alpha, 'tightest')} Use "
        "esttb or lean. Uniform cutoffs are valid too, but often screen out almost nothing."
    )


def independence(
    samples: Samples, method: str = "this", remedy: str = "run each on its own"
) -> tuple[str, ...]:
    """Return a warning if the systems look correlated."""
    if samples.is_summary:
        return ()
    if not len(found := samples.fact("correlation", lambda: np.array(_correlation(samples)))):
        return ()
    (correlation,) = found
    return (
        f"The systems look correlated across replications (mean correlation {correlation:.2f}), "
        f"but {method} assumes that they are independent. If they share random numbers, {remedy}.",
    )


def warnings(
    problem: Problem, rule: SelectionRule, alpha: float, cutoff_rule: str
) -> tuple[str, ...]:
    """Return a sentence for each assumption of a rule that the data put in doubt."""
    samples, known, plugs_in = problem.samples, problem.known, rule.plugs_in(cutoff_rule)
    found = [plugged_in(samples, rule, alpha)] if plugs_in and not known else []
    # A summary's variances may well be the true ones.
    if known and rule.assumes_normality and not problem.supplied and not samples.is_summary:
        found.append(
            "The variances taken as known are estimates from these replications."
            f"{_lowest(samples, rule, alpha, cutoff_rule)} Give the true variances, or do not take "
            "them as known."
        )
    if rule.assumes_independence:
        remedy = "use its paired form" if rule.is_pairable else "use paired"
        found += independence(samples, rule.name, remedy)
    found += rule.doubts(problem)
    few = samples.n < FEW_REPLICATIONS
    if few.any() and rule.assumes_normality and not known:
        who = "every system" if few.all() else named(samples.names, few)
        if plugs_in or not rule.has_guarantee:
            remedy = "Use esttb, whose guarantee holds at any sample size, or run more."
        else:
            same = rule.for_short_samples
            remedy = f"Run more if you can; {same} stays valid so long as outputs are normal."
        found.append(
            f"There are very few replications (under {FEW_REPLICATIONS}) of {who}, so variances "
            f"are poorly estimated and the answer leans on normality. {remedy}"
        )
    return tuple(found)


def _correlation(samples: Samples) -> list[float]:
    """Return the mean correlation between systems, if it is clearly not zero.

    This is the test for a row effect in the standardized table, so it needs no k × k matrix.
    """
    if samples.matched is None:
        return []
    table, present = samples.matched, ~np.isnan(samples.matched)
    # Complete rows, among the systems that have at least a typical number of replications.
    full = present.sum(axis=0) >= np.median(present.sum(axis=0))
    rows = present[:, full].all(axis=1) if full.sum() > 1 else present.all(axis=1)
    if rows.sum() < 3:
        rows = np.isin(np.arange(len(table)), np.argsort(-present.sum(axis=1))[:FEW_REPLICATIONS])
    table = table[rows][:, present[rows].all(axis=0)]
    table = table[:, np.ptp(table, axis=0) > 0]
    n, k = table.shape
    if n < 3 or k < 2:
        return []
    table = table - table.mean(axis=0)
    table /= np.abs(table).max(axis=0)
    shared = float(((table / np.linalg.norm(table, axis=0)).mean(axis=1) ** 2).sum())
    correlation, ratio = (k * shared - 1) / (k - 1), (k - 1) * shared / max(1 - shared, 1e-300)
    tail = (fdtrc if correlation > 0 else fdtr)(n - 2, (n - 2) * (k - 1), ratio)
    return [correlation] if tail < FALSE_ALARM and abs(correlation) > 0.1 else []
