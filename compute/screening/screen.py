"""Which systems can be dropped, given their replications."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from compute.data.reading import Reading, read
from compute.data.samples import Samples
from compute.estimation.problem import Problem
from compute.rules import SCREENING_METHODS, for_data
from compute.rules.base import SelectionRule
from compute.screening import advice
from compute.support import laws, validate
from compute.support.arrays import Floats, Ints, Mask
from compute.support.phrases import listing
from compute.support.tabular import Tabular


@dataclass(frozen=True)
class Screening(Tabular):
    """The systems kept and dropped, with the evidence. Every array has one entry per system.

    Attributes
    ----------
    method, alpha, minimize, rule
        As asked for.
    names : tuple of str
        In the order of the data.
    n, mean, variance : ndarray
        The variance is S², even where known variances were used in its place.
    kept : ndarray of bool
        The verdicts.
    drop_alpha : ndarray
        A system is dropped once α exceeds this. Infinite if it is kept at every α up to 0.5.
    low, high : ndarray
        Each mean's own 1 − α interval. These are not simultaneous, and do not decide the verdict.
    mcb_low, mcb_high : ndarray or None
        Under ``mcb``, Hsu's simultaneous intervals for each mean minus the best of the others.
    guarantee : str
        What the subset promises, and what that assumes.
    warnings : tuple of str
        Doubts about the reading, and assumptions that look wrong, each with what to do.
    notes : tuple of str
        What was noticed in reading the data.
    account : str
        One line on how the data were read.
    """

    method: str
    alpha: float
    minimize: bool
    rule: str
    names: tuple[str, ...]
    n: Ints
    mean: Floats
    variance: Floats
    kept: Mask
    drop_alpha: Floats
    low: Floats
    high: Floats
    mcb_low: Floats | None
    mcb_high: Floats | None
    guarantee: str
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    account: str = ""

    @property
    def subset(self) -> tuple[str, ...]:
        """The names of the systems kept."""
        return tuple(self.names[at] for at in np.flatnonzero(self.kept))

    @property
    def sentence(self) -> str:
        """Which systems are kept, best first, and in which direction."""
        order = best_first(self)
        subset, k = [self.names[at] for at in order[self.kept[order]]], len(self.names)
        count = f"{len(subset):,} of {k:,}"
        if len(subset) == k:
            count = "both" if k == 2 else f"all {k:,}"
        direction = "smaller" if self.minimize else "larger"
        return f"Keep {count} systems ({direction} is better): {listing(subset)}."

    def _sentences(self) -> Sequence[str]:
        return self.sentence, self.guarantee, *self.warnings

    def _columns(self) -> dict[str, Any]:
        titles = ["n", "mean", "variance", "low", "high", "kept", "drop_alpha"]
        titles += ["mcb_low", "mcb_high"] * (self.mcb_low is not None)
        return {"name": self.names, **{title: getattr(self, title) for title in titles}}


def best_first(result: Screening) -> Ints:
    """Return the systems' positions, from the best mean down."""
    return np.argsort(result.mean if result.minimize else -result.mean, kind="stable")


def screen_samples(
    samples: Samples,
    method: str | SelectionRule = "esttb",
    alpha: float = 0.05,
    *,
    minimize: bool = False,
    rule: str = "uniform",
    known_variances: bool | ArrayLike = False,
) -> Screening:
    """Screen samples that are already read. The arguments and errors are those of `screen`."""
    chosen, cutoff_rule = for_data(method), validate.cutoff_rule(rule)
    alpha = validate.alpha(alpha)
    problem = Problem.of(samples, minimize, known_variances)
    verdicts = chosen.screen(problem, alpha, cutoff_rule)
    # Where the two are computed apart, the verdict is the more exact, and settles a close call.
    levels = np.where(
        verdicts.kept,
        np.maximum(verdicts.levels, alpha),
        np.minimum(verdicts.levels, np.nextafter(alpha, 0)),
    )
    margin = laws.reach(alpha / 2, problem.df) * problem.s * problem.unit
    mcb_low, mcb_high = verdicts.intervals or (None, None)
    return Screening(
        method=chosen.name,
        alpha=alpha,
        minimize=bool(minimize),
        rule=rule,
        names=samples.names,
        n=samples.n,
        mean=samples.mean,
        variance=samples.variance,
        kept=verdicts.kept,
        drop_alpha=np.where(verdicts.kept & (levels >= 0.5 - 1e-9), np.inf, levels),
        low=samples.mean - margin,
        high=samples.mean + margin,
        mcb_low=mcb_low,
        mcb_high=mcb_high,
        guarantee=chosen.guarantee(alpha, cutoff_rule, problem.known),
        warnings=advice.warnings(problem, chosen, alpha, cutoff_rule),
    )


def compare(
    samples: Samples,
    alpha: float = 0.05,
    *,
    minimize: bool = False,
    rule: str = "uniform",
    known_variances: bool | ArrayLike = False,
    methods: Sequence[str | SelectionRule] = SCREENING_METHODS,
) -> dict[str, Mask | str]:
    """Return what each method keeps, or the sentence that says why it cannot be used."""
    cutoff_rule, alpha = validate.cutoff_rule(rule), validate.alpha(alpha)
    problem = Problem.of(samples, minimize, known_variances)
    found: dict[str, Mask | str] = {}
    for chosen in map(for_data, methods):
        try:
            found[chosen.name] = chosen.screen(problem, alpha, cutoff_rule).kept
        except ValueError as refusal:
            found[chosen.name] = str(refusal)
    return found


def screen(
    source: Any,
    method: str | SelectionRule = "esttb",
    alpha: float = 0.05,
    *,
    minimize: bool = False,
    rule: str = "uniform",
    known_variances: bool | ArrayLike = False,
    system: str | Sequence[str] = (),
    value: str | None = None,
    replication: str | None = None,
    where: Any = (),
    sheet: str | None = None,
    layout: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    n: int | None = None,
    spread: str | None = None,
    confidence: float | None = None,
    ignore: str | Sequence[str] = (),
    skip_rows: Sequence[int] = (),
    use_rows: Sequence[int] = (),
) -> Screening:
    """Find the systems that could be best, from their replications.

    Parameters
    ----------
    source : path, DataFrame or mapping
        A CSV, TSV or Excel file, a table, or a mapping of names to samples.
    method : {"esttb", "lean", "paired", "mcb", "d1", "d2", "dinf", "dp", "bayes", "adaptive"}
        ``esttb`` suits independent systems, ``paired`` common random numbers, and ``mcb``
        independent systems with equal variances. ``lean`` is ``esttb`` with a smaller allowance.
        ``adaptive`` needs known variances. What `p_norm` or `discrepancy` returns will do too.
    alpha : float
        The chance allowed of dropping the best system, above 0 and at most 0.5.
    minimize : bool
        Whether smaller is better.
    rule : {"uniform", "tightest"}
        The cutoffs of ``d1``, ``d2``, ``dinf`` and ``dp``. Tightest ones carry no guarantee
        unless the variances are known.
    known_variances : bool, float or array_like
        True takes the data's variances as the true ones. Numbers give the variance of one
        replication: one for all systems, or one for each.
    system : str or sequence of str, optional
        The columns that together name a system.
    value, replication : str, optional
        The column of measurements, and the one that matches replications across systems.
    where : optional
        Pairs of a column and a value. Only the rows that match are read.
    sheet : str, optional
        The sheet of a workbook.
    layout : {"wide", "long", "summary", "rows"}, optional
        Worked out from the data when not given, as are the next three.
    header : bool, optional
        Whether the table has a row of column names.
    decimal, encoding : str, optional
        The decimal mark and the text encoding of a file.
    n, spread, confidence : optional
        A summary's sample size, what stands beside its means ("sd", "se", "variance" or
        "half-width"), and a half-width's level.
    ignore, skip_rows, use_rows : optional
        Columns and rows to leave out, and rows to read though they look like statistics.

    Returns
    -------
    Screening
        The subset, each system's statistics, the guarantee and any warnings.

    Raises
    ------
    ValueError
        If the data cannot be read or the method cannot take them. The message says what to do.

    Examples
    --------
    >>> waits = {
    ...     "one desk": [9.1, 8.4, 9.9, 9.4, 8.8],
    ...     "two desks": [4.2, 5.1, 4.6, 3.9, 4.8],
    ...     "kiosk": [4.9, 4.4, 4.1, 5.3, 5.0],
    ... }
    >>> result = screen(waits, minimize=True)
    >>> result.subset
    ('two desks', 'kiosk')
    >>> result.sentence
    'Keep 2 of 3 systems (smaller is better): two desks and kiosk.'
    """
    reading = read(
        source,
        system=system,
        value=value,
        replication=replication,
        where=where,
        sheet=sheet,
        layout=layout,
        header=header,
        decimal=decimal,
        encoding=encoding,
        n=n,
        spread=spread,
        confidence=confidence,
        ignore=ignore,
        skip_rows=skip_rows,
        use_rows=use_rows,
    )
    result = screen_samples(
        reading.samples,
        method,
        alpha,
        minimize=minimize,
        rule=rule,
        known_variances=known_variances,
    )
    return with_reading(result, reading)


def with_reading(result: Screening, reading: Reading) -> Screening:
    """Add to a screening how its data were read. Doubts about that come before other warnings."""
    warnings = (*(doubt.message for doubt in reading.doubts), *result.warnings)
    return replace(result, warnings=warnings, notes=reading.notes, account=reading.account)
