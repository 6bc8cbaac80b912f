"""pPGS and pEOC for rows of independent posteriors, on one grid per row.

Both are integrals against G(u) = ΠⱼFⱼ(u), the law of the largest mean. G is tabulated once, on
panels that are halved until a polynomial fits it. G is monotone and the nodes include each panel's
ends, so no step can hide. The panels are few whatever k is, which makes all the work linear in k.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import ndtr

from compute.support import laws
from compute.support.arrays import CHUNK, Floats, Ints, Mask
from compute.support.laws import Df

# Most panels fit at once at this degree; a lower one wastes more on those that do not.
DEGREE = 22
_POINTS = chebyshev.chebpts2(DEGREE + 1)
TO_SERIES = np.linalg.inv(chebyshev.chebvander(_POINTS, DEGREE)).T
# Clenshaw and Curtis's rule on [0, 1].
NODES = (_POINTS + 1) / 2
WEIGHTS = TO_SERIES[:, ::2] @ (1 / (1 - np.arange(0, DEGREE + 1, 2) ** 2.0))
ENDS = np.array([[0], [1]])
NEGLECTED = 1e-8
LEADERS = 64
PAIRS = CHUNK // DEGREE


@dataclass(frozen=True)
class Rows:
    """Posteriors xᵢ + sᵢ·Z, of shape (rows, k). The largest mean of each row is 0."""

    x: Floats
    s: Floats
    df: Df = None

    def df_at(self, *where: Any) -> Df:
        """Return some systems' degrees of freedom, as a column."""
        return None if self.df is None else self.df[where][..., None]

    def blocks(self) -> Iterator[tuple[slice, "Rows"]]:
        """Yield a few rows at a time, to bound the memory."""
        step = max(1, CHUNK // max(16, self.x.shape[1]))
        for at in range(0, len(self.x), step):
            part = slice(at, at + step)
            yield part, Rows(self.x[part], self.s[part], None if self.df is None else self.df[part])


@dataclass(frozen=True)
class Grid:
    """Panels [low, low + width], each of one row, with log G at their nodes."""

    row: Ints
    low: Floats
    width: Floats
    log_law: Floats
    ceiling: Floats
    """For each row, where its panels end and G is all but 1."""


def _runs(counts: Ints) -> tuple[Ints, Ints]:
    """Return, for runs of the given lengths, each element's run and its place in it."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (counts.cumsum() - counts)[owner]


def _pairs(tops: Floats, row: Ints, low: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Yield each panel with the systems whose top reaches it, in pieces that fit the cache."""
    step = max(1, 4 * CHUNK // tops.shape[1])
    for first in range(0, len(row), step):
        part = slice(first, first + step)
        panel, system = np.nonzero(tops[row[part]] >= low[part, None])
        for at in range(0, len(panel), PAIRS):
            yield first + panel[at : at + PAIRS], system[at : at + PAIRS]


def _log_law(
    rows: Rows, tops: Floats, row: Ints, low: Floats, width: Floats
) -> tuple[Floats, Mask]:
    """Return log G at the nodes, and the panels that dwarf some system's lower tail."""
    found, steep = np.zeros((len(row), DEGREE + 1)), np.zeros(len(row), bool)
    for panel, system in _pairs(tops, row, low):
        at = row[panel], system
        s = rows.s[at]
        z = NODES[:, None] * (width[panel] / s)
        z += (low[panel] - rows.x[at]) / s
        steep[panel[(z[0] < 0) & (z[-1] > z[0] + 4)]] = True
        starts = np.append(0, np.flatnonzero(panel[1:] != panel[:-1]) + 1)
        if rows.df is None:
            logs = np.log(np.multiply.reduceat(ndtr(z, out=z), starts, axis=1) + 1e-300)
        else:
            logs = np.add.reduceat(laws.log_cdf(z, rows.df[at]), starts, axis=1)
        found[panel[starts]] += logs.T
    return found, steep


def _raised(rows: Rows, floor: Floats, tail: float) -> Floats:
    """Return a higher floor, below which the highest means alone keep G under `tail`."""
    each = np.arange(len(floor))
    top = each[:, None], np.argpartition(rows.x, -LEADERS, axis=1)[:, -LEADERS:]
    x = rows.x[top]
    # Each mean above u at least halves G(u).
    tries = np.maximum(floor, x.min(axis=1))[:, None] * (1 - NODES[:-1])
    z = (tries[:, None] - x[..., None]) / rows.s[top][..., None]
    negligible = laws.cdf(z, rows.df_at(*top)).prod(axis=1) < tail
    return tries[each, negligible[:, 1:].sum(axis=1)]


def _tabulate(rows: Rows, tail: float, misfit: float, *, prune: bool = True) -> Grid:
    """Tabulate G to within `misfit`, from where it is `tail` to where it is 1 − `tail`."""
    x, k = rows.x, rows.x.shape[1]
    margin = rows.s * laws.reach(tail / k, rows.df)
    tops = x + margin
    floor, ceiling = (x - margin).max(axis=1), tops.max(axis=1)
    if k > LEADERS:
        floor = _raised(rows, floor, tail)
    if not prune:
        tops = np.full_like(x, np.inf)

    # The first panels widen geometrically on both sides of 0, to stride through heavy tails.
    unit = 2.5 * rows.s[np.arange(len(x)), x.argmax(axis=1)]
    # The lowest is the dearest, so it stretches to the floor sooner than leave a sliver.
    first = np.minimum(np.floor(np.arcsinh(floor / unit) + 0.5), -1)
    row, place = _runs((np.ceil(np.arcsinh(ceiling / unit)) - first).astype(np.intp))
    edges = unit[row] * np.sinh(first[row] + place + ENDS)
    edges[0, place == 0] = -np.inf
    low, high = np.minimum(np.maximum(edges, floor[row]), ceiling[row])
    width, done = high - low, []
    while len(row):
        log_law, steep = _log_law(rows, tops, row, low, width)
        # Dividing a small F out of G magnifies the misfit, so those panels are held to less.
        allowed = np.where(steep, min(misfit, 1e-9), misfit)
        rough = np.abs(np.exp(log_law) @ TO_SERIES[:, -2:]).sum(axis=1) > allowed
        rough &= width > 1e-13 * np.abs(low)
        done.append((row[~rough], low[~rough], width[~rough], log_law[~rough]))
        row, low, width = row[rough].repeat(2), low[rough].repeat(2), width[rough].repeat(2) / 2
        low[1::2] += width[1::2]
    row, low, width, log_law = map(np.concatenate, zip(*done, strict=True))
    return Grid(row, low, width, log_law, ceiling)


def _integrate(law: Floats, z: Floats, width: Floats, shift: Floats, df: Df) -> Floats:
    """Integrate f(z)·G/F(z + shift): the system's own factor is divided out of G."""
    own = laws.cdf(z + shift[:, None], df)
    return (np.minimum(law / (own + 1e-300), 1) * laws.pdf(z, df)) @ WEIGHTS * width


def _pgs(rows: Rows, delta: float, wanted: Mask, neglected: float) -> Floats:
    grid = _tabulate(rows, 5 * neglected, 20 * neglected)
    law, centres = np.exp(grid.log_law), rows.x + delta
    reach = np.broadcast_to(laws.reach(neglected, rows.df), centres.shape)
    tops = np.where(wanted, centres + reach * rows.s, -np.inf)
    total = np.zeros(centres.shape)
    above = ((centres - grid.ceiling[:, None]) / rows.s)[wanted]
    total[wanted] = laws.cdf(above, None if rows.df is None else rows.df[wanted])
    useful = np.flatnonzero(law[:, -1] > neglected / 100)
    series = law @ TO_SERIES
    for place, system in _pairs(tops, grid.row[useful], grid.low[useful]):
        panel = useful[place]
        row = grid.row[panel]
        s, df = rows.s[row, system], rows.df_at(row, system)
        start, width = (grid.low[panel] - centres[row, system]) / s, grid.width[panel] / s
        # A density is smooth over about one unit of arcsinh(z / bend).
        bend = np.full_like(s, 4) if df is None else np.minimum(4, np.sqrt(df[:, 0]))
        sharp = np.arcsinh((start + width) / bend) - np.arcsinh(start / bend) > 1.1
        wide = np.flatnonzero(~sharp)
        z = start[wide, None] + width[wide, None] * NODES
        at = row[wide], system[wide]
        found = _integrate(law[panel[wide]], z, width[wide], delta / s[wide], rows.df_at(*at))
        np.add.at(total, at, found)
        if not sharp.any():
            continue

        # A density too sharp for a panel gets its own pieces of it, and G's polynomial there.
        limit = reach[row, system]
        ends = np.arcsinh(np.clip([start, start + width], -limit, limit) / bend)
        counts = np.ceil(ends[1] - ends[0]).astype(np.intp) * sharp
        pair, place = _runs(counts)
        stride = (ends[1] - ends[0])[pair] / counts[pair]
        low, high = bend[pair] * np.sinh(ends[0, pair] + stride * (place + ENDS))
        z = low + (high - low) * NODES[:, None]
        inside = np.clip(2 * (z - start[pair]) / width[pair] - 1, -1, 1)
        fitted = np.maximum(chebyshev.chebval(inside, series[panel[pair]].T, tensor=False), 0)
        at = row[pair], system[pair]
        found = _integrate(fitted.T, z.T, high - low, delta / s[pair], rows.df_at(*at))
        np.add.at(total, at, found)
    return np.minimum(total, 1)


def pgs(
    rows: Rows, delta: float, wanted: Mask | None = None, neglected: float = NEGLECTED
) -> Floats:
    """Return the pPGS of the `wanted` systems (all, by default), and 0 for the others.

    At δ = 0 it is the probability of being best. The error is a small multiple of `neglected`.
    """
    found = np.empty(rows.x.shape)
    for part, block in rows.blocks():
        # A larger δ changes no digit, even under the heaviest tails, and would overflow.
        ample = float(np.ptp(block.x)) + 1e70 * float(block.s.max())
        mask = np.ones(block.x.shape, bool) if wanted is None else wanted[part]
        found[part] = _pgs(block, min(delta, ample), mask, neglected)
    return found


def _leader_eoc(rows: Rows) -> Floats:
    # pEOC has the units of the means, so wide posteriors need more digits.
    digits = max(1e-14, NEGLECTED / max(1, rows.s.max()))
    if rows.df is None:
        grid = _tabulate(rows, digits, 20 * digits)
    else:
        # A heavy tail that holds no probability to speak of can still hold much of the mean.
        grid = _tabulate(rows, 1e-16, 20 * digits, prune=False)
    # E max = ∫₀^∞ (1 − G) − ∫₋∞⁰ G, and no panel straddles 0.
    positive = (grid.low + grid.width / 2 > 0)[:, None]
    heights = np.where(positive, -np.expm1(grid.log_law), -np.exp(grid.log_law))
    inside = np.bincount(grid.row, heights @ WEIGHTS * grid.width, len(rows.x))
    # Past the ceiling two systems are never seen together, so their tails add, in closed form.
    beyond = rows.s * laws.excess((grid.ceiling[:, None] - rows.x) / rows.s, rows.df)
    return np.maximum(inside + beyond.sum(axis=1), 0)


def leader_eoc(rows: Rows) -> Floats:
    """Return the pEOC of each row's highest mean, which is E max Wⱼ. It needs df > 1."""
    found = np.empty(len(rows.x))
    for part, block in rows.blocks():
        found[part] = _leader_eoc(block)
    return found
