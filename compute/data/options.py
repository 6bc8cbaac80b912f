"""Checking the reader's options before any file is opened."""

from numbers import Real
from typing import Any

from compute.data.table import DataError, listing, quote
from compute.support.names import LAYOUTS, SPREADS


def listed(given: Any) -> list[Any]:
    """Return an option that takes one value or several as a list."""
    return [given] if isinstance(given, str | int) else list(given or ())


def _is_whole(given: Any, least: int) -> bool:
    return isinstance(given, Real) and least <= float(given) < 2**53 and float(given).is_integer()


def row_numbers(given: Any, option: str) -> set[int]:
    """Return the rows that an option names."""
    numbers = listed(given)
    if not all(_is_whole(n, 1) for n in numbers):
        raise DataError(f"Rows are numbered 1, 2, 3, … as in the file, not {quote(given)}.", option)
    return set(map(int, numbers))


def check(layout: Any, decimal: Any, n: Any, spread: Any, confidence: Any) -> None:
    """Refuse options that are out of range, or do not go together."""
    for option, given, allowed in (("layout", layout, LAYOUTS), ("spread", spread, SPREADS)):
        if given not in (None, *allowed):
            raise DataError(
                f"There is no {option} {quote(given)}. Choose {listing(allowed)}.", option
            )
    if decimal not in (None, ".", ","):
        raise DataError(f"The decimal mark is '.' or ',', not {quote(decimal)}.", "decimal")
    if n is not None and not _is_whole(n, 2):
        raise DataError(f"The sample size is a whole number from 2 to 10¹⁵, not {quote(n)}.", "n")
    if confidence is not None and not (
        isinstance(confidence, Real) and 0.5 <= float(confidence) < 1
    ):
        raise DataError(
            f"The confidence is from 0.5 to below 1, such as 0.95, not {quote(confidence)}.",
            "confidence",
        )
    if layout not in (None, "summary") and (n or spread or confidence):
        raise DataError(
            "Only a summary takes a sample size, a spread or a confidence. Leave them open, or "
            "choose that layout.",
            "layout",
        )
