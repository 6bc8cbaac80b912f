"""Each method's verdicts on a set of samples, or the reason that it cannot take them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from compute.data.samples import Samples
from compute.screening import inversion, lean, mcb, pairwise_rules
from compute.screening.advice import named
from compute.screening.tightest_tails import PairwiseLaw
from compute.screening.uniform_tails import uniform_levels
from compute.selection import bayes, largest_mean, posterior
from compute.selection.methods import DISCREPANCIES
from compute.selection.subsets import Selector
from compute.support import validate
from compute.support.arrays import Floats, Mask

# Tails that are integrated numerically are not resolved beyond this.
LEAST_ALPHA = 1e-8
# Posterior probabilities are summed and compared with α, so they need more digits than it has.
NEGLECTED = 1e-13


@dataclass(frozen=True)
class Problem:
    """Samples turned so that larger is better, in a unit that keeps squares within range."""

    samples: Samples
    sign: float
    unit: float
    x: Floats
    s: Floats
    df: Floats
    known: bool
    supplied: bool
    """Whether the variances came from the caller rather than from the samples."""

    @classmethod
    def of(cls, samples: Samples, minimize: bool, known_variances: bool | ArrayLike) -> "Problem":
        """Check `known_variances`, and work out the standard errors."""
        k, supplied = len(samples.n), not isinstance(known_variances, bool | np.bool_)
        variance = _supplied(known_variances, k) if supplied else samples.variance
        known, sign = supplied or bool(known_variances), -1.0 if minimize else 1.0
        s = np.sqrt(variance / samples.n)
        # A power of two rescales without rounding.
        unit = 2.0 ** math.frexp(s.max())[1]
        df = np.where(known, np.inf, samples.n - 1.0)
        return cls(samples, sign, unit, sign * samples.mean / unit, s / unit, df, known, supplied)


def _supplied(values: ArrayLike, k: int) -> Floats:
    variance = validate.finite("Known variances", values)
    if variance.shape not in ((), (1,), (k,)):
        raise ValueError(
            f"Known variances must be one number, or one for each of the {k:,} systems, "
            f"but there are {variance.size:,}."
        )
    if (variance < 0).any():
        raise ValueError(f"Known variances cannot be negative, but one is {variance.min():g}.")
    return np.broadcast_to(variance, k)


@dataclass(frozen=True)
class Verdicts:
    """What a method keeps, the α past which it drops each system, and Hsu's intervals."""

    kept: Mask
    levels: Floats
    intervals: tuple[Floats, Floats] | None = None


def judge(problem: Problem, method: str, alpha: float, rule: str) -> Verdicts:
    """Apply one method, or raise ValueError with the reason that it does not apply."""
    x, s, df = problem.x, problem.s, problem.df
    if method == "lean" and not problem.known:
        return Verdicts(*lean.verdicts(x, s, df, alpha))
    # With known variances the two are one rule.
    if method in ("esttb", "lean"):
        if problem.known and s.all():
            kept = _selected(problem, "esttb", alpha, rule)
        else:
            kept = pairwise_rules.esttb_kept(x, s, df, alpha)
        return Verdicts(kept, pairwise_rules.esttb_levels(x, s, df))
    if method == "paired":
        levels = pairwise_rules.paired_levels(_pairs(problem), df)
        return Verdicts(levels >= alpha, levels)
    if alpha < LEAST_ALPHA:
        raise ValueError(
            f"{method} needs alpha of at least {LEAST_ALPHA:g}, but it is {alpha:g}. Use esttb."
        )
    if method == "mcb" and not problem.known:
        n = problem.samples.n
        s = np.sqrt(df @ (n * s**2) / df.sum() / n)
    elif not s.all():
        others = "esttb" if problem.known else "esttb or mcb"
        raise ValueError(
            f"{method} divides by each system's standard deviation, which is 0 for the constant "
            f"{named(problem.samples, s == 0)}. Use {others}."
        )
    if method == "mcb":
        kept, levels, low, high = mcb.comparisons(x, s, df.sum(), alpha)
        low, high = (low, high) if problem.sign > 0 else (0.0 - high, 0.0 - low)
        return Verdicts(kept, levels, (low * problem.unit, high * problem.unit))
    if method == "bayes":
        return _bayes(problem, alpha)
    return _discrepancy(problem, method, alpha, rule)


def _selected(problem: Problem, method: str, alpha: float, rule: str) -> Mask:
    """Return the verdicts of `compute.select`, which takes the standard errors as known."""
    return Selector.of(problem.s**2, alpha, method, rule)(problem.x[None])[0]


def _bayes(problem: Problem, alpha: float) -> Verdicts:
    x, s = problem.x[None], problem.s
    if problem.known:
        chances = posterior.best_probabilities(x, s)
    else:
        rows = largest_mean.Rows(x - x.max(), s[None], problem.df[None])
        chances = largest_mean.pgs(rows, 0.0, neglected=NEGLECTED)
    return Verdicts(bayes.subset(chances, alpha)[0], bayes.levels(chances[0]))


def _discrepancy(problem: Problem, method: str, alpha: float, rule: str) -> Verdicts:
    discrepancy = DISCREPANCIES[method]
    index = discrepancy.index(problem.x[None], problem.s)[0]
    if rule == "tightest" and not discrepancy.width:
        kept, levels = inversion.tightest(discrepancy, index, problem.s, alpha)
        return Verdicts(kept, np.where(index > 0, levels, 1.0))
    if rule == "tightest" and discrepancy.width:
        levels = PairwiseLaw.of(problem.s, discrepancy.width).levels(index)
    else:
        levels = uniform_levels(method, index, problem.df)
    levels = np.where(index > 0, levels, 1.0)
    kept = _selected(problem, method, alpha, rule) if problem.known else levels >= alpha
    return Verdicts(kept, levels)


def _pairs(problem: Problem) -> Floats:
    """Return the table of matched replications, which must be complete."""
    samples = problem.samples
    if samples.matched is None:
        reason = samples.unmatched or "paired needs replications that are matched across systems."
        raise ValueError(reason if "esttb" in reason else f"{reason} esttb needs no matching.")
    if problem.supplied:
        raise ValueError(
            "paired needs the variance of each difference, which the systems' own variances do "
            "not give. Leave the known variances out, or use esttb."
        )
    table = samples.matched[~np.isnan(samples.matched).all(axis=1)]
    short = np.isnan(table).sum(axis=0) > 0
    if short.any():
        raise ValueError(
            f"paired needs all {len(table):,} replications of every system, but some are missing "
            f"for {named(samples, short)}. Remove the incomplete replications, or use esttb, "
            f"which takes unequal sample sizes."
        )
    return problem.sign * table / problem.unit
