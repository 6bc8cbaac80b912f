"""The two rules that compare systems pair by pair: screen-to-the-best and paired differences.

Here and in the neighbouring modules larger is better, `s` holds standard errors, and a known
variance has infinitely many degrees of freedom.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.special import ndtr, stdtrit

from compute.numerics.known.uniform_cutoffs import sidak
from compute.support import laws
from compute.support.arrays import CHUNK, Floats, Ints, Mask

# Of a rival's lead over a system, that system's variance and the rival's.
Score = Callable[[Floats, Floats, Floats], Floats]
# Means this close, relative to their size, differ only by rounding.
ROUNDING = 4 * np.finfo(float).eps
# The normal quantiles at which t quantiles are tabulated when sample sizes differ.
LEVELS = np.append([1e-9, 1e-3, 1e-2], np.geomspace(0.05, 20, 254))


def pareto_front(x: Floats, v: Floats) -> Ints:
    """Return the systems that no other matches in both a high mean and a low variance."""
    order = np.lexsort((-x, v))
    record = np.maximum.accumulate(x[order])
    return order[np.append(True, record[1:] > record[:-1])]


def _upper_hull(x: Floats, v: Floats) -> Ints:
    """Return the only rivals that can attain a largest gap: the rising upper hull of (v, x).

    A system survives the rivals under a rising concave curve, so it survives all if it does these.
    """
    front = pareto_front(x, v)
    while len(front) > 8:
        run, rise = np.diff(v[front]), np.diff(x[front])
        sunk = rise[:-1] * run[1:] <= rise[1:] * run[:-1]
        if not sunk.any():
            break
        front = front[np.concatenate([[True], ~sunk, [True]])]
    return front


def standardized(gap: Floats, variance: Floats) -> Floats:
    """Standardize gaps; a tie with no allowance counts as 0, and a deficit as infinite."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.fmax(gap / np.sqrt(variance), 0)


def _fronts(x: Floats, v: Floats, is_convex: bool) -> Iterator[tuple[Ints | slice, Ints]]:
    """Yield rows and a rival for each: the highest mean, the highest quieter one, and so on."""
    if is_convex and len(x) == 1:
        yield from ((slice(1), rival) for rival in _upper_hull(x[0], v[0])[:, None])
        return
    rows, left = np.arange(len(x)), x
    while len(rows):
        yield rows, (rival := left.argmax(axis=1))
        quieter = v[rows] < v[rows, rival, None]
        more = quieter.any(axis=1)
        rows, left = rows[more], np.where(quieter[more], left[more], -np.inf)


def largest_score(
    x: Floats, v: Floats, score: Score, only: Ints | int | None = None, *, is_convex: bool = False
) -> Floats:
    """Return each system's largest `score` against a rival, or 0, for rows of means and variances.

    A score must not fall as the gap grows or, where it is positive, rise with the rival's variance.
    One that `is_convex`, in that its sublevel sets are, meets fewer rivals. If `only` one system of
    each row is wanted, the result has one column.
    """
    if only is not None:
        at = np.arange(len(x)), only, None
        own = x[at] + ROUNDING * np.abs(x[at])
        return score(x - own, v[at], v).max(axis=1, keepdims=True, initial=0)
    own, found, each = x + ROUNDING * np.abs(x), np.zeros(x.shape), np.arange(len(x))
    for rows, rival in _fronts(x, v, is_convex):
        at = each[rows], rival, None
        found[rows] = np.maximum(found[rows], score(x[at] - own[rows], v[rows], v[at]))
    return found


def largest_ratio(x: Floats, s: Floats) -> Floats:
    """Return max over j of (xⱼ − xᵢ)/√(sᵢ² + sⱼ²), where any s may be zero."""

    def ratio(gap: Floats, own: Floats, rival: Floats) -> Floats:
        return standardized(gap, own + rival)

    return largest_score(x[None], s[None] ** 2, ratio, is_convex=True)[0]


def esttb_kept(
    x: Floats,
    s: Floats,
    df: Floats,
    alpha: float,
    delta: float = 0.0,
    only: Ints | int | None = None,
) -> Mask:
    """Screen to the best: keep each system that no rival beats by more than their allowance.

    `x` and `s` have shape (k,) or (rows, k). An indifference zone `delta` shortens each allowance.
    See `largest_score` for `only`.
    """

    def excess(gap: Floats, own: Floats, rival: Floats) -> Floats:
        allowance = np.sqrt(own + rival)
        return gap - (np.maximum(allowance - delta, 0) if delta else allowance)

    squares = np.atleast_2d(s * laws.reach(sidak(alpha, x.shape[-1] - 1), df)) ** 2
    kept = largest_score(np.atleast_2d(x), squares, excess, only, is_convex=not delta) <= 0
    return kept if x.ndim > 1 else kept[0]


def esttb_levels(x: Floats, s: Floats, df: Floats) -> Floats:
    """Return the α past which screen-to-the-best drops each system."""
    if (df == df[0]).all():
        tail = laws.cdf(-largest_ratio(x, s), df)
    else:
        tail = ndtr(-_mixed_quantiles(x, s, df))
    return -np.expm1((len(x) - 1) * np.log1p(-tail))


def _mixed_quantiles(x: Floats, s: Floats, df: Floats) -> Floats:
    """Return the normal quantile whose matching t quantiles only just keep each system."""
    distinct, group, sizes = np.unique(df, return_inverse=True, return_counts=True)
    squares = stdtrit(distinct, ndtr(-LEVELS)[:, None]) ** 2
    v, own = s**2, x + ROUNDING * np.abs(x)
    groups = np.split(np.argsort(group), sizes.cumsum()[:-1])
    rivals = np.concatenate([members[_upper_hull(x[members], v[members])] for members in groups])
    fronts = [rivals[_upper_hull(x[rivals], v[rivals] * row[group[rivals]])] for row in squares]
    longest = max(map(len, fronts))
    threats = np.array([np.resize(front, longest) for front in fronts]).T
    means, spreads = x[threats], v[threats] * squares[np.arange(len(LEVELS)), group[threats]]

    def log_ratio(level: Ints) -> Floats:
        allowance, ratio = v * squares[level, group], np.zeros(len(x))
        for mean, spread in zip(means, spreads, strict=True):
            np.maximum(ratio, standardized(mean[level] - own, spread[level] + allowance), out=ratio)
        return np.log(np.clip(ratio, 1e-300, 1e300))

    level, span = np.zeros(len(x), np.intp), len(LEVELS) - 1
    while span > 1:
        span //= 2
        level += span * (log_ratio(level + span) > 0)
    # Interpolate the level at which the ratio is 1, through the two ends of its cell and one more.
    third = np.where(level > 0, level - 1, 2)
    a, b, c = log_ratio(level), log_ratio(level + 1), log_ratio(third)
    at, to, beyond = np.log(LEVELS)[[level, level + 1, third]]
    with np.errstate(divide="ignore", invalid="ignore"):
        slope = (to - at) / (b - a)
        bend = ((beyond - to) / (c - b) - slope) / (c - a)
        inside = np.exp(np.clip(at - a * slope + a * b * bend, at, to))
    return np.where(a <= 0, 0.0, np.where(b > 0, np.inf, inside))


def paired_levels(values: Floats, df: Floats) -> Floats:
    """Return the α past which each column of `values` is dropped, by Bonferroni's inequality."""
    n, k = values.shape
    columns = np.ascontiguousarray(values.T)
    x = columns.mean(axis=1)
    own = x + ROUNDING * np.abs(columns).max(axis=1)
    # What every system shares cancels in a difference; removing it keeps the digits of the rest.
    own_noise = columns - x[:, None]
    noise = own_noise - own_noise.mean(axis=0)
    squares = np.einsum("ij,ij->i", noise, noise)
    index, rows = np.empty(k), max(1, 8 * CHUNK // k)
    for at in range(0, k, rows):
        block = slice(at, at + rows)
        gap, total = x - own[block, None], squares[block, None] + squares
        spread = total - 2 * noise[block] @ noise.T
        # Near-duplicates lose their digits in that subtraction, so they are differenced directly.
        close = np.argwhere((spread < 1e-6 * total) & (gap > 0))
        for pairs in np.array_split(close, 1 + len(close) * n // (8 * CHUNK)):
            i, j = pairs.T
            spread[i, j] = ((own_noise[at + i] - own_noise[j]) ** 2).sum(axis=1)
        index[block] = standardized(gap, np.abs(spread) / (n * (n - 1))).max(axis=1)
    return (k - 1) * laws.cdf(-index, df)
