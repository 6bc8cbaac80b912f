"""From a first stage of replications to a decision: how many more to run, and then what to keep."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from compute.data.further import read_further
from compute.data.reading import read
from compute.data.samples import Samples
from compute.estimation.pairwise_rules import esttb_kept
from compute.estimation.problem import Problem
from compute.screening import advice
from compute.selection.uniform_cutoffs import sidak
from compute.support import validate
from compute.support.arrays import Floats, Ints, Mask
from compute.support.phrases import listing
from compute.support.tabular import Tabular
from compute.topics.restricted import plan_second_stage
from compute.topics.restricted.constants import MOST_CONFIDENCE
from compute.topics.search import rinott_constant
from compute.topics.stages import Stages, joined
from compute.topics.stopping import assess
from compute.topics.stopping.quantities import Assessment

MOST_REPLICATIONS = 1e15


@dataclass(frozen=True)
class Decision(Tabular):
    """What is still to be run or, once nothing is, the answer. Arrays have one entry per system.

    Attributes
    ----------
    names : tuple of str
        In the order of the data.
    n, mean : ndarray
        Of all replications so far, a second stage's included.
    total, more : ndarray
        The replications needed in all, and those still missing; none more once screened out.
    contending : ndarray of bool
        The systems that the first stage has not screened out.
    subset : tuple of str or None
        The one system picked, or the at most `keep` kept. None while any `more` is needed.
    guarantee, warnings, notes, account
        As in `screen`'s result.
    """

    keep: int
    delta: float
    alpha: float
    minimize: bool
    names: tuple[str, ...]
    n: Ints
    mean: Floats
    total: Ints
    more: Ints
    contending: Mask
    subset: tuple[str, ...] | None
    guarantee: str
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    account: str = ""

    @property
    def kept(self) -> Mask:
        """The systems in the subset or, until there is one, those still contending."""
        return self.contending if self.subset is None else np.isin(self.names, self.subset)

    @property
    def sentence(self) -> str:
        """The answer, or what is missing for one."""
        direction = f"({'smaller' if self.minimize else 'larger'} is better)"
        if self.subset is not None:
            return f"{'Pick' if self.keep == 1 else 'Keep'} {listing(self.subset)} {direction}."
        aim = "pick one system" if self.keep == 1 else f"keep at most {self.keep:,}"
        each = [f"{self.more[at]:,} of {self.names[at]}" for at in np.flatnonzero(self.more)]
        total = sum(self.more.tolist())
        count = f"{total:,} more replication{'s' * (total > 1)}"
        # The table has them all, and a long list would bury the total.
        shares = f": {listing(each)}" if len(each) <= 4 else f" over {len(each):,} systems"
        return f"To {aim} {direction}, run {count}{shares}."

    def _sentences(self) -> Sequence[str]:
        return self.sentence, self.guarantee, *self.warnings

    def _columns(self) -> dict[str, Any]:
        columns = {"name": self.names, "n": self.n, "mean": self.mean, "more": self.more}
        return columns | {"kept": self.kept}


def _screen_then_select(
    first: Samples, both: Samples, delta: float, alpha: float, minimize: bool
) -> tuple[Ints, Mask, tuple[str, ...] | None]:
    """Spend half of α on screening, and half on Rinott's procedure among the survivors."""
    problem, k = Problem.of(first, minimize, False), len(first.n)
    contending = esttb_kept(problem.x, problem.s, problem.df, alpha / 2)
    total = np.zeros(k)
    if contending.sum() > 1:
        if (p_star := 1 - sidak(alpha / 2, k - 1)) > 1 - 1e-15:
            raise ValueError(f"alpha = {alpha:g} is too small to plan for. Give a larger one.")
        h = rinott_constant(2, p_star, int(first.n.min()))
        with np.errstate(over="ignore"):
            total = np.ceil((h * np.sqrt(first.variance * contending) / delta) ** 2)
    if total.max() > MOST_REPLICATIONS:
        raise ValueError(
            f"delta = {delta:g} is so small beside the noise that it would take over "
            f"{MOST_REPLICATIONS:.0e} replications. Give a larger one, in the data's units."
        )
    needed = np.maximum(total.astype(np.int64), first.n)
    best = np.where(contending, problem.sign * both.mean, -np.inf).argmax()
    return needed, contending, None if (needed > both.n).any() else (first.names[best],)


def _check_several(first: Samples, both: Samples, keep: int, alpha: float) -> None:
    """Refuse what restricted subset selection cannot take, in the words of `plan`."""
    if both.values is None:
        raise ValueError(
            f"Keeping several needs the replications themselves, and the "
            f"{'first' if first.values is None else 'second'} stage is a summary. Give them, or "
            "keep 1."
        )
    least, most = 1 - MOST_CONFIDENCE, 1 - (keep + 1) / (2 * len(first.n))
    if not least * (1 - 1e-9) <= alpha < most * (1 - 1e-8):
        raise ValueError(
            f"To keep {keep:,} of {len(first.n):,}, alpha must be at least {least:.1g} and below "
            f"{most:.4g}, which a guess achieves, but it is {alpha:g}."
        )


def _perhaps_both(first: Samples, both: Samples, total: Ints) -> tuple[str, ...]:
    """Warn of a second stage whose size suggests that it holds the first too."""
    asked = total > first.n
    if not asked.any() or ((both.n - first.n)[asked] != total[asked]).any():
        return ()
    return (
        "The second stage has exactly as many replications as were needed in all. If it includes "
        "the first stage, that has been counted twice: give the further replications alone.",
    )


def plan_samples(
    first: Samples,
    delta: float,
    keep: int = 1,
    alpha: float = 0.05,
    *,
    minimize: bool = False,
    second: Samples | None = None,
    n0: int | None = None,
) -> Decision:
    """Plan for samples that are already read, as `plan` does.

    With `keep` above 1, `n0` says that only so many of `first` are the first stage.
    """
    keep, alpha, k = validate.whole("keep", keep, least=1), validate.alpha(alpha), len(first.n)
    if not (isinstance(delta, Real) and 0 < float(delta) < math.inf):
        raise ValueError(
            f"delta, the least difference that matters, must be above 0, not {delta!r}."
        )
    if keep >= k:
        raise ValueError(f"There are {k:,} systems, so keep from 1 to {k - 1:,}, not {keep:,}.")
    stages = Stages(first) if second is None else joined(first, second)
    both, notes = stages.both, list(stages.notes)
    if keep == 1:
        total, contending, subset = _screen_then_select(first, both, delta, alpha, minimize)
        promise = f"The pick is within {delta:g} of the best"
    else:
        _check_several(first, both, keep, alpha)
        n0 = n0 or int(first.n.min())
        found = plan_second_stage(both.by_name(), keep, delta, 1 - alpha, n0=n0, minimize=minimize)
        total, contending, subset = found.total, np.ones(k, bool), found.subset
        promise = f"The subset holds a system within {delta:g} of the best (the best itself, if it "
        promise += "leads by that much)"
        if n0 < first.n.max():
            notes.append(f"The first {n0:,} replications of each system are the first stage.")
    return Decision(
        keep,
        float(delta),
        alpha,
        bool(minimize),
        first.names,
        both.n,
        both.mean,
        total,
        np.maximum(total - both.n, 0),
        contending,
        subset,
        f"{promise} with probability at least {100 * (1 - alpha):.10g}%, if the systems are "
        "independent and their outputs normal.",
        (*stages.warnings, *_perhaps_both(first, both, total), *advice.independence(first)),
        tuple(notes),
    )


def plan(
    source: Any,
    delta: float,
    keep: int = 1,
    alpha: float = 0.05,
    *,
    minimize: bool = False,
    second: Any = None,
    **reading: Any,
) -> Decision:
    """Say how many more replications it takes to pick one system, or to keep a few; then do so.

    Parameters
    ----------
    source : path, DataFrame or mapping
        The first stage, as for `screen`. Sample sizes may differ.
    delta : float
        The smallest difference in means that matters, in the data's units.
    keep : int
        With 1, screen and then select. With more, keep at most so many by restricted subset
        selection, which needs the replications themselves rather than a summary.
    alpha : float
        The chance allowed of keeping no system within `delta` of the best.
    minimize : bool
        Whether smaller is better.
    second : path, DataFrame or mapping, optional
        The further replications, laid out like the first. Give the same `source` again with it.
    **reading
        How to read both, as for `screen`.

    Returns
    -------
    Decision

    Raises
    ------
    ValueError
        If the data cannot be read, or an argument is out of range. The message says what to do.

    References
    ----------
    Nelson, Swann, Goldsman and Song, "Simple Procedures for Selecting the Best Simulated System
    When the Number of Alternatives Is Large", 2001. Boesel, Nelson and Kim, "Using Ranking and
    Selection to 'Clean up' after Simulation Optimization", 2003.

    Examples
    --------
    >>> first = {"a": [9.1, 9.4, 8.8, 9.3, 9.0], "b": [9.2, 9.7, 9.1, 9.5], "c": [4.1, 4.4, 4.2]}
    >>> plan(first, delta=1).sentence
    'To pick one system (larger is better), run 3 more replications: 3 of b.'
    >>> plan(first, delta=1, second={"b": [9.4, 9.6, 9.3]}).subset
    ('b',)
    """
    first = read(source, **reading)
    further = None if second is None else read_further(second, first, **reading)
    samples = further.samples if further else None
    found = plan_samples(first.samples, delta, keep, alpha, minimize=minimize, second=samples)
    readings = [first, further] if further else [first]
    doubts = (doubt.message for one in readings for doubt in one.doubts)
    notes = (note for one in readings for note in one.notes)
    return replace(
        found,
        warnings=(*doubts, *found.warnings),
        notes=(*notes, *found.notes),
        account=first.account,
    )


def assess_samples(
    samples: Samples,
    delta: float,
    alpha: float = 0.05,
    beta: float | None = None,
    *,
    minimize: bool = False,
    known_variances: bool | ArrayLike = False,
) -> Assessment:
    """Return each system's posterior PGS and EOC, and whether sampling may stop."""
    problem = Problem.of(samples, minimize, known_variances)
    return assess(
        problem.sign * samples.mean,
        (problem.s * problem.unit) ** 2,
        delta,
        alpha=alpha,
        beta=beta,
        df=None if problem.known else problem.df,
        names=samples.names,
    )
