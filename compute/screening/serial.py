"""The doubt that consecutive rows are not independent, and the batch size that answers it."""

import math
from dataclasses import replace

import numpy as np

from compute.data.model.errors import Doubt
from compute.data.reading import Reading
from compute.diagnostics import inspection
from compute.numerics.estimated import serial

# The share by which batch means may understate the variance: at most, and where rows are plenty.
TOLERABLE, SLIGHT = 0.12, 0.04
FEW_BATCHES, ENOUGH_BATCHES = 5, 15


def _round(size: float) -> int:
    """Return the next round number."""
    unit = 10 ** math.floor(math.log10(size := max(size, 2)))
    steps = (2, 3, 4, 5, 10) if unit == 1 else (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
    return next(int(step * unit) for step in steps if step * unit >= size)


def doubted(reading: Reading, *, paired: bool) -> Reading:
    """Return a reading with a doubt added, if its rows are serially correlated.

    For a `paired` method, only the differences between systems count.
    """
    # Rows that are pooled over tasks or runs look correlated, and have a better remedy.
    fixes = {option for doubt in reading.doubts for fix in doubt.fixes for option in fix}
    if reading.samples.is_summary or reading.samples.n.max() < serial.FEWEST:
        return reading
    if fixes & {"by", "per", "batch"} or not (found := inspection.serial(reading.samples, paired)):
        return reading
    n = int(reading.samples.n.min())
    least, best = (serial.batch_size(np.array(found), share) for share in (TOLERABLE, SLIGHT))
    size = _round(min(max(n / ENOUGH_BATCHES, least), best))
    batches, size = n // size, size * reading.batch
    message = (
        f"Each {'batch' if reading.batch > 1 else 'value'} resembles the one before it (serial "
        f"correlation {min(found[0], 0.99):.2f}), so they are not independent replications, and "
        f"the best system may be screened out. Average them in batches of {size:,}."
    )
    if batches < FEW_BATCHES:
        message += (
            f" There are too few rows for that to tell much: {n * reading.batch:,} make "
            f"{batches} such batch{'es' * (batches != 1)}. Run each system for at least "
            f"{2 * FEW_BATCHES * size:,} rows, or make independent runs."
        )
    doubt = Doubt(message, ({"batch": size},) * (batches > 1))
    return reading if doubt in reading.doubts else replace(reading, doubts=(*reading.doubts, doubt))
