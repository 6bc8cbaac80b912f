"""Marching squares, on a grid of which only the nodes in doubt are evaluated."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from compute.support.arrays import Floats, Ints, Mask

# The nodes to a side of the first grid, which is evaluated in full.
COARSEST = 33
# A cell's corners as (row, column), anticlockwise. Side n runs from corner n to the next.
CORNERS = np.array([[0, 0], [0, 1], [1, 1], [1, 0], [0, 0]])


def _doubled(values: Floats) -> Floats:
    """Put the mean of every two neighbours between them."""
    fine = np.empty((2 * len(values) - 1,) * 2, values.dtype)
    fine[::2, ::2] = values
    fine[::2, 1::2] = (values[:, :-1] + values[:, 1:]) / 2
    fine[1::2] = (fine[:-1:2] + fine[2::2]) / 2
    return fine


def _doubt(values: Floats) -> Floats:
    """Bound the error of interpolating near each node, even across a kink."""
    bends = np.zeros_like(values)
    bends[1:-1] = np.abs(np.diff(values, 2, axis=0))
    bends[:, 1:-1] += np.abs(np.diff(values, 2, axis=1))
    for turned in (bends, bends.T):
        pairs = np.maximum(turned[:-1], turned[1:])
        turned[:-1] = pairs
        np.maximum(turned[1:], pairs, out=turned[1:])
    return 0.6 * bends


def _sampled(margin: Callable[[Floats], Floats], axes: Floats, strips: Mask) -> Floats:
    """Return the margin at [y, x], interpolated from coarser grids where its sign is plain."""
    stride = (axes.shape[1] - 1) // (COARSEST - 1)
    values = margin(np.stack(np.meshgrid(*axes[:, ::stride]), axis=-1))
    is_guess = np.zeros(values.shape, bool)
    while stride := stride // 2:
        doubt, values, was_guess = _doubled(_doubt(values)), _doubled(values), is_guess
        is_guess = np.ones(values.shape, bool)
        is_guess[::2, ::2] = was_guess
        across, up = (
            np.convolve(line, np.ones(2 * stride + 1), "same")[::stride] > 0 for line in strips
        )
        at = np.flatnonzero(is_guess & ((np.abs(values) < doubt) | across | up[:, None]))
        if len(at):
            row, column = np.divmod(at, len(values))
            points = np.column_stack([axes[0, stride * column], axes[1, stride * row]])
            values.flat[at], is_guess.flat[at] = margin(points), False
    return values


def _through_strips(margin: Callable[[Floats], Floats], axes: Floats) -> tuple[Floats, Mask]:
    """Return axes with a line in each strip that crosses the top or right side, and those lines.

    A strip between two nodes shows as a margin that turns back just short of zero.
    """

    def on_side(axis: Ints, places: Floats) -> Floats:
        points = np.where(axis[:, None, None] == [0, 1], places[..., None], axes[:, -1])
        return margin(points.reshape(-1, 2)).reshape(places.shape)

    values = on_side(np.arange(2), axes)
    signs = np.where(values[:, 1:-1] >= 0, 1, -1)
    before, here, after = signs * values[:, :-2], signs * values[:, 1:-1], signs * values[:, 2:]
    axis, at = np.nonzero((here < before) & (here <= after) & (3 * here < before + after))
    # Coarser grids may show no sign of a strip that is narrower than their cells.
    strips, wide = np.zeros(axes.shape, bool), 2 * axes.shape[1] // COARSEST
    for line, side in zip(strips, values, strict=True):
        for start, end in pairwise(np.flatnonzero(np.diff(side >= 0)) + 1):
            line[start:end] = end - start < wide
    if not len(at):
        return axes, strips
    low, high, each = axes[axis, at], axes[axis, at + 2], np.arange(len(at))
    for _ in range(2):
        places = np.linspace(low, high, 17, axis=1)
        short = signs[axis, at, None] * on_side(axis, places[:, 1:-1])
        best = short.argmin(axis=1)
        low, high = places[each, best], places[each, best + 2]
    moved, is_strip = axes.copy(), short[each, best] < 0
    moved[axis[is_strip], at[is_strip] + 1] = places[each, best + 1][is_strip]
    return moved, strips | (moved != axes)


def _cycles(following: list[int]) -> Iterator[Ints]:
    """Yield each cycle of a permutation."""
    unseen = set(following)
    while unseen:
        cycle = [min(unseen)]
        while (step := following[cycle[-1]]) != cycle[0]:
            cycle.append(step)
        unseen.difference_update(cycle)
        yield np.array(cycle)


def rings(margin: Callable[[Floats], Floats], axes: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Yield each closed ring around the nodes whose margin is at least 0, with those on its left.

    Yields
    ------
    ends : ndarray, shape (n, 2, 2)
        The inner and the outer node of each edge that it crosses. At the grid's top right corner
        they are the same.
    guesses : ndarray, shape (n, 2)
        Where it crosses them, by interpolation.
    """
    strips = np.zeros(axes.shape, bool)
    if axes.shape[1] > COARSEST:
        axes, strips = _through_strips(margin, axes)
    # A border of outer nodes closes every ring.
    values = np.pad(_sampled(margin, axes, strips), 1, constant_values=-1)
    (x, y), size = np.pad(axes, [(0, 0), (1, 1)], mode="edge"), len(values)
    inside = values >= 0
    first = inside[:-1, :-1]
    mixed = (first != inside[1:, :-1]) | (first != inside[:-1, 1:]) | (first != inside[1:, 1:])
    cells = np.flatnonzero(mixed)
    nodes = (cells + cells // (size - 1))[:, None] + CORNERS @ [size, 1]
    is_in = inside.take(nodes)
    cell, side = np.nonzero(is_in[:, :-1] & ~is_in[:, 1:])
    # The ring leaves by the next side that ends inside. So inner nodes that only touch are joined.
    later = (side[:, None] + [1, 2, 3]) % 4
    out = later[np.arange(len(cell)), is_in[cell[:, None], later + 1].argmax(axis=1)]
    edges = np.column_stack([nodes[cell, side], nodes[cell, side + 1]])
    names = edges @ [size**2, 1]
    order = np.argsort(names)
    exits = nodes[cell, out + 1] * size**2 + nodes[cell, out]
    following = order[np.searchsorted(names, exits, sorter=order)]

    ends, (high, low) = np.stack([x[edges % size], y[edges // size]], axis=-1), values.take(edges).T
    guesses = ends[:, 0] + (high / (high - low))[:, None] * (ends[:, 1] - ends[:, 0])
    is_wanted = (ends[:, 0] != ends[:, 1]).any(axis=1) | (edges[:, 1] == size**2 - 2)
    for cycle in _cycles(following.tolist()):
        if len(wanted := cycle[is_wanted[cycle]]):
            closed = np.append(wanted, wanted[0])
            yield ends[closed], guesses[closed]
