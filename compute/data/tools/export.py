"""What a simulation tool's file holds, once its own layout is undone."""

from dataclasses import dataclass

from compute.data.table import Cells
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
    """

    tool: str
    titles: list[str]
    cells: Cells
    rows: Ints
    system: list[int]
    measures: list[int]
    replication: int | None
    notes: list[str]
