"""A race: simulate, screen, and simulate only the survivors further."""

from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from compute.procedures import streams
from compute.procedures.looks.cutoffs import checked_looks, joint_cutoffs
from compute.procedures.looks.engine import firsts_of
from compute.procedures.looks.judging import Judge
from compute.procedures.result import Result, conclude
from compute.procedures.sampler import BUDGET, Data, Sampler, Systems, known_sigmas
from compute.procedures.streams import Simulator
from compute.rules.base import Method
from compute.support import validate
from compute.support.arrays import Floats


def run_race(
    sampler: Sampler,
    looks: Iterable[int],
    alpha: float,
    variances: Floats | None,
    method: Method,
    is_paired: bool,
    show_progress: bool,
    keyword: str = "sigma",
) -> Result:
    """Run `race` on a sampler. `variances`, of one replication, came by the caller's `keyword`."""
    alpha, totals = validate.alpha(alpha), checked_looks(looks, least=2 if variances is None else 1)
    sampler.require(sampler.k * totals[0])
    if variances is not None:
        if is_paired:
            raise ValueError(
                "Joint cutoffs need independent systems. With common random numbers leave out "
                f"{keyword}: the variances of the differences are then estimated."
            )
        # Any mistake in the method shows before time is spent on simulating.
        joint_cutoffs(variances, totals, alpha, method)
    elif method != "dp":
        raise ValueError(
            f"Only known variances leave a choice of method. Give {keyword}, or no method."
        )
    judge = Judge(totals, alpha, sampler.sign < 0, bool(is_paired), variances, method)
    with sampler, tqdm(unit="replication", delay=1, leave=False, disable=not show_progress) as bar:
        sampler.on_simulated, standing = bar.update, judge.take_looks(sampler.sizes, firsts_of(()))
        while standing.needed:
            alive = standing.fell == 0
            # The most that is left, should nobody else fall.
            bar.total = bar.n + int(np.maximum(totals[-1] - sampler.in_hand(), 0)[alive].sum())
            bar.desc = f"Look {standing.looks_done + 1} of {len(totals)}, {alive.sum()} left"
            if not sampler.fill(alive * standing.needed):
                break
            standing = judge.take_looks(sampler.sizes, firsts_of(sampler.used()), standing)
        kept, fell = np.flatnonzero(standing.fell == 0), standing.fell
        return conclude(sampler, "The race", judge.guarantee, among=kept, is_subset=True, fell=fell)


def race(
    simulate: Simulator,
    systems: Systems,
    looks: Iterable[int],
    alpha: float = 0.05,
    *,
    sigma: ArrayLike | None = None,
    method: Method = "dp",
    common_random_numbers: bool = False,
    show_progress: bool = True,
    minimize: bool = False,
    seed: int = 0,
    executor: Executor | None = None,
    data: Data = None,
    budget: int = BUDGET,
) -> Result:
    """Screen systems at planned looks, and stop simulating those that are screened out.

    For normal outputs the best survives every look with probability at least 1 − α, whatever the
    true means. The race ends early if only one system is left, or before a look that is over the
    budget; the guarantee holds then too. `compute.procedures` describes the other arguments.

    Parameters
    ----------
    looks : sequence of int
        The running totals of replications at which to screen, such as ``[10, 20, 40]``.
    sigma : float or array_like, optional
        For all systems or for each. With it, `method` is held to cutoffs that cover all the looks
        jointly. Without, ESTTB screens at α split evenly over the looks.
    method : str
        The discrepancy to use with a known `sigma`.
    common_random_numbers : bool
        Give every system the same stream in each replication, and screen by paired tests.
    show_progress : bool
        Whether a race of more than a second shows a bar on standard error.

    Returns
    -------
    Result
        ``details["fell"]`` is the look, from 1, at which each system was screened out; 0 if kept.

    Examples
    --------
    >>> found = race(lambda mean, rng: rng.normal(mean), [0, 5, 5.1], [10, 20, 40])
    >>> found.subset, found.sizes, found.details["fell"]
    ((5, 5.1), array([10, 40, 40]), array([1, 0, 0]))
    """
    draws = partial(streams.independent, common=common_random_numbers)
    sampler = Sampler(simulate, systems, minimize, seed, executor, data, budget, draws)
    known = None if sigma is None else known_sigmas(sigma, sampler.k) ** 2
    return run_race(sampler, looks, alpha, known, method, common_random_numbers, show_progress)
