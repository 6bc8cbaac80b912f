"""Hsu's constrained multiple comparisons with the best."""

import numpy as np
from scipy.special import chdtrc, fdtrc

from compute.numerics.estimated.pairwise_rules import largest_ratio
from compute.numerics.estimated.tightest_tails import PairwiseLaw
from compute.numerics.known.discrepancies import largest_gap, quadrature_sum
from compute.support.arrays import Floats, Ints, Mask
from compute.support.laws import FALSE_ALARM


def _leaders(x: Floats, s: Floats, among: Ints) -> Ints:
    """Return the top two of `among` at each standard error: no other is anyone's closest rival."""
    order = among[np.lexsort((-x[among], s[among]))]
    return order[np.append([True, True], s[order][2:] != s[order][:-2])[: len(order)]]


def comparisons(
    x: Floats, s: Floats, df: float, alpha: float, known_cutoffs: Floats | None
) -> tuple[Mask, Floats, Floats, Floats]:
    """Return the verdicts, the α past which each is dropped, and the ends of Hsu's intervals.

    `s` holds standard errors from one pooled variance on `df` degrees of freedom. With known
    variances this is the tightest dᴾ rule, whose `known_cutoffs` are then given.
    """
    k, index = len(x), largest_ratio(x, s)
    if known_cutoffs is not None:
        index, dunnett = largest_gap(x[None], s, quadrature_sum)[0], known_cutoffs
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


def variances_differ(variance: Floats, df: Floats) -> bool:
    """Apply Bartlett's test, and look for one system far noisier than the rest."""
    k, total = len(df), df.sum()
    if not variance.any():
        return False
    # Coarse data can make a short sample constant by chance, so a zero counts as merely small.
    relative = np.maximum(variance / (df @ variance / total), 1e-4)
    bartlett = -(df @ np.log(relative)) / (1 + ((1 / df).sum() - 1 / total) / (3 * (k - 1)))
    if chdtrc(k - 1, max(bartlett, 0)) < FALSE_ALARM and bartlett - (k - 1) > 0.1 * total:
        return True
    ratio = relative * (total - df) / np.maximum(total - df * relative, 1e-12)
    far = ratio > 10
    return bool((k * fdtrc(df[far], total - df[far], ratio[far]) < FALSE_ALARM).any())
