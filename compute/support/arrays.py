"""Array types, and the size of a piece of work that stays in the processor's cache."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]

CHUNK = 32_768


def by_rows(work: Callable[[Floats], NDArray[Any]], rows: Floats, cost: int = 1) -> NDArray[Any]:
    """Apply `work` to a few rows at a time, where each element needs `cost` temporaries."""
    step = max(1, CHUNK // (rows.shape[1] * cost))
    if len(rows) <= step:
        return work(rows)
    return np.concatenate([work(rows[at : at + step]) for at in range(0, len(rows), step)])
