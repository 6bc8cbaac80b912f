"""Sullivan and Wilson's R_E and R_S: two stages that keep at most so many systems."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from compute.numerics.staged import restricted_rule as rule
from compute.numerics.staged.restricted_constants import MOST_CONFIDENCE, solve
from compute.numerics.staged.spectrum import DEGREES_OF_FREEDOM, SHORTEST_RUN, spectral_variance
from compute.procedures import streams
from compute.procedures.result import NO_GUARANTEE, Result, conclude
from compute.procedures.sampler import BUDGET, Data, Sampler, Systems, squarable
from compute.procedures.streams import Simulator
from compute.support import progress, validate
from compute.support.arrays import Floats, Ints
from compute.support.phrases import confidence


@dataclass(frozen=True)
class Plan:
    """What the first stage asks for and, once every system has that, the subset.

    Attributes
    ----------
    names : tuple
        The systems, in the order given.
    n0 : int
        The size of the first stage.
    total, more : ndarray of int, shape (k,)
        Replications that each system needs in all, and beyond those it has.
    weighted_means : ndarray of shape (k,), or None
        The final means, in the data's own sign. R_S weights all outputs alike.
    subset : tuple or None
        The names kept, in the order given. Like the means, None while any system needs more.
    h, d : float
        The constant that sets the sample sizes, and the allowance behind the leader.
    variances : ndarray, shape (k,)
        From the first stage: S² for R_E, the spectral estimate for R_S.
    """

    names: tuple[Any, ...]
    n0: int
    total: Ints
    more: Ints
    weighted_means: Floats | None
    subset: tuple[Any, ...] | None
    h: float
    d: float
    variances: Floats


def _constants(
    k: int, m: int, delta: float, p_star: float, n0: int, correlated: bool
) -> tuple[int, float, float]:
    """Check the design, and return n0, h and d."""
    delta = validate.positive("delta", delta)
    n0 = validate.whole("n0", n0, SHORTEST_RUN if correlated else 2)
    h, ratio = solve(k, m, p_star, DEGREES_OF_FREEDOM if correlated else n0 - 1)
    return n0, h, ratio * float(delta)


def _read(samples: Mapping[Any, ArrayLike], least: int) -> dict[Any, Floats]:
    if not hasattr(samples, "items"):
        raise ValueError(
            f"samples must map each system's name to its replications, "
            f"but is a {type(samples).__name__}."
        )
    found = {name: validate.finite(f"samples[{name!r}]", row) for name, row in samples.items()}
    for name, row in found.items():
        if row.ndim != 1:
            raise ValueError(f"samples[{name!r}] must be one list, but has shape {row.shape}.")
        if len(row) < least:
            raise ValueError(
                f"The first stage takes {least} values of every system, "
                f"but {name!r} has {len(row)}."
            )
    return found


def _sizes(names: Sequence[Any], variances: Floats, h: float, d: float, least: int) -> Floats:
    with np.errstate(over="ignore", invalid="ignore"):
        is_countable = np.sqrt(variances.max()) * h < 3e7 * d
    if not is_countable:
        raise ValueError(
            f"{names[int(variances.argmax())]!r} would need about 10¹⁵ replications or more. "
            f"Choose a larger delta, in the units of the data."
        )
    return rule.sample_sizes(variances, h, d, least)


def restricted_sizes(
    names: Sequence[Any], sd: Floats, keep: int, delta: float, alpha: float, n0: int
) -> Ints:
    """Return what R_E needs of each system in all, from the first stage's standard deviations."""
    n0, h, d = _constants(len(sd), keep, delta, 1 - alpha, n0, correlated=False)
    with np.errstate(over="ignore"):
        return _sizes(names, sd**2, h, d, n0 + 1).astype(np.intp)


def _plan(
    samples: dict[Any, Floats],
    m: int,
    constants: tuple[int, float, float],
    minimize: bool,
    correlated: bool,
) -> Plan:
    (n0, h, d), names, rows = constants, tuple(samples), list(samples.values())
    first = np.array([row[:n0] for row in rows])
    with np.errstate(over="ignore", invalid="ignore"):
        # Shifted, so that a constant system has a variance of exactly 0.
        shifted = first - first[:, :1]
        variances = spectral_variance(shifted) if correlated else shifted.var(axis=1, ddof=1)
    sizes = _sizes(names, variances, h, d, n0 if correlated else n0 + 1)
    total = sizes.astype(np.intp)
    more = np.maximum(total - [len(row) for row in rows], 0)
    if more.any():
        return Plan(names, n0, total, more, None, None, h, d, variances)
    if correlated:
        means = np.array([row[:n].mean() for row, n in zip(rows, total, strict=True)])
    else:
        second = np.array([row[n0:n].mean() for row, n in zip(rows, total, strict=True)])
        weights = rule.first_weights(variances, h, d, n0, sizes)
        means = second + weights * (first.mean(axis=1) - second)
    kept = rule.kept(-means if minimize else means, int(m), d)
    subset = tuple(name for name, keep in zip(names, kept, strict=True) if keep)
    return Plan(names, n0, total, more, means, subset, h, d, variances)


def plan_stages(
    samples: Mapping[Any, ArrayLike],
    m: int,
    delta: float,
    p_star: float,
    n0: int | None,
    minimize: bool,
    correlated: bool,
) -> Plan:
    """Apply R_E, or R_S to `correlated` outputs, to a caller's replications by name."""
    least = SHORTEST_RUN if correlated else 2
    rows = _read(samples, least if n0 is None else validate.whole("n0", n0, least))
    if n0 is None:
        n0 = min(map(len, rows.values()), default=least)
    constants = _constants(len(rows), m, delta, p_star, n0, correlated)
    return _plan(rows, m, constants, minimize, correlated)


def run_restricted(
    sampler: Sampler, keep: int, delta: float, p_star: float, n0: int, correlated: bool
) -> Plan:
    """Run both stages on a sampler, or only the first if the second is over the budget."""
    constants = _constants(sampler.k, keep, squarable("delta", delta), p_star, n0, correlated)
    sampler.require(sampler.k * constants[0])

    def plan() -> Plan:
        return _plan(dict(enumerate(sampler.used())), keep, constants, sampler.sign < 0, correlated)

    with sampler:
        with progress.part(0, 0.2):
            sampler.fill(constants[0])
        with progress.part(0.2, 0.8):
            sampler.fill(plan().total)
        return plan()


def restricted(
    simulate: Simulator,
    systems: Systems,
    keep: int,
    delta: float,
    alpha: float = 0.05,
    n0: int | None = None,
    *,
    autocorrelated: bool = False,
    minimize: bool = False,
    seed: int = 0,
    executor: Executor | None = None,
    data: Data = None,
    budget: int = BUDGET,
) -> Result:
    """Keep at most so many independent normal systems with unknown variances, in two stages.

    Whatever the true means, the subset holds a system within δ of the best with probability at
    least 1 − α. A second stage that is over the budget is not begun. `compute.procedures`
    describes the other arguments.

    Parameters
    ----------
    keep : int
        The most that may be kept: at least 2, and fewer than all.
    n0 : int, optional
        By default 20, or 120 for `autocorrelated` outputs, which need that many.
    autocorrelated : bool
        Whether ``simulate(system, rng)`` yields the outputs of one stationary run in turn, after
        its warm-up. This is procedure R_S, which aims at the guarantee, and falls short when the
        first stage is short beside the output's memory. A run cannot be saved, so it is run again
        from its start to go on from `data`, or for the second stage on an executor.

    Returns
    -------
    Result
        Its ``details`` are the constants ``h`` and ``d``, and each ``weighted_mean``, on which the
        subset is chosen.

    References
    ----------
    Sullivan and Wilson, "Restricted Subset Selection for Normal Populations with Unknown and
    Unequal Variances", 1984.

    Examples
    --------
    >>> restricted(lambda system, rng: rng.normal(2 * system), 5, keep=2, delta=0.5).subset
    (4,)
    """
    draws = streams.one_run if autocorrelated else streams.independent
    sampler = Sampler(simulate, systems, minimize, seed, executor, data, budget, draws)
    k, keep, alpha = sampler.k, validate.whole("keep", keep, 1), validate.alpha(alpha)
    if not 1 < keep < k:
        raise ValueError(
            f"keep must be at least 2 and below the {k:,} systems, but is {keep:,}. To select one, "
            "use kn or rinott; for a subset of any size, race."
        )
    if not (keep + 1) / (2 * k) * (1 + 1e-9) < 1 - alpha <= MOST_CONFIDENCE:
        raise ValueError(
            f"alpha must be at least {1 - MOST_CONFIDENCE:.1g} and below "
            f"{1 - (keep + 1) / (2 * k):.4g}, which a guess achieves, but is {alpha:g}."
        )
    if n0 is None:
        n0 = SHORTEST_RUN if autocorrelated else 20
    plan = run_restricted(sampler, keep, delta, 1 - alpha, n0, autocorrelated)
    name = "Restricted selection"
    if plan.weighted_means is None:
        return conclude(sampler, name, NO_GUARANTEE, h=plan.h, d=plan.d, weighted_mean=None)
    claim = (
        f"holds a system within {delta:g} of the best with probability at least {confidence(alpha)}"
    )
    guarantee = f"The subset {claim}, for independent normal outputs."
    if autocorrelated:
        guarantee = f"It is intended, but not proved, that the subset {claim}."
    return conclude(
        sampler,
        name,
        guarantee,
        among=np.array(plan.subset),
        is_subset=True,
        scores=sampler.sign * plan.weighted_means,
        h=plan.h,
        d=plan.d,
        weighted_mean=plan.weighted_means,
    )
