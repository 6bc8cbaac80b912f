"""Warnings for when an assumption behind an answer looks wrong."""

from compute.data.samples import Summary
from compute.diagnostics import inspection
from compute.numerics.estimated import plugging_in
from compute.rules.base import SelectionRule
from compute.rules.d1 import D1
from compute.rules.d2 import D2
from compute.rules.discrepancy import LargestGap
from compute.rules.esttb import ESTTB
from compute.rules.lean import Lean
from compute.rules.problem import Problem
from compute.support.arrays import Ints
from compute.support.phrases import confidence, named

FEW_REPLICATIONS = 5


class Correlated(str):
    """The warning that systems look correlated, which a page can answer with a button."""

    __slots__ = ()
    is_about_pairing = True


def quiet_best(rule: SelectionRule, n: Ints, alpha: float, cutoff_rule: str) -> float | None:
    """Return how often a rule keeps a very quiet best system with S² for σ², if that is known."""
    is_tight = rule.terms.plugs_in(cutoff_rule)
    if isinstance(rule, ESTTB | Lean) or (is_tight and isinstance(rule, LargestGap)):
        return plugging_in.quiet_best(n, alpha)
    if is_tight and isinstance(rule, D1 | D2):
        return plugging_in.quiet_best(n, alpha, rule.norm)
    return None


def _lowest(samples: Summary, rule: SelectionRule, alpha: float, cutoff_rule: str) -> str:
    """Say how far a rule can miss when S² stands in for the true variance, if that is known."""
    if (chance := quiet_best(rule, samples.n, alpha, cutoff_rule)) is None:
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


def plugged_in(samples: Summary, rule: SelectionRule, alpha: float) -> str:
    """Say how far a rule's tightest cutoffs can miss when S² stands in for the true variance."""
    return (
        f"Tightest cutoffs need known variances.{_lowest(samples, rule, alpha, 'tightest')} Use "
        "esttb or lean. Uniform cutoffs are valid too, but often screen out almost nothing."
    )


def independence(
    samples: Summary, method: str = "this", remedy: str = "run each on its own"
) -> tuple[str, ...]:
    """Return a warning if the systems look correlated."""
    if (correlation := inspection.correlation(samples)) is None:
        return ()
    said = (
        f"The systems look correlated across replications (mean correlation {correlation:.2f}), "
        f"but {method} assumes that they are independent. If they share random numbers, {remedy}."
    )
    return (Correlated(said),)


def warnings(
    problem: Problem, rule: SelectionRule, alpha: float, cutoff_rule: str
) -> tuple[str, ...]:
    """Return a sentence for each assumption of a rule that the data put in doubt."""
    samples, known, plugs_in = problem.samples, problem.known, rule.terms.plugs_in(cutoff_rule)
    is_normal = rule.terms.outputs == "normal"
    found = [plugged_in(samples, rule, alpha)] if plugs_in and not known else []
    # A summary's variances may well be the true ones.
    if known and is_normal and not problem.supplied and not samples.is_summary:
        found.append(
            "The variances taken as known are estimates from these replications."
            f"{_lowest(samples, rule, alpha, cutoff_rule)} Give the true variances, or do not take "
            "them as known."
        )
    if rule.terms.independent:
        remedy = "use its paired form" if rule.terms.is_pairable else "use paired"
        found += independence(samples, rule.name, remedy)
    found += rule.doubts(problem)
    few = samples.n < FEW_REPLICATIONS
    if few.any() and is_normal and not known:
        who = "every system" if few.all() else named(samples.names, few)
        if plugs_in or not rule.terms.has_guarantee:
            remedy = "Use esttb, whose guarantee holds at any sample size, or run more."
        else:
            same = rule.wording.for_short_samples
            remedy = f"Run more if you can; {same} stays valid so long as outputs are normal."
        found.append(
            f"There are very few replications (under {FEW_REPLICATIONS}) of {who}, so variances "
            f"are poorly estimated and the answer leans on normality. {remedy}"
        )
    return tuple(found)
