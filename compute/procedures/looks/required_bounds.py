"""Bounds on a required output, which allow for a tail that a short sample understates."""

from dataclasses import replace

import numpy as np

from compute.data.samples import Summary
from compute.diagnostics import inspection
from compute.diagnostics.second_opinion import PLAIN_SKEW
from compute.numerics.estimated.bounds import Bounds
from compute.support.arrays import Floats

# Past this many standard errors, Cornish and Fisher's correction outgrows what it corrects.
MOST_REACH = 4.0


def _standard(samples: Summary) -> Floats:
    spread = np.where(samples.sd > 0, samples.sd, 1).repeat(samples.n)
    return (samples.values - samples.mean.repeat(samples.n)) / spread


def _for_skew(bounds: Bounds, samples: Summary) -> Bounds:
    """Widen the side of a long tail, if all the systems together show one."""
    if abs(shown := inspection.skew(samples)) < PLAIN_SKEW:
        return bounds
    n, is_noisy = samples.n, samples.sd > 0
    own = (
        np.add.reduceat(_standard(samples) ** 3, n.cumsum() - n)
        * n
        / np.maximum((n - 1) * (n - 2), 1)
    )
    # A sample that has missed the tail shows neither its skew nor its spread.
    skew = np.maximum(np.sign(shown) * own, np.abs(own[is_noisy].mean()))
    error = samples.sd / np.sqrt(n)
    reach = np.minimum(bounds.above / np.where(is_noisy, error, 1), MOST_REACH)
    wider = bounds.above + error * skew * (2 * reach**2 + 1) / (6 * np.sqrt(n))
    return replace(bounds, above=wider) if shown > 0 else replace(bounds, below=wider)


def _for_the_unseen(bounds: Bounds, samples: Summary, level: float) -> Bounds:
    """Allow that a system which has never varied may yet do what others have done."""
    is_still, is_noisy = samples.sd == 0, samples.sd > 0
    if not (is_still.any() and is_noisy.any()):
        return bounds
    # The most often that something can happen, and not show in n replications.
    share = -np.expm1(np.log(level) / samples.n)
    step = np.abs(samples.values - samples.mean.repeat(samples.n)).max()
    low, high = samples.values.min(), samples.values.max()
    below, above = (
        share * np.minimum(step, room) for room in (samples.mean - low, high - samples.mean)
    )
    return replace(
        bounds,
        below=np.where(is_still, np.maximum(below, 0), bounds.below),
        above=np.where(is_still, np.maximum(above, 0), bounds.above),
    )


def widened(bounds: Bounds, samples: Summary, level: float) -> Bounds:
    """Return Student's bounds, made wider where the samples show that they are too narrow.

    Normal samples seldom change them.
    """
    if samples.is_summary or bounds.is_exact:
        return bounds
    return _for_the_unseen(_for_skew(bounds, samples), samples, level)
