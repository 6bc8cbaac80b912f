"""What a source looked like, for a user who has to choose its columns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Line:
    """A row of the file: its number there, what it was taken for, and its cells as text."""

    number: int
    role: str
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    """The columns and sheets to choose from, and the first five rows of data as text.

    `roles` says what each column was taken for, and `lines` the same of the first and last rows.
    """

    columns: tuple[str, ...]
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    header: bool = True
    preview: tuple[tuple[str, ...], ...] = ()
    roles: tuple[str, ...] = ()
    lines: tuple[Line, ...] = ()
