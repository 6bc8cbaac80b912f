"""What an experiment found: each method's shares, and how the methods compare on the same runs."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from compute.rules.base import Method
from compute.support import validate
from compute.support.arrays import Floats, Ints, Mask
from compute.support.intervals import Z95, margin, wilson

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Tally:
    """One method's subsets in some runs: how often each system is kept, and each run's size."""

    kept: Ints
    sizes: NDArray[np.unsignedinteger[Any]]

    @classmethod
    def of(cls, subsets: Mask) -> "Tally":
        """Count subsets of shape (runs, k)."""
        # NumPy is slow to sum short rows, and quick to multiply matrices.
        (runs, k), ones = subsets.shape, subsets.astype(np.float64)
        sizes = (ones @ np.ones(k)).astype(np.min_scalar_type(k))
        return cls((np.ones(runs) @ ones).astype(np.intp), sizes)

    @classmethod
    def joined(cls, parts: Sequence["Tally"]) -> "Tally":
        """Put one after another."""
        kept = np.sum([part.kept for part in parts], axis=0)
        return cls(kept, np.concatenate([part.sizes for part in parts]))


@dataclass(frozen=True)
class MethodResult:
    """How one method did.

    Attributes
    ----------
    inclusion : ndarray, shape (k,)
        The share of replications in which each system was kept.
    size_ecdf : ndarray, shape (k,)
        The share in which the subset held at most 1, 2, ..., k systems.
    mean_size : float
        The mean number of systems kept.
    replications : int
        The number of macroreplications behind these estimates.
    empty : float
        The share in which nothing was kept, which only a faulty rule does.
    """

    inclusion: Floats
    size_ecdf: Floats
    mean_size: float
    replications: int
    empty: float = 0.0

    @property
    def inclusion_interval(self) -> tuple[Floats, Floats]:
        """The lower and upper ends of Wilson's 95% interval for each inclusion probability."""
        return wilson(self.inclusion, self.replications)

    @property
    def inclusion_margin(self) -> Floats:
        """The longer arm of each of those intervals."""
        return margin(self.inclusion, self.replications)

    @property
    def mean_size_margin(self) -> float:
        """The half-width of a 95% interval for the mean size."""
        deviations = np.arange(1, len(self.size_ecdf) + 1) - self.mean_size
        variance = (np.diff(self.size_ecdf, prepend=self.empty) * deviations**2).sum()
        return _mean_margin(variance + self.empty * self.mean_size**2, self.replications)


def _mean_margin(variance: float, runs: int) -> float:
    return Z95 * math.sqrt(max(variance, 0) / max(1, runs - 1))


class Difference(NamedTuple):
    """One method's mean subset size less another's, and the half-width of its 95% interval."""

    value: float
    margin: float


class Experiment(dict[str, MethodResult]):
    """A dict of each method's result, by its name. All the methods screened the same data."""

    _means: Floats
    _squared_gaps: dict[tuple[str, str], float]
    """For two methods, the mean over the runs of the squared difference between their sizes."""

    @classmethod
    def of(cls, means: Floats, blocks: Iterable[Mapping[str, Tally]]) -> "Experiment":
        """Add up blocks of runs on systems with these true `means`, holding one at a time."""
        k, runs, names = len(means), 0, list[str]()
        totals: list[Any] = [0, 0, 0]
        for block in filter(None, blocks):
            names, sizes = list(block), np.array([one.sizes for one in block.values()], np.float64)
            runs += sizes.shape[1]
            totals[0] += np.array([one.kept for one in block.values()])
            totals[1] += np.array([np.bincount(one.sizes, None, k + 1) for one in block.values()])
            totals[2] += sizes @ sizes.T
        (kept, by_size, products), found = totals, cls()
        found._means, found._squared_gaps = means, {}
        for i, name in enumerate(names):
            ecdf, size = by_size[i].cumsum() / runs, float(kept[i].sum() / runs)
            found[name] = MethodResult(kept[i] / runs, ecdf[1:], size, runs, float(ecdf[0]))
            squares = (products[i, i] + products.diagonal() - 2 * products[i]) / runs
            found._squared_gaps |= {(name, other): squares[j] for j, other in enumerate(names)}
        return found

    def difference(self, first: Method, second: Method) -> Difference:
        """Return how many more systems the `first` method keeps than the `second`, on average.

        Parameters
        ----------
        first, second : str or selection rule
            Two of its methods.

        Returns
        -------
        Difference
            Its ``value`` and its 95% ``margin``. The margin is paired: it comes from the
            difference in each run, so luck that the two methods share cancels. It leaves out the
            error of cutoffs that are themselves simulated.
        """
        first, second = (
            validate.choice("method", getattr(one, "name", one), self) for one in (first, second)
        )
        one, other = self[first], self[second]
        if (square := self._squared_gaps.get((first, second))) is None:
            raise ValueError(f"{first} and {second} were not run together. Name both in methods.")
        value = one.mean_size - other.mean_size
        return Difference(value, _mean_margin(square - value**2, one.replications))

    def to_frame(self, by: str = "method") -> "pd.DataFrame":
        """Return the results as a tidy table.

        Parameters
        ----------
        by : {"method", "system"}
            Whether a row is a method, or a method and a system.

        Returns
        -------
        DataFrame
            By method: ``method``, ``mean_size``, ``mean_size_margin``, ``best_kept`` and
            ``best_kept_margin``; of systems tied for best, the one kept least often counts. By
            system: ``method``, ``system`` (its position, from 0), ``true_mean``, ``inclusion`` and
            ``inclusion_margin``.
        """
        import pandas as pd

        by, parts = validate.choice("by", by, ("method", "system")), []
        best = np.flatnonzero(self._means == self._means.max())
        for name, one in self.items():
            if by == "method":
                worst = best[[one.inclusion[best].argmin()]]
                columns = {
                    "mean_size": one.mean_size,
                    "mean_size_margin": one.mean_size_margin,
                    "best_kept": one.inclusion[worst],
                    "best_kept_margin": one.inclusion_margin[worst],
                }
            else:
                columns = {
                    "system": np.arange(len(self._means)),
                    "true_mean": self._means,
                    "inclusion": one.inclusion,
                    "inclusion_margin": one.inclusion_margin,
                }
            parts.append(pd.DataFrame({"method": name, **columns}))
        return pd.concat(parts, ignore_index=True)
