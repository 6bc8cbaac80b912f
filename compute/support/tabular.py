"""Results with a row for each system: as text, in a notebook, and as a DataFrame."""

import math
from collections.abc import Iterator, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS = 60


def aligned(columns: dict[str, list[str]]) -> Iterator[str]:
    """Yield the lines of a table, with its first column to the left and the rest to the right."""
    first, *rest = (max(len(title), *map(len, cells)) for title, cells in columns.items())
    line = "  ".join([f"%-{first}s", *(f"%{width}s" for width in rest)])
    yield line % tuple(columns)
    yield from (line % row for row in zip(*columns.values(), strict=True))


def _written(cells: list[Any]) -> list[str]:
    """Write a column, with more than six digits where its numbers share their first ones."""
    numbers = [cell for cell in cells if isinstance(cell, float) and math.isfinite(cell)] or [0.0]
    spread, size = max(numbers) - min(numbers), max(map(abs, numbers))
    shared = math.ceil(math.log10(size / spread)) if 0 < spread < size else 0
    digits = min(max(6, shared + 3), 15)
    return [f"{cell:.{digits}g}" if isinstance(cell, float) else str(cell) for cell in cells]


class Tabular:
    """A result that says some sentences above a table."""

    def _sentences(self) -> Sequence[str]:
        raise NotImplementedError

    def _columns(self) -> dict[str, Any]:
        """Return each column by its title, the systems' names first, and one of them "kept"."""
        raise NotImplementedError

    def to_frame(self) -> "pd.DataFrame":
        """Return a DataFrame with a row for each system, indexed by its name."""
        import pandas as pd

        return pd.DataFrame(self._columns()).set_index("name")

    def _shown(self) -> tuple[list[str], dict[str, list[str]]]:
        columns, said = self._columns(), list(self._sentences())
        rows = np.arange(count := len(columns["name"]))
        if count > MOST_ROWS:
            rows = np.argsort(~np.asarray(columns["kept"]), kind="stable")[:MOST_ROWS]
            said.append(
                f"{MOST_ROWS} of {count:,} systems, kept ones first; to_frame() has them all."
            )
        return said, {
            title: _written(np.asarray(cells, dtype=object)[rows].tolist())
            for title, cells in columns.items()
        }

    def __str__(self) -> str:
        said, columns = self._shown()
        return "\n".join([*said, "", *aligned(columns)])

    def _repr_html_(self) -> str:
        said, columns = self._shown()
        rows = [("th", columns), *(("td", row) for row in zip(*columns.values(), strict=True))]
        cells = ("".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) for tag, row in rows)
        table = "".join(f"<tr>{row}</tr>" for row in cells)
        return "".join(f"<p>{escape(text)}</p>" for text in said) + f"<table>{table}</table>"
