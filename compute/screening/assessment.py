"""Whether the replications in a file are enough to stop."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from compute.data.samples import Summary
from compute.procedures.posterior.good_subsets import GoodSubset, good_subset
from compute.procedures.posterior.quantities import Assessment, assess
from compute.rules.problem import LEAST_ERROR, Problem
from compute.support import validate


def assess_samples(
    samples: Summary,
    delta: float,
    alpha: float = 0.05,
    beta: float | None = None,
    *,
    minimize: bool = False,
    known_variances: bool | ArrayLike = False,
) -> tuple[Assessment, GoodSubset]:
    """Return each system's posterior PGS and EOC, whether sampling may stop, and a good subset."""
    problem = Problem.of(samples, minimize, known_variances)
    # In the problem's unit, since the squares of tiny values are 0.
    unit, delta = problem.unit, validate.positive("delta", delta, or_zero=True)
    errors = np.where(problem.s > 0, np.maximum(problem.s * problem.units / unit, LEAST_ERROR), 0)
    posterior = problem.sign * samples.mean / unit, errors**2, min(delta / unit, 1e300)
    df = None if problem.known else problem.df
    loss = None if beta is None else validate.positive("beta, the pEOC to stop at,", beta) / unit
    found = assess(*posterior, alpha=alpha, beta=loss, df=df, names=samples.names)
    found = replace(found, eoc=None if found.eoc is None else found.eoc * unit)
    return found, good_subset(*posterior, alpha, df)
