"""The probability that each of k normal variables is the largest."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import ndtr, owens_t

from compute.numerics.known.correlated import dp, gap_error
from compute.numerics.known.geometry import determinant
from compute.support import progress
from compute.support.arrays import CHUNK, Floats, by_rows

ROOT_TWO_PI = math.sqrt(2 * math.pi)
# For each of three systems, its two rivals.
RIVALS = np.array([[1, 0, 0], [2, 2, 1]])


def best_probabilities(x: Floats, s: Floats, rho: float = 0.0) -> Floats:
    """Return P(system i is largest) for means `x` (rows, k) and standard deviations `s` (k,)."""
    if len(s) == 2:
        return ndtr((x - x[:, ::-1]) / gap_error(s[0], s[1], rho))
    if len(s) == 3:
        return Trio(s, rho).probabilities(x)
    if rho:
        integrate = partial(integrate_at_once, reach=5.6, step=0.8)
        return np.minimum(over_shared_noise(integrate, x, s, rho, reach=5.2, step=1.05), 1.0)
    return np.minimum(integrate_best(x, s), 1.0)


def narrowing(k: float) -> float:
    """Return how much finer a grid must be for the largest of k normal variables than for one."""
    return 0.7 + 0.5 * math.log(k)


def over_shared_noise(
    independent: Callable[[Floats, Floats], Floats],
    x: Floats,
    s: Floats,
    rho: float,
    reach: float,
    step: float,
) -> Floats:
    """Average the probabilities of `independent` systems over the noise Z₀ that they share.

    Z₀ moves a gap by at most √(ρ/(1 − ρ)) of its remaining error, whatever the variances, so the
    trapezoid rule needs a bounded number of nodes. With equal variances it needs one.
    """
    centred, found = x - x.max(axis=1, keepdims=True), np.zeros(x.shape)
    # Each row keeps its contenders: a system far behind one rival has no chance to speak of.
    behind = dp(centred, s, rho)
    order = np.argsort(behind, axis=1, kind="stable")
    hopeless = ndtr(-np.sort(behind, axis=1)[:, ::-1]).cumsum(axis=1) < ndtr(-reach)
    counts = len(s) - hopeless.sum(axis=1)
    for count in np.unique(counts).tolist():
        rows = np.flatnonzero(counts == count)
        where = rows[:, None], order[rows, :count]
        means, errors = centred[where], s[where[1]]
        low, high = errors.min(axis=1), errors.max(axis=1)
        own, pull = math.sqrt(1 - rho) * errors, math.sqrt(rho) * (errors - low[:, None])
        speed = math.sqrt(rho / (1 - rho)) * (high - low) / np.hypot(low, high)
        spacing = step / np.hypot(1, speed * narrowing(count))
        half = np.rint(reach / spacing).astype(np.intp) * (high > low)
        row = np.arange(len(rows)).repeat(2 * half + 1)
        shared = (np.arange(len(row)) - ((2 * half + 1).cumsum() - half - 1)[row]) * spacing[row]
        weights = np.exp(-0.5 * shared**2)
        weights /= np.bincount(row, weights)[row]
        total, size = np.zeros_like(means), max(1, CHUNK // (2 * count))
        for at in range(0, len(row), size):
            progress.pulse()
            part, some = slice(at, at + size), row[at : at + size]
            given = independent(means[some] + shared[part, None] * pull[some], own[some])
            starts = np.flatnonzero(np.diff(some, prepend=-1))
            total[some[starts]] += np.add.reduceat(weights[part, None] * given, starts)
        found[where] = total
    return found


class Trio:
    """Three systems, whose probabilities of being best are bivariate normal in closed form."""

    def __init__(self, s: Floats, rho: float = 0.0) -> None:
        self.spread = gap_error(s, s[RIVALS], rho)
        both = self.spread[0] * self.spread[1]
        self.correlation = ((1 - rho) * s**2 + rho * (s - s[RIVALS]).prod(axis=0)) / both
        # The determinant holds fourth powers, which could overflow. A power of 2 changes no digit.
        unit = 2.0 ** math.frexp(s.max())[1]
        # √(1 − correlation²), which must keep its digits when one variance dwarfs the others.
        self.residual = math.sqrt(determinant(s / unit, rho)) / (both / unit / unit)

    def _leads(self, x: Floats) -> tuple[Floats, Floats]:
        """Return each standardized lead, and the lead over the other rival given a tie."""
        lead = (x[:, None, :] - x[:, RIVALS]) / self.spread
        # Owen's formula divides by the lead; this takes its limit at a tie.
        lead[lead == 0] = 1e-100
        return lead, (lead[:, ::-1] - self.correlation * lead) / self.residual

    def _orthants(self, lead: Floats, given_tie: Floats) -> Floats:
        halves = 0.5 * ndtr(lead) - owens_t(lead, given_tie / lead)
        mixed_signs = (lead[:, 0] > 0) != (lead[:, 1] > 0)
        return np.minimum(np.maximum(halves[:, 0] + halves[:, 1] - 0.5 * mixed_signs, 0), 1)

    def probabilities(self, x: Floats) -> Floats:
        """Return the probabilities, shape (rows, 3)."""
        return self._orthants(*self._leads(x))

    def with_flows(self, x: Floats) -> tuple[Floats, Floats]:
        """Return them, and the rate at which each system takes some from each of its `RIVALS`."""
        lead, given_tie = self._leads(x)
        flows = np.exp(-0.5 * lead**2) / (ROOT_TWO_PI * self.spread) * ndtr(given_tie)
        return self._orthants(lead, given_tie), flows


def columns(s: Floats) -> Floats:
    """Return standard deviations, of shape (k,) or (rows, k), with one system to a row."""
    return s[:, None] if s.ndim == 1 else np.ascontiguousarray(s.T)


def graded_grid(x: Floats, s: Floats, reach: float, step: float) -> tuple[Floats, Floats, Floats]:
    """Return a trapezoid rule for the law of each row's maximum.

    Below `floor` = maxⱼ(xⱼ − reach·sⱼ) the maximum has no mass, and system j's distribution
    function is flat from 2·reach·sⱼ above it. Nodes that spread out as sinh therefore resolve
    every scale, in a number that grows with the logarithm of the ratio of the variances.

    Returns
    -------
    floor : ndarray, shape (k, rows)
        The floor, less each system's mean.
    heights, weights : ndarray, shape (nodes, rows)
        The nodes above the floor, and their weights.
    """
    centred, margin = (x - x.max(axis=1, keepdims=True)).T, reach * columns(s)
    # Measured from about the floor, or a tiny margin would be lost beside its mean.
    centred -= (centred - margin).max(axis=0)
    floor = (centred - margin).max(axis=0) - centred
    headroom = margin - floor
    scale = 1.6 * np.where(headroom > 0, margin, np.inf).min(axis=0)
    extent = np.arcsinh(headroom.max(axis=0) / scale)
    # The maximum of k variables is narrower than any one of them.
    spacing = step / (1 + math.sqrt(2 * math.log(x.shape[1]))) / (1.6 * reach)
    count = math.ceil(extent.max(initial=spacing) / spacing)
    stretch = (np.arange(count)[:, None] + 0.5) * (extent / count)
    return floor, scale * np.sinh(stretch), scale * np.cosh(stretch) * (extent / count)


def integrate_best(x: Floats, s: Floats, reach: float = 6.0, step: float = 0.7) -> Floats:
    """Integrate all k probabilities on one grid: form ΠΦ once, and divide each own term out."""
    return by_rows(partial(integrate_at_once, s=s, reach=reach, step=step), x, cost=12)


def integrate_at_once(x: Floats, s: Floats, reach: float = 6.0, step: float = 0.7) -> Floats:
    """Integrate the probabilities of a few rows, each of which may have its own `s`."""
    floor, heights, weights = graded_grid(x, s, reach, step)
    total, errors = np.zeros_like(floor), columns(s)
    # A system that is out of reach in every row has no chance, and hinders nobody.
    live = (floor < reach * errors).any(axis=1)
    start, scale = floor[live, None], errors[live, None]
    nodes = max(1, 4 * CHUNK // max(1, start.size))
    for at in range(0, len(heights), nodes):
        progress.pulse()
        z = (start + heights[at : at + nodes]) / scale
        below = ndtr(z)
        weight = below.prod(axis=0) * weights[at : at + nodes]
        total[live] += (np.exp(-0.5 * z * z) / below * weight).sum(axis=1)
    return total.T / (ROOT_TWO_PI * s)
