"""What a simulation tool's file holds, once its own layout is undone."""

from collections.abc import Callable
from dataclasses import dataclass

from compute.data.model.text import Cells
from compute.support.arrays import Ints


@dataclass(frozen=True)
class Export:
    """A long table with one row per replication, and the roles that the tool gives its columns.

    Attributes
    ----------
    tool : str
        The tool and its format, such as "NetLogo BehaviorSpace table".
    titles : list of str
    cells : Cells
    rows : Ints
        Each replication's row in the file, from 1; its run number where runs are columns.
    system : list of int
        The columns that together name a system. Empty if nothing varies.
    measures : list of int
    replication : int or None
        A column that pairs replications across systems.
    notes : list of str
        Sentences on what was skipped or assumed.
    selectors : tuple of int
        Columns that say what was measured, and so must be left with one value.
    """

    tool: str
    titles: list[str]
    cells: Cells
    rows: Ints
    system: list[int]
    measures: list[int]
    replication: int | None
    notes: list[str]
    selectors: tuple[int, ...] = ()


@dataclass(frozen=True)
class Tool:
    """All that the reader knows of a tool's format."""

    read: Callable[[Cells], Export | None]
    """Returns None for another's file, and raises DataError for its own without replications."""
    heading: str | None = None
    """A column that only this tool writes. It gives away a DataFrame, or a file's delimiter."""
    spent: tuple[str, ...] = ()
    """Columns that `read` uses up. To filter by one, the file is read as a plain table."""
