"""An experiment as rows, for the page's CSV and the command's."""

from collections.abc import Iterator
from itertools import cycle

from components.kit.spreadsheet import Row
from compute.experiment.instances import Instance
from compute.experiment.results import MethodResult
from compute.support.arrays import Floats


def rows(results: dict[str, MethodResult], systems: Instance) -> Iterator[Row]:
    """Yield a header, then row i of each method: system i's inclusion, and P(size ≤ i)."""
    inclusion = ("true_mean", "sampling_variance", "inclusion", "low95", "high95")
    yield "method", "i", *inclusion, "size_ecdf", "mean_size"
    for method, found in results.items():
        columns = (*systems, found.inclusion, *found.inclusion_interval, found.size_ecdf)
        for at, row in enumerate(zip(*columns, strict=True), start=1):
            yield method, at, *row, found.mean_size


def rows_with_floor(
    results: dict[str, MethodResult], systems: Instance, floor: Floats
) -> Iterator[Row]:
    """Yield `rows`, each followed by the floor on its inclusion and that on the mean size."""
    header, *body = rows(results, systems)
    yield *header, "floor", "floor_mean_size"
    yield from ((*row, least, floor.sum()) for row, least in zip(body, cycle(floor)))
