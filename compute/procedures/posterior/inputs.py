"""Checks on the posteriors and targets that callers pass in."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from compute.numerics.known.largest_mean import Rows
from compute.support import validate
from compute.support.arrays import Floats, Mask

FEWEST_DF = 0.25
# Beyond this Student's t is normal to twelve digits.
MOST_DF = 1e12


def spread_over(name: str, values: Floats, shape: tuple[int, ...]) -> Floats:
    """Return one value for each system, from one for all or one each."""
    try:
        return np.broadcast_to(values, shape)
    except ValueError:
        raise ValueError(
            f"{name} must be one number, or one for each of the {shape[-1]} systems, "
            f"but has shape {values.shape}."
        ) from None


def named(flags: Mask, names: Sequence[Any] | None = None) -> str:
    """List the systems flagged in any row, for a message."""
    found = np.flatnonzero(flags.reshape(-1, flags.shape[-1]).any(axis=0)).tolist()
    shown = validate.abridged([str(i if names is None else names[i]) for i in found])
    counting = " (counting from 0)" if names is None else ""
    return f"system{'s' * (len(found) > 1)} {shown}{counting}"


def _degrees(df: ArrayLike, shape: tuple[int, ...]) -> Floats:
    try:
        capped = np.minimum(df, MOST_DF)
    except (TypeError, ValueError):
        raise ValueError(f"df must be one number, or one per system, but is {df!r}.") from None
    degrees = spread_over("df", validate.finite("df", capped), shape)
    if (few := degrees < FEWEST_DF).any():
        raise ValueError(
            f"df must be at least {FEWEST_DF}, but is less for {named(few)}. "
            f"With n replications it is n − 1, so take at least 2."
        )
    return degrees


def posteriors(
    means: ArrayLike,
    variances: ArrayLike,
    df: ArrayLike | None,
    names: Sequence[Any] | None = None,
    *,
    batch: bool = True,
) -> tuple[Rows, tuple[int, ...]]:
    """Return the posteriors as rows, each less its highest mean, and the shape they came in."""
    x, v = validate.finite("means", means), validate.finite("variances", variances)
    if x.ndim == 0 or x.shape[-1] < 2:
        raise ValueError(f"means must list at least 2 systems, but has shape {x.shape}.")
    k = x.shape[-1]
    try:
        shape = np.broadcast_shapes(x.shape, v.shape)
    except ValueError:
        shape = ()
    if not shape or v.shape[-1:] != (k,):
        raise ValueError(
            f"means and variances must have the same length, one entry per system, "
            f"but have shapes {x.shape} and {v.shape}."
        )
    if len(shape) > 1 and not batch:
        raise ValueError(f"Give one list of means and one of variances, not shape {shape}.")
    if names is not None and len(names) != k:
        raise ValueError(f"names must have one entry for each of {k} systems, not {len(names)}.")
    if (flat := v <= 0).any():
        raise ValueError(
            f"variances must be positive, but the variance is {'negative' if v.min() else 'zero'} "
            f"for {named(v < 0 if v.min() else flat, names)}. "
            f"A posterior needs replications that differ: take more."
        )
    x = np.broadcast_to(x - x.max(axis=-1, keepdims=True), shape).reshape(-1, k)
    s = np.broadcast_to(np.sqrt(v), shape).reshape(-1, k)
    return Rows(x, s, None if df is None else _degrees(df, shape).reshape(-1, k)), shape


def require_means(rows: Rows) -> None:
    """Refuse posteriors whose tails are too heavy to have a mean."""
    if rows.df is not None and (heavy := rows.df <= 1).any():
        raise ValueError(
            f"pEOC is infinite unless every system has more than 1 degree of freedom. "
            f"Take another replication of {named(heavy)}."
        )
