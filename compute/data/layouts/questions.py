"""Asking for all that is open at once, so that a file takes one round and not two."""

from collections.abc import Callable
from dataclasses import replace
from itertools import chain, product

from compute.data.model.errors import MOST_FIXES, DataError
from compute.data.model.options import Options

# An answer to one of these does not change what is asked about the others.
_SEPARATE = ("system", "value", "n")


def with_the_next(
    error: DataError,
    options: Options,
    attempt: Callable[[Options], object],
    before: tuple[str, ...] = (),
) -> DataError:
    """Return a question together with the one that its first answer would lead to.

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
        both = [first | second for first, second in product(error.fixes, later.fixes)]
        # One column cannot be both the system and the value.
        both = [fix for fix in both if fix.get("value") not in fix.get("system", ())]
        # To offer only some of the pairs would be to recommend them.
        both *= len(both) <= MOST_FIXES
        asked = DataError(f"{error} Also: {later}", error.option, fixes=both or error.fixes)
        asked.also = later.also if later.fixes else (later.option or "",)
        return asked
    return error
