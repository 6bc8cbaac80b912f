"""Checks on what callers pass in. Each error names the argument, its value and what is allowed."""

import math
from collections.abc import Collection, Sequence
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from compute.support.arrays import Floats, Mask
from compute.support.names import CUTOFF_RULES

MOST_CORRELATION = 0.95


def abridged(names: Sequence[str], most: int = 20) -> str:
    """Return the first few names, and a count of the rest."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def _refuse_any(name: str, values: Floats, bad: Mask, wanted: str) -> None:
    if bad.any():
        where = tuple(np.argwhere(bad)[0])
        place = f"{name}[{', '.join(map(str, where))}]" if where else "it"
        value = "NaN" if np.isnan(values[where]) else f"{values[where]:g}"
        raise ValueError(f"{name} must be {wanted}, but {place} is {value}.")


def finite(name: str, values: ArrayLike) -> Floats:
    """Return `values` as an array of finite floats."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be real numbers, in rows of one length ({error}).") from None
    _refuse_any(name, array, ~np.isfinite(array), "finite")
    return array


def variances(values: ArrayLike, k: int | None = None) -> Floats:
    """Return one positive variance per system, for exactly `k` systems if that is given."""
    array = finite("variances", values)
    if array.ndim != 1 or len(array) < 2:
        raise ValueError(
            f"variances must list one number for each of at least 2 systems, "
            f"but has shape {array.shape}."
        )
    if k is not None and len(array) != k:
        raise ValueError(f"This needs exactly k = {k} systems, but variances has {len(array)}.")
    _refuse_any("variances", array, array <= 0, "positive")
    return array


def means(values: ArrayLike, k: int, *, batch: bool = True) -> Floats:
    """Return means of shape (..., k), or (k,) where no batch is allowed."""
    array = finite("means", values)
    if array.shape[-1:] != (k,):
        raise ValueError(
            f"means and variances must have the same length, one entry per system, "
            f"but means has shape {array.shape} and variances has length {k}."
        )
    if array.ndim > 1 and not batch:
        raise ValueError(f"means must be one list of {k} numbers, but has shape {array.shape}.")
    return array


def leads(values: ArrayLike, k: int) -> Floats:
    """Return system 1's lead over each of k systems past the third."""
    if k < 3:
        raise ValueError(f"The plane needs at least k = 3 systems, but variances has {k}.")
    array = finite("leads", values)
    if array.shape != (k - 3,):
        found = f"has {len(array)}" if array.ndim == 1 else f"has shape {array.shape}"
        raise ValueError(
            f"leads must list one number, x₁ − xⱼ, for each system past the third. variances has "
            f"{k} systems, so give {k - 3}, but leads {found}."
        )
    return array


def alpha(value: object) -> float:
    """Return an error rate in (0, 0.5]."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, Real) or not 0 < float(value) <= 0.5:
        raise ValueError(
            f"alpha must be a number above 0 and at most 0.5 (0.05 for 95% confidence), "
            f"but is {value!r}."
        )
    return float(value)


def correlation(value: object) -> float:
    """Return the correlation between every two sample means."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, Real) or not 0 <= float(value) <= MOST_CORRELATION:
        raise ValueError(f"correlation must be from 0 to {MOST_CORRELATION}, but is {value!r}.")
    return float(value)


def whole(name: str, value: object, least: int) -> int:
    """Return a whole number that is at least `least`."""
    if isinstance(value, Real) and not isinstance(value, bool) and value % 1 == 0:
        number = int(value)  # type: ignore[call-overload]
        if number >= least:
            return number
    raise ValueError(f"{name} must be a whole number, at least {least}, but is {value!r}.")


def choice(name: str, value: object, allowed: Collection[str]) -> str:
    """Return `value` if it is one of the `allowed` names."""
    if not isinstance(value, str) or value not in allowed:
        raise ValueError(f"Unknown {name} {value!r}. Choose from: {', '.join(allowed)}.")
    return value


def cutoff_rule(value: object) -> str:
    """Return the name of a way to set cutoffs, which callers give as `rule`."""
    return choice("rule", value, CUTOFF_RULES)


def positive(name: str, value: object, *, or_zero: bool = False) -> float:
    """Return a finite number above 0."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, Real) and (0 < float(value) < math.inf or (or_zero and value == 0)):
        return float(value)
    least = "at least 0" if or_zero else "above 0"
    raise ValueError(f"{name} must be a finite number, {least}, but is {value!r}.")
