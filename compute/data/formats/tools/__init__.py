"""Simulation tools that sign their output. Each is one file that defines a `TOOL`."""

from collections.abc import Iterable

from compute.data.formats.tools import jaamsim, netlogo, omnet
from compute.data.formats.tools.export import Export, Tool
from compute.data.model.text import Cells

__all__ = ["TOOLS", "Export", "recognise"]

TOOLS = (netlogo.TOOL, jaamsim.TOOL, omnet.TOOL)


def recognise(cells: Cells, tools: Iterable[Tool] = TOOLS) -> Export | None:
    """Return the replications in a known tool's file, or None for any other file."""
    return next(filter(None, (tool.read(cells) for tool in tools)), None) if cells.size else None
