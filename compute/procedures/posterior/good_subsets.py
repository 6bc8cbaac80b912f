"""A small subset that probably holds a good system."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, stdtrit

from compute.numerics.known.largest_mean import Rows
from compute.procedures.posterior import inputs
from compute.support import laws, validate
from compute.support.arrays import Floats

# The systems whose quantiles make the grid, and among which each step chooses.
MOST_TRIED = 60
# Nodes are shared out among them; fewer, where there are many systems to evaluate at each.
NODES, FEW_NODES = 2000, 500


@dataclass(frozen=True)
class GoodSubset:
    """Systems counted from 0, in the order added, and the chance that one of them is good."""

    systems: tuple[int, ...]
    probability: float


def _tables(rows: Rows, delta: float) -> tuple[Floats, Floats]:
    """Return the log of each system's distribution function, on a grid and δ above it."""
    x, s = rows.x[0, :, None], rows.s[0, :, None]
    df = np.full_like(x, np.inf) if rows.df is None else rows.df[0, :, None]
    top = np.argsort(-(x + s * laws.reach(0.01, df))[:, 0])[:MOST_TRIED]
    count = max(8, (NODES if len(x) <= 200 else FEW_NODES) // len(top) // 2)
    tails = ndtr(-np.linspace(0, 5.5, count))
    reach = s[top] * stdtrit(df[top], tails)
    nodes = np.unique([x[top] + side * reach - shift for side in (-1, 1) for shift in (0, delta)])
    with np.errstate(over="ignore"):
        here, above = (laws.cdf((at - x) / s, df) for at in (nodes, nodes + delta))
    return np.log(np.maximum(here, 1e-300)), np.log(np.maximum(above, 1e-300))


def good_subset(
    means: ArrayLike,
    variances: ArrayLike,
    delta: float,
    alpha: float = 0.05,
    df: ArrayLike | None = None,
) -> GoodSubset:
    """Return a small subset whose posterior probability of holding a good system is 1 − α or more.

    It is greedy: each step adds the system that raises that probability most. It need not be the
    smallest such subset, and finding that is an open problem. This is a posterior statement, not
    a frequentist guarantee.

    Parameters
    ----------
    means, variances, delta, df
        As for `posterior_pgs`, for one set of systems.
    alpha : float
        The chance allowed that no system in the subset is within `delta` of the best.

    Returns
    -------
    GoodSubset
        With ``systems``, and their ``probability``, which is integrated to about 0.001.

    References
    ----------
    Eckman, "Reconsidering Ranking-and-Selection Guarantees", 2019, section 3.7.

    Examples
    --------
    >>> found = good_subset([0, 2.4, 2.9], [1, 2, 3], delta=1)
    >>> found.systems, round(found.probability, 2)
    ((2, 1), 1.0)
    """
    rows, _ = inputs.posteriors(means, variances, df, batch=False)
    target = 1 - validate.alpha(alpha)
    here, above = _tables(rows, validate.positive("delta", delta, or_zero=True))
    inside, outside = np.zeros(here.shape[1]), above.sum(axis=0)

    def chances(systems: list[int]) -> Floats:
        """Return, with each system added, P(the subset's best + δ is at least the others' best)."""
        best, rest = np.exp(inside + here[systems]), np.exp(outside - above[systems])
        edge = np.ones((len(systems), 1))
        middle = np.hstack([rest[:, :1], (rest[:, 1:] + rest[:, :-1]) / 2, rest[:, -1:]])
        return (np.diff(best, prepend=0 * edge, append=edge) * middle).sum(axis=1)

    waiting = np.argsort(-chances([*range(len(here))]), kind="stable").tolist()
    chosen, chance = list[int](), 0.0
    while waiting and chance < target:
        found = chances(waiting[:MOST_TRIED])
        chosen.append(system := waiting.pop(int(found.argmax())))
        inside, outside, chance = inside + here[system], outside - above[system], found.max()
    return GoodSubset(tuple(chosen), min(1.0, float(chance)))
