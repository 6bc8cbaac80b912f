"""Reading the objective, and each output that a requirement names, from one source."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from compute.data.cells import headings
from compute.data.cells.numbers import loose
from compute.data.layouts.grouping import TooFew
from compute.data.model.log import REQUIRED, UNUSED, VALUE
from compute.data.model.text import folded, quote
from compute.data.reading import DataError, Reading, read, read_beside
from compute.data.samples import Summary
from compute.procedures.looks.requirements import Requirement

# A share may pass 100% by a little.
MOST_SHARE = 1.5
FIXED_IN_A_SUMMARY = (
    "In a summary each output needs its own spread: head the two like cost_mean and cost_sd, with "
    "a spread of 0 if it is fixed."
)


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


def _one(source: Any, others: list[str], options: dict[str, Any]) -> Reading:
    """Read one output, and explain its errors as those of a file with several."""
    try:
        return read_beside(source, others, **options)
    except TooFew as error:
        error.args = (f"{error} {FIXED_IN_A_SUMMARY}",)
        raise


def _required(
    source: Any, output: str, others: list[str], first: Reading, options: dict[str, Any]
) -> Reading:
    if folded(output) in map(folded, first.system):
        raise DataError(
            f"{quote(output)} names the systems, so it is a setting, with nothing to estimate. "
            "Keep the rows of each value that you allow, by a condition COL=VALUE for each."
        )
    try:
        found = _one(source, others, options | {"system": first.system, "value": output})
    except DataError as error:
        if error.option == "value":
            error.args, error.option, error.fixes = (f"In the requirement: {error}",), None, ()
        raise
    if found.samples.is_counts or first.samples.is_counts:
        raise DataError(
            "Beside a count of trials, a column may be a count of successes or a cost. For "
            "requirements, give a row for each trial, with its outcome as 0 or 1."
        )
    if found.samples.names != first.samples.names:
        odd = sorted(set(found.samples.names) ^ set(first.samples.names)) or first.samples.names
        raise DataError(
            f"System {quote(odd[0])} does not have both the objective and {quote(output)}. Fill "
            "them in, or leave the system out."
        )
    return found


def _check_scale(requirement: Requirement, found: Reading) -> None:
    """Refuse a target in percent for a column that is not, and the other way about."""
    table, means = found.table, np.abs(found.samples.mean)
    at = table.columns.index(found.value) if found.value in table.columns else 0
    has_signs = any(row[at].endswith("%") for row in table.preview if at < len(row))
    span = (
        f"The means of {quote(requirement.output)} run from {means.min():.3g} to {means.max():.3g}"
    )
    target = requirement.target
    if requirement.is_percent and not has_signs and means.max() > MOST_SHARE * max(1, target):
        raise DataError(
            f"{span}, but {100 * target:g}% is {target:g}. Write the target in the column's own "
            "units, without the %."
        )
    if has_signs and not requirement.is_percent and target > MOST_SHARE * max(1, means.max()):
        raise DataError(f"{span}, since its cells are in percent. Write the target as {target:g}%.")


def read_outputs(source: Any, requirements: Sequence[Requirement], **options: Any) -> Outputs:
    """Read a source as `read` does, and again for each output that is required."""
    if not requirements:
        return Outputs(read(source, **options))
    names = list(dict.fromkeys(one.output for one in requirements))
    first = _one(source, names, options)
    if first.layout not in ("long", "summary"):
        raise DataError(
            "A requirement needs a column for its output, beside one for the objective, and here "
            "each column is a system or a replication. Give a row for each replication."
        )
    each = {
        name: _required(source, name, [*names, first.value or ""], first, options) for name in names
    }
    for one in requirements:
        _check_scale(one, each[one.output])
    # An output with no noise, such as a fixed cost, only looks like copied rows.
    sources = [one for one in (first, *each.values()) if np.any(one.samples.sd)] or [first]
    doubts = tuple({doubt.message: doubt for one in sources for doubt in one.doubts}.values())
    notes = tuple(dict.fromkeys(note for one in (first, *each.values()) for note in one.notes))
    if first.layout == "summary":
        # Only now is it known which spread goes with which output.
        roles = (
            pair
            for one in each.values()
            for pair in zip(one.table.columns, one.table.roles, strict=False)
        )
        notes = _one(
            source, [name for name, role in roles if role in (VALUE, "spread")], options
        ).notes
    required = tuple(each[one.output].samples for one in requirements)
    return Outputs(replace(first, doubts=doubts, notes=notes), tuple(requirements), required)


def counters(reading: Reading) -> list[str]:
    """Return the unused columns that are headed as numbering the rows, as "day" is."""
    roles = zip(reading.table.columns, reading.table.roles, strict=False)
    unused = [name for name, role in roles if role == UNUSED]
    return [name for name in unused if headings.is_step(name) or headings.is_run(name)]


def other_outputs(reading: Reading) -> list[str]:
    """Return the columns of numbers that a requirement could name, beside the objective's."""
    table, numbering = reading.table, counters(reading)
    return [
        name
        for at, (name, role) in enumerate(zip(table.columns, table.roles, strict=False))
        if reading.layout == "long"
        and role in (UNUSED, REQUIRED)
        and name not in numbering
        and any(_is_output(row[at]) for row in table.preview if at < len(row))
    ]


def _is_output(cell: str) -> bool:
    return loose(cell) is not None or cell.casefold() in ("true", "false", "yes", "no")
