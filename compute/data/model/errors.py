"""A source that cannot be read, a doubt about one that can, and the answers to either."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from compute.data.model.preview import Table

Fix = dict[str, Any]
"""Keywords of `read` that answer a question. Those given before stay, and lists of rows grow."""
MOST_FIXES = 8
"""With more answers than this a question suggests none, since a few would seem recommended."""


@dataclass(frozen=True)
class Doubt:
    """A reason to think that a reading is wrong, and the options that would change it."""

    message: str
    fixes: Sequence[Fix] = ()


class DataError(ValueError):
    """Data that cannot be read, or not without an answer from the user.

    Attributes
    ----------
    option : str or None
        The keyword of `read` that would settle it.
    table : Table or None
        Set whenever the columns or sheets are known.
    fixes : tuple of dict
        Possible answers, each as keywords of `read`.
    also : tuple of str
        Keywords that are needed as well, and whose values cannot be suggested.
    """

    def __init__(
        self,
        message: str,
        option: str | None = None,
        table: Table | None = None,
        *,
        fixes: Sequence[Fix] = (),
    ) -> None:
        super().__init__(message)
        self.option = option
        self.table = table
        self.fixes = tuple(fixes)
        self.also: tuple[str, ...] = ()


def names_or_data(row: str) -> DataError:
    """Return the question whether a row is the header."""
    message = f"{row} could be names or data. Say whether it is a header."
    return DataError(message, "header", fixes=[{"header": True}, {"header": False}])
