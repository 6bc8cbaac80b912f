"""Reading the objective, and each output that a requirement names, from one source."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from compute.data.cells.numbers import loose
from compute.data.model.log import REQUIRED, UNUSED
from compute.data.model.text import quote
from compute.data.reading import DataError, Reading, read, read_beside
from compute.data.samples import Summary
from compute.procedures.looks.requirements import Requirement


@dataclass(frozen=True)
class Outputs:
    """The objective's reading, and the samples that go with each of the `requirements`."""

    reading: Reading
    requirements: tuple[Requirement, ...] = ()
    required: tuple[Summary, ...] = ()

    @property
    def samples(self) -> tuple[Summary, ...]:
        """The objective's, and then each requirement's."""
        return self.reading.samples, *self.required

    def directed(self, minimize: bool, maximize: bool) -> "Outputs":
        """Do as `Reading.directed` does."""
        return replace(self, reading=self.reading.directed(minimize, maximize))


def _required(
    source: Any, output: str, others: list[str], first: Reading, options: dict[str, Any]
) -> Reading:
    alike: dict[str, Any] = {"system": first.system, "value": output}
    found = read_beside(source, others, **options | alike)
    if found.samples.names != first.samples.names:
        odd = sorted(set(found.samples.names) ^ set(first.samples.names)) or first.samples.names
        raise DataError(
            f"System {quote(odd[0])} does not have both the objective and {quote(output)}. Fill "
            "them in, or leave the system out."
        )
    return found


def read_outputs(source: Any, requirements: Sequence[Requirement], **options: Any) -> Outputs:
    """Read a source as `read` does, and again for each output that is required."""
    if not requirements:
        return Outputs(read(source, **options))
    names = list(dict.fromkeys(one.output for one in requirements))
    first = read_beside(source, names, **options)
    if first.layout not in ("long", "summary"):
        raise DataError(
            "A requirement needs a column for its output, beside one for the objective, and here "
            "each column is a system or a replication. Give a row for each replication."
        )
    each = {
        name: _required(source, name, [*names, first.value or ""], first, options) for name in names
    }
    # An objective with no noise, such as a fixed cost, only looks like copied rows.
    sources = [first] * bool(np.any(first.samples.sd)) + list(each.values())
    doubts = tuple({doubt.message: doubt for one in sources for doubt in one.doubts}.values())
    notes = tuple(dict.fromkeys(note for one in (first, *each.values()) for note in one.notes))
    named = tuple(replace(one, output=each[one.output].value or one.output) for one in requirements)
    required = tuple(each[one.output].samples for one in requirements)
    return Outputs(replace(first, doubts=doubts, notes=notes), named, required)


def other_outputs(reading: Reading) -> list[str]:
    """Return the columns of numbers that a requirement could name, beside the objective's."""
    table = reading.table
    return [
        name
        for at, (name, role) in enumerate(zip(table.columns, table.roles, strict=False))
        if reading.layout == "long"
        and role in (UNUSED, REQUIRED)
        and any(_is_output(row[at]) for row in table.preview if at < len(row))
    ]


def _is_output(cell: str) -> bool:
    return loose(cell) is not None or cell.casefold() in ("true", "false", "yes", "no")
