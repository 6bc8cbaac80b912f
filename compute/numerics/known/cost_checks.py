"""Trials of a user's cost on seeded inputs. Passing them is evidence, and no proof."""

import numpy as np

from compute.numerics.known.costs import Cost
from compute.support.arrays import Floats, Mask

# Differences below this share of the costs compared are put down to rounding.
SLACK = 1e-6
# No verdict turns on moves longer than this, in standard errors.
FAR = 1000.0
# Cutoffs are set among moves shorter than this, whose costs must leave room to compute with.
NEAR, MOST_COST = 10.0, 1e90


class CostError(ValueError):
    """A user's cost lacks a property that the guarantee needs, or has failed."""


def _shown(moves: Floats) -> str:
    return f"[{', '.join(f'{size:.6g}' for size in moves)}]"


def _told(cost: Cost, moves: Floats) -> str:
    return f"cost({_shown(moves)}) = {float(evaluated(cost, moves.copy())):.6g}"


def evaluated(cost: Cost, moves: Floats) -> Floats:
    """Return the cost of each row of `moves`, which it may overwrite, or say what went wrong."""
    wanted = "A cost must be batched, mapping shape (..., k) to shape (...), as z.sum(axis=-1) does"

    def given() -> str:
        first = _shown(moves.reshape(-1, moves.shape[-1])[0, :20])
        return f"an input of shape {moves.shape}, which starts {first},"

    try:
        with np.errstate(all="ignore"):
            found = np.asarray(cost(moves))
    except Exception as error:
        raise CostError(f"{wanted}. On {given()} it raised {error!r}.") from error
    if found.dtype.kind not in "fiub":
        raise CostError(f"{wanted}. On {given()} it returned {found!r:.60}, not real numbers.")
    if found.shape != moves.shape[:-1]:
        raise CostError(f"{wanted}. On {given()} it returned shape {found.shape}.")
    if np.isnan(found).any():
        row = moves[np.isnan(found)].reshape(-1, moves.shape[-1])[0]
        raise CostError(f"A cost must be a number for all moves, but cost({_shown(row)}) is NaN.")
    return found.astype(np.float64, copy=False)


def takes(cost: Cost, k: int) -> bool:
    """Tell whether a cost is defined for k systems. One that weighs each of them may not be."""
    try:
        with np.errstate(all="ignore"):
            cost(np.ones(k))
    except Exception:
        return False
    return True


def _probes(k: int, rng: np.random.Generator) -> Floats:
    """Return moves of every size, in round numbers, many with zeros. The plainest come first."""
    count = max(24, min(600, 12_000 // k))
    scales = np.sort(rng.choice([0, 1, 2, 3, 4, 5], count))
    sizes = np.array([0.25, 0.05, 1, 0.002, 5, FAR / 10])[scales, None]
    return (
        sizes * rng.integers(1, 11, (count, k)) * (rng.random((count, k)) < rng.random((count, 1)))
    )


def _exceeds(first: Floats, second: Floats, unit: float) -> Mask:
    return first > second + SLACK * np.abs(second) + 1e-12 * unit


def _check_batches(cost: Cost, probes: Floats) -> None:
    rows = probes[:: len(probes) // 12][:12]
    alone = np.array([evaluated(cost, row.copy()) for row in rows])
    for batch in (rows, np.asfortranarray(rows), rows.reshape(2, 6, -1)):
        together = evaluated(cost, batch.copy(order="K")).ravel()
        if len(wrong := np.flatnonzero(~np.isclose(together, alone, rtol=1e-6, atol=0))):
            raise CostError(
                f"A cost must be batched, pricing each row by itself, but "
                f"{_told(cost, rows[wrong[0]])} alone and {together[wrong[0]]:.6g} in a batch."
            )


def check(cost: Cost, k: int) -> None:
    """Raise `CostError` unless a cost of k moves passes every trial."""
    rng = np.random.default_rng(0)
    probes, zero = _probes(k, rng), np.zeros(k)
    _check_batches(cost, probes)

    def of(moves: Floats) -> Floats:
        found = evaluated(cost, moves.copy())
        # Two such costs could not be added.
        return np.where(found < 1e300, found, np.inf)

    unit = min(abs(float(of(zero + 1))), 1e6)
    if abs(of(zero)) > 1e-12 * unit:
        raise CostError(f"A cost must be zero at zero, but {_told(cost, zero)}. Subtract that.")
    # Along a few axes and the diagonal, in small steps, and between unrelated moves.
    lengths = np.concatenate([np.arange(0, 12, 0.125), np.arange(12, FAR, 16)])[:, None, None]
    lines = lengths * np.vstack([np.eye(min(k, 4), k), zero + 1])
    nudged = probes + rng.choice([0.01, 0.5, 2], (len(probes), 1)) * (
        np.arange(k) == rng.integers(k, size=(len(probes), 1))
    )
    low = np.vstack([lines[:-1].reshape(-1, k), probes, 0 * probes])
    high = np.vstack([lines[1:].reshape(-1, k), nudged, probes])
    if (falls := _exceeds(of(low), of(high), unit)).any():
        first, second = (_told(cost, ends[falls.argmax()]) for ends in (low, high))
        raise CostError(f"A cost must be nondecreasing in every move, but {first} and {second}.")
    low = np.vstack([lines[:-2].reshape(-1, k), low, probes, probes])
    high = np.vstack([lines[2:].reshape(-1, k), high, probes[:, ::-1], np.roll(probes, 1, axis=0)])
    if (bulges := _exceeds(of((low + high) / 2), (of(low) + of(high)) / 2, unit)).any():
        start, end = low[bulges.argmax()], high[bulges.argmax()]
        raise CostError(
            f"A cost must be convex, but halfway between {_told(cost, start)} and "
            f"{_told(cost, end)} it is above their average: {_told(cost, (start + end) / 2)}."
        )
    if not of(zero + NEAR) < MOST_COST:
        raise CostError(
            f"A cost must be finite, and under {MOST_COST:g}, for moves of up to {NEAR:g} standard "
            f"errors, but {_told(cost, zero + NEAR)}. For a very high power, use p_norm."
        )
    for skipped in range(0, k, 100):
        alone = FAR * np.eye(min(100, k - skipped), k, skipped)
        if (free := of(alone) <= 0).any():
            raise CostError(
                f"A cost must charge for a long move of any system, or no system is ever screened "
                f"out, but {_told(cost, alone[free.argmax()])}."
            )


def is_symmetric(cost: Cost, k: int) -> bool:
    """Tell whether a cost treats all k systems alike."""
    rng = np.random.default_rng(0)
    probes = _probes(k, rng)
    shuffled, plain = (evaluated(cost, z) for z in (rng.permuted(probes, axis=1), probes))
    return bool(np.allclose(shuffled, plain, rtol=1e-9, atol=0))
