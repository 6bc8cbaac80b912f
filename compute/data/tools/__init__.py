"""Readers for the simulation tools that sign their output."""

from compute.data.table import Cells
from compute.data.tools import jaamsim, netlogo
from compute.data.tools.export import Export

__all__ = ["Export", "recognise"]


def recognise(cells: Cells) -> Export | None:
    """Return the replications in a known tool's file, or None for any other file.

    Raises
    ------
    DataError
        If the file is a known tool's, but holds no replications.
    """
    if not cells.size:
        return None
    return netlogo.read(cells) or jaamsim.read(cells)
