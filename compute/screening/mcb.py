"""Hsu's constrained multiple comparisons with the best."""

import numpy as np

from compute.screening.pairwise_rules import largest_ratio
from compute.screening.tightest_tails import PairwiseLaw
from compute.selection.discrepancies import quadrature_sum
from compute.selection.methods import DISCREPANCIES
from compute.support.arrays import Floats, Ints, Mask


def _leaders(x: Floats, s: Floats, among: Ints) -> Ints:
    """Return the top two of `among` at each standard error: no other is anyone's closest rival."""
    order = among[np.lexsort((-x[among], s[among]))]
    return order[np.append([True, True], s[order][2:] != s[order][:-2])[: len(order)]]


def comparisons(
    x: Floats, s: Floats, df: float, alpha: float
) -> tuple[Mask, Floats, Floats, Floats]:
    """Return the verdicts, the α past which each is dropped, and the ends of Hsu's intervals.

    `s` holds standard errors from one pooled variance on `df` degrees of freedom. With known
    variances this is the tightest dᴾ rule.
    """
    k, index = len(x), largest_ratio(x, s)
    if np.isinf(df):
        dp = DISCREPANCIES["dp"]
        index, dunnett = dp.index(x[None], s)[0], dp.cutoffs(s / s.max(), alpha, "tightest")
        levels = PairwiseLaw.of(s, quadrature_sum).levels(index)
    elif s.any():
        law = PairwiseLaw.of(s, quadrature_sum, df)
        dunnett, levels = law.cutoffs(alpha), law.levels(index)
    else:
        dunnett, levels = np.zeros(k), (index == 0).astype(float)
    kept = index <= dunnett
    low, high = np.zeros(k), np.full(k, np.inf)
    for rival in _leaders(x, s, np.arange(k)):
        bound = x - x[rival] + dunnett * quadrature_sum(s, s[rival])
        bound[rival] = np.inf
        np.minimum(high, bound, out=high)
    for rival in _leaders(x, s, np.flatnonzero(kept)):
        bound = x - x[rival] - dunnett[rival] * quadrature_sum(s, s[rival])
        bound[rival] = 0
        np.minimum(low, bound, out=low)
    return kept, levels, low, np.maximum(high, 0)
