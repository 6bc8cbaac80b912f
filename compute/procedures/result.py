"""What every procedure returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from compute.procedures.sampler import Sampler
from compute.support.arrays import Floats, Ints, Mask
from compute.support.phrases import confidence, listing
from compute.support.tabular import Tabular

KNOWN_SIGMA = "independent normal outputs with the given sigma"
NO_GUARANTEE = "Nothing is guaranteed."


@dataclass(frozen=True, repr=False, eq=False)
class Result(Tabular):
    """How a procedure ended. It prints as a table, and `to_frame` returns that as a DataFrame.

    Attributes
    ----------
    procedure : str
    systems, names : sequence
        The configurations, or the numbers from 0, and what the table calls them.
    best : object
        The one of `systems` that is selected. Of a subset it is the leader, with no guarantee.
    kept : ndarray of bool
        Which systems are selected or, if the budget ran out, still in contention.
    means, sizes : ndarray
        Each system's sample mean, in the simulator's own sign, and the replications in it.
    minimize : bool
    stopped_by : {"rule", "budget"}
    wanted : float or None
        If the budget ran out, the budget that the next step needs.
    guarantee : str
        What is promised of this result.
    data : tuple of ndarray
        Every replication of each system, with any that were given and not needed.
    details : dict
        What only this procedure finds. Its arrays are columns of the table.
    """

    procedure: str
    systems: Sequence[Any]
    names: tuple[str, ...]
    best: Any
    kept: Mask
    means: Floats
    sizes: Ints
    minimize: bool
    stopped_by: str
    wanted: float | None
    guarantee: str
    data: tuple[Floats, ...]
    details: dict[str, Any]

    @property
    def subset(self) -> tuple[Any, ...]:
        """The `systems` that are `kept`."""
        return tuple(self.systems[at] for at in np.flatnonzero(self.kept).tolist())

    def _sentences(self) -> list[str]:
        names = [self.names[at] for at in np.flatnonzero(self.kept).tolist()]
        names = [f"({name})" if ", " in name else name for name in names]
        said = [
            f"{self.procedure} keeps {len(names):,} of {len(self.names):,} systems after "
            f"{self.sizes.sum():,} replications ({'smaller' if self.minimize else 'larger'} is "
            f"better): {listing(names)}.",
            self.guarantee,
        ]
        if self.wanted:
            said.append(
                f"The budget ran out. To go on, pass this result's data, and a budget of at least "
                f"{self.wanted:,.12g}."
            )
        return said

    def _columns(self) -> dict[str, Any]:
        own = {title: one for title, one in self.details.items() if isinstance(one, np.ndarray)}
        return {"name": self.names, "n": self.sizes, "mean": self.means, "kept": self.kept, **own}

    def __repr__(self) -> str:
        return str(self)


def promise(alpha: float, delta: float, assumes: str, *, any_means: bool) -> str:
    """Word the guarantee of a pick: good for `any_means`, or only correct after a clear lead."""
    claim = (
        f"within {delta:g} of the best" if any_means else f"the best, if that leads by {delta:g},"
    )
    return f"The pick is {claim} with probability at least {confidence(alpha)}, for {assumes}."


def conclude(
    sampler: Sampler,
    procedure: str,
    guarantee: str,
    *,
    among: Ints | None = None,
    is_subset: bool = False,
    means: Floats | None = None,
    scores: Floats | None = None,
    **details: Any,
) -> Result:
    """Pick the highest score, by default the best mean, `among` some systems or all of them."""
    if means is None:
        means = np.array([row.mean() if len(row) else np.nan for row in sampler.used()])
    among = np.arange(sampler.k) if among is None else among
    best = among[(sampler.sign * means if scores is None else scores)[among].argmax()]
    is_finished, kept = sampler.wanted is None, np.zeros(sampler.k, bool)
    kept[best if is_finished and not is_subset else among] = True
    return Result(
        procedure,
        sampler.systems,
        sampler.names,
        sampler.systems[best],
        kept,
        means,
        sampler.sizes,
        sampler.sign < 0,
        "rule" if is_finished else "budget",
        sampler.wanted,
        guarantee if is_finished or is_subset else NO_GUARANTEE,
        sampler.data(),
        details,
    )
