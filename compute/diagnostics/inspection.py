"""All that screening asks of the replications themselves, beyond their summary.

Each goes by the type of its samples, so a caller may answer from a record of its own.
"""

from functools import singledispatch

import numpy as np
from scipy.special import fdtr, fdtrc

from compute.data.samples import Summary, moments
from compute.numerics.estimated import serial as autocorrelation
from compute.numerics.estimated.resampling import skew_score
from compute.rules.base import SelectionRule
from compute.rules.from_replications import FromReplications
from compute.rules.problem import Problem, Verdicts
from compute.support.arrays import Floats, Ints, Mask
from compute.support.laws import FALSE_ALARM

SERIAL_SYSTEMS, SERIAL_ROWS = 12, 5000


@singledispatch
def verdicts(
    samples: Summary, rule: SelectionRule, problem: Problem, alpha: float, cutoff_rule: str
) -> Verdicts:
    """Return a rule's verdicts on every system."""
    return rule.screen(problem, alpha, cutoff_rule)


@singledispatch
def keeps(
    samples: Summary, rule: FromReplications, problem: Problem, alpha: float, systems: Ints
) -> Mask:
    """Return a rule's verdicts on some systems."""
    return rule.keeps(problem, alpha, systems)


@singledispatch
def skew(samples: Summary) -> float:
    """Return the sum of the samples' skewnesses, in standard errors under normality."""
    return float(skew_score(samples.values, samples.mean, samples.n)[0])


@singledispatch
def first_stage_sd(samples: Summary, n0: int) -> Floats:
    """Return the standard deviation of each system's first `n0` replications."""
    firsts = [values[:n0] for values in samples.by_name().values()]
    return moments(np.concatenate(firsts), np.array(list(map(len, firsts))))[2]


@singledispatch
def correlation(samples: Summary) -> float | None:
    """Return the mean correlation between systems, if it is clearly not zero.

    This is the test for a row effect in the standardized table, so it needs no k × k matrix.
    """
    if samples.matched is None:
        return None
    table, present = samples.matched, ~np.isnan(samples.matched)
    # Complete rows, among the systems that have at least a typical number of replications.
    full = present.sum(axis=0) >= np.median(present.sum(axis=0))
    rows = present[:, full].all(axis=1) if full.sum() > 1 else present.all(axis=1)
    if rows.sum() < 3:
        rows = np.isin(np.arange(len(table)), np.argsort(-present.sum(axis=1))[:5])
    table = table[rows][:, present[rows].all(axis=0)]
    table = table[:, np.ptp(table, axis=0) > 0]
    n, k = table.shape
    if n < 3 or k < 2:
        return None
    table = table - table.mean(axis=0)
    table /= np.abs(table).max(axis=0)
    shared = float(((table / np.linalg.norm(table, axis=0)).mean(axis=1) ** 2).sum())
    mean, ratio = (k * shared - 1) / (k - 1), (k - 1) * shared / max(1 - shared, 1e-300)
    tail = (fdtrc if mean > 0 else fdtr)(n - 2, (n - 2) * (k - 1), ratio)
    return mean if tail < FALSE_ALARM and abs(mean) > 0.1 else None


@singledispatch
def serial(samples: Summary, paired: bool) -> list[float] | None:
    """Return the first autocorrelations of the systems or their differences, if plainly positive.

    If any system is sorted, the rows are not in the order of time, and nothing can be told.
    """
    if autocorrelation.any_sorted(samples.values, samples.n):
        return None
    # The best and the worst are among those looked at, whichever way is better.
    ranks = np.linspace(0, len(samples.n) - 1, min(len(samples.n), SERIAL_SYSTEMS)).round()
    chosen = np.argsort(samples.mean, kind="stable")[ranks.astype(int)]
    if samples.matched is None:
        starts = (samples.n.cumsum() - samples.n)[chosen]
        sizes = np.minimum(samples.n[chosen], SERIAL_ROWS)
        series = [samples.values[start : start + n] for start, n in zip(starts, sizes, strict=True)]
    else:
        table = samples.matched[:, chosen]
        series = [own[~np.isnan(own)][:SERIAL_ROWS] for own in table.T]
        if paired:
            table = table[~np.isnan(table).any(axis=1)][:SERIAL_ROWS]
            series = list((table - table.mean(axis=1, keepdims=True)).T)
    found = autocorrelation.correlations(series)
    return None if found is None else found.tolist()
