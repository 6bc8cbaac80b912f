"""Results with a row for each system: as text, in a notebook, and as a DataFrame."""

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


class Tabular:
    """A result that says some sentences above a table."""

    def _sentences(self) -> Sequence[str]:
        raise NotImplementedError

    def _columns(self) -> dict[str, Any]:
        """Return each column by its title, the systems' names first."""
        raise NotImplementedError

    def to_frame(self) -> "pd.DataFrame":
        """Return a DataFrame with a row for each system, indexed by its name."""
        import pandas as pd

        return pd.DataFrame(self._columns()).set_index("name")

    def _shown(self) -> tuple[list[str], dict[str, list[str]]]:
        columns, said = self._columns(), list(self._sentences())
        if (count := len(columns["name"])) > MOST_ROWS:
            said.append(f"The first {MOST_ROWS} of {count:,} systems; to_frame() has them all.")
        return said, {
            title: [
                f"{cell:.6g}" if isinstance(cell, float) else str(cell)
                for cell in np.asarray(cells[:MOST_ROWS], dtype=object).tolist()
            ]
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
