"""The steps that the procedures, the experiments and the pictures share. All work on batches."""

import numpy as np

from compute.support.arrays import Floats, Mask


def sample_sizes(variances: Floats, h: float, d: float, least: int) -> Floats:
    """Return the size of both stages together: equations (7) and (68)."""
    return np.maximum(least, np.ceil(variances * (h / d) ** 2))


def first_weights(variances: Floats, h: float, d: float, n0: int, total: Floats) -> Floats:
    """Return the first stage's weight, which makes the error d/h times Student's t: equation (9).

    No weight does that for a constant first stage, which gets the plain mean.
    """
    wanted = np.where(variances > 0, variances * (h / d) ** 2, total)
    return n0 / total * (1 + np.sqrt((total - n0) / n0 * (total / wanted - 1)))


def kept(means: Floats, m: int, d: float) -> Mask:
    """Keep what is among the top m and within d of the leader: equation (12).

    A tie for the last place goes to the earlier system, so that the cap always holds.
    """
    top = np.zeros(means.shape, dtype=bool)
    np.put_along_axis(top, np.argsort(-means, axis=-1, kind="stable")[..., :m], True, axis=-1)
    return top & (means >= means.max(axis=-1, keepdims=True) - d)
