"""Asking for all that is open at once, so that a file takes one round and not two."""

from collections.abc import Callable
from dataclasses import replace
from itertools import chain, product

from compute.data.model.errors import DataError
from compute.data.model.options import Options

# An answer to one of these does not change what is asked about the others.
_SEPARATE = ("system", "value", "n")
MOST_FIXES = 6


def with_the_next(
    error: DataError,
    options: Options,
    attempt: Callable[[Options], object],
    before: tuple[str, ...] = (),
) -> DataError:
    """Return a question together with the one that its likeliest answer would lead to.

    What was asked `before` is not asked again, so that two questions cannot lead to each other.
    """
    if error.option not in _SEPARATE or {*chain(*error.fixes)} != {error.option}:
        return error
    answered = replace(options, **error.fixes[0])
    try:
        attempt(answered)
    except DataError as later:
        if later.option not in _SEPARATE or later.option in (*before, error.option):
            return error
        later = with_the_next(later, answered, attempt, (*before, error.option))
        ranked = product(enumerate(error.fixes), enumerate(later.fixes))
        # One column cannot be both the system and the value.
        both = [
            first | second
            for (_, first), (_, second) in sorted(ranked, key=lambda two: two[0][0] + two[1][0])
            if (first | second).get("value") not in (first | second).get("system", ())
        ]
        asked = DataError(
            f"{error} Also: {later}", error.option, fixes=both[:MOST_FIXES] or error.fixes
        )
        asked.also = later.also if later.fixes else (later.option or "",)
        return asked
    return error
