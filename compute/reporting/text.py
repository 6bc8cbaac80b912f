"""Users' text and numbers, made fit for a page."""

import math
import unicodedata
from html import escape

import numpy as np

from compute.data.model.compared import Compared
from compute.support.arrays import Floats, Ints


def shortened(text: str, most: int) -> str:
    """Return text of at most so many characters. Long names often differ only at the end."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def plain(text: str, most: int = 1500) -> str:
    """Return text as HTML, without the controls that could reorder or break what follows it."""
    steering = {"Cc", "Cs"}
    turning = {"LRO", "RLO", "LRE", "RLE", "LRI", "RLI", "FSI"}
    kept = (
        " " if unicodedata.category(c) in steering or unicodedata.bidirectional(c) in turning else c
        for c in shortened(text, most)
    )
    return escape("".join(kept), quote=False)


def emphasized(compared: Compared) -> str:
    """Return what was compared as HTML, with the table's names in italics."""
    return "".join(
        f"<i><bdi>{plain(words)}</bdi></i>" if is_name else plain(words)
        for words, is_name in compared.parts
    )


def _to_three_digits(error: float) -> str:
    return f"z.{max(0, 2 - math.floor(math.log10(error)))}f" if 1e-9 < error < 1e9 else "z.6g"


def mean_format(sd: Floats, n: Floats | Ints) -> str:
    """Return a format that shows a typical standard error to three digits."""
    errors = sd / np.sqrt(n)
    return _to_three_digits(np.median(errors[errors > 0]) if errors.any() else 0)


def row_formats(mean: Floats, sd: Floats, n: Floats | Ints) -> list[str]:
    """Return a format for each row, which shows its own standard error to two to four digits.

    Rows on a like scale share one format, so that their decimal points line up.
    """
    errors, shared = sd / np.sqrt(n), mean_format(sd, n)
    typical = np.median(errors[errors > 0]) if errors.any() else 0
    specs = [shared] * len(errors)
    for at in np.flatnonzero((errors <= typical / 10) | (errors >= typical * 10)).tolist():
        if errors[at]:
            specs[at] = _to_three_digits(errors[at])
        # A constant has no error to go by.
        elif not math.isclose(float(format(mean[at], shared)), mean[at], rel_tol=1e-3):
            specs[at] = "z.6g"
    return specs


def drop_text(alpha: float) -> str:
    """Write the α above which a system is dropped."""
    return "never" if alpha > 0.5 else "<0.0001" if alpha < 1e-4 else f"{alpha:.4f}"
