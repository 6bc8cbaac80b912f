"""From replications to posteriors, under the reference prior or a conjugate one."""

from collections.abc import Iterable
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from compute.procedures.posterior import inputs
from compute.support import validate
from compute.support.arrays import Floats


@dataclass(frozen=True)
class Prior:
    """A conjugate prior. Each field is one number, or one per system.

    The precision 1/σ² is gamma with `shape` and `rate`. Given it, the mean is normal around `mean`
    with variance σ²/`strength`, so `strength` is the prior's worth in replications. Known
    variances make `shape` and `rate` idle. The defaults are the reference prior.
    """

    mean: ArrayLike = 0.0
    strength: ArrayLike = 0.0
    shape: ArrayLike = -0.5
    rate: ArrayLike = 0.0


@dataclass(frozen=True)
class Posterior:
    """Independent posteriors, in the form that `posterior_pgs` takes."""

    means: Floats
    variances: Floats
    """Squared scales."""
    df: Floats | None
    """None where the variances are known, and the posteriors normal."""


class NormalGamma:
    """The law of k systems' means and precisions: a prior, updated on each replication."""

    def __init__(self, k: int, prior: Prior | None, variances: ArrayLike | None) -> None:
        def each(name: str, values: ArrayLike) -> Floats:
            return inputs.spread_over(name, validate.finite(name, values), (k,)).copy()

        prior = prior or Prior()
        self.mean, self.strength, self.shape, self.rate = (
            each(f"The prior's {field.name}", getattr(prior, field.name)) for field in fields(Prior)
        )
        if min(self.strength.min(), self.rate.min(), self.shape.min() + 0.5) < 0:
            raise ValueError("A prior needs strength ≥ 0, rate ≥ 0 and shape ≥ −0.5.")
        self.known = None if variances is None else validate.variances(each("variances", variances))

    def add(self, system: int, value: float) -> None:
        """Update on one replication. Like Welford's method, this is safe for large means."""
        before, surprise = self.strength[system], value - self.mean[system]
        self.strength[system] += 1
        self.shape[system] += 0.5
        self.mean[system] = self.mean[system] + surprise / (before + 1) if before else value
        self.rate[system] += before / (before + 1) * surprise * surprise / 2

    def add_all(self, data: Iterable[ArrayLike]) -> None:
        """Update on a list of replications for each system."""
        rows = [validate.finite(f"data[{system}]", row) for system, row in enumerate(data)]
        if len(rows) != len(self.mean) or any(row.ndim != 1 for row in rows):
            raise ValueError(f"data must be {len(self.mean)} lists of numbers, one per system.")
        for system, row in enumerate(rows):
            for value in row.tolist():
                self.add(system, value)

    def improper(self) -> np.ndarray:
        """Flag the systems that have no posterior yet: too few replications, or all alike."""
        if self.known is not None:
            return self.strength == 0
        return (self.strength == 0) | (2 * self.shape < inputs.FEWEST_DF) | (self.rate == 0)

    def posterior(self) -> Posterior:
        """Return the marginal posteriors of the means."""
        if self.known is not None:
            return Posterior(self.mean.copy(), self.known / self.strength, None)
        return Posterior(self.mean.copy(), self.rate / (self.shape * self.strength), 2 * self.shape)


def posterior(
    data: Iterable[ArrayLike], prior: Prior | None = None, variances: ArrayLike | None = None
) -> Posterior:
    """Return the posterior of each system's mean, from independent normal replications.

    Parameters
    ----------
    data : k lists of numbers
        Each system's replications. The lists may differ in length.
    prior : Prior, optional
        The reference prior if omitted, which gives the sample mean, S²/n and n − 1.
    variances : float or array_like, optional
        The variance of one replication, if it is known.

    Returns
    -------
    Posterior
        With ``means``, ``variances`` (squared scales) and ``df`` (None for known variances).

    References
    ----------
    Eckman, "Reconsidering Ranking-and-Selection Guarantees", 2019, section 3.2.5.

    Examples
    --------
    >>> posterior([[1, 3], [4, 6, 8]])
    Posterior(means=array([2., 6.]), variances=array([1.        , 1.33333333]), df=array([1., 2.]))
    >>> posterior([[1, 3], [4, 6, 8]], Prior(mean=0, strength=2), variances=1).means
    array([1. , 3.6])
    """
    rows = list(data)
    if len(rows) < 2:
        raise ValueError(f"data must list replications of at least 2 systems, not {len(rows)}.")
    belief = NormalGamma(len(rows), prior, variances)
    belief.add_all(rows)
    if (lacking := belief.improper()).any():
        raise ValueError(
            f"There is no posterior yet for {inputs.named(lacking)}. Take more replications "
            f"(two that differ, if the variance is unknown), or give a proper prior."
        )
    return belief.posterior()
