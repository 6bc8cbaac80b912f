"""Which systems can be dropped, given their replications."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from compute.data.model.options import takes_options
from compute.data.reading import Reading, read
from compute.data.samples import Samples
from compute.reporting import command
from compute.reporting.command import Origin
from compute.reporting.dots import dots
from compute.reporting.report import Evidence, Report, Reported
from compute.reporting.text import drop_text, mean_format
from compute.rules import SCREENING_METHODS, binary, for_data, resampled
from compute.rules.assumption_free import AssumptionFree
from compute.rules.base import SelectionRule
from compute.rules.problem import Problem
from compute.screening import advice
from compute.screening.second_opinion import second_opinion
from compute.support import validate
from compute.support.arrays import Floats, Ints, Mask
from compute.support.phrases import listing
from compute.support.tabular import Tabular


@dataclass(frozen=True)
class Screening(Tabular, Reported):
    """The systems kept and dropped, with the evidence. Every array has one entry per system.

    Attributes
    ----------
    method, alpha, minimize, rule, paired
        As asked for.
    names : tuple of str
        In the order of the data.
    n, mean, variance : ndarray
        The variance is S², even where known variances were used in its place.
    sd : ndarray
        S, which keeps its digits where values are so small that S² is 0.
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
    doubted : tuple of str
        The systems screened out that a check without the normal assumption would keep.
    notes : tuple of str
        What was noticed in reading the data, and why they were not checked, if they were not.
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
    sd: Floats = field(default_factory=lambda: np.empty(0))
    paired: bool = False
    doubted: tuple[str, ...] = ()
    checked_by: str = ""
    """The method that would keep those."""
    dots: Mapping[int, Floats] = field(default_factory=dict, repr=False)
    """Some replications of the best systems, by position."""
    options: Mapping[str, Any] = field(default_factory=dict, repr=False)
    """The flags of `subsetlab select` that give this answer, other than those for reading."""
    origin: Origin = field(default_factory=Origin, repr=False)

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

    @property
    def is_settled(self) -> bool:
        """Whether one system is left, and nothing doubts it."""
        return self.kept.sum() == 1 and not self.doubted

    @property
    def next_step(self) -> str:
        """What to do now."""
        if self.is_settled:
            return f"Pick {self.subset[0]}: it is the only system left, so no more runs are needed."
        return (
            "To pick one system, decide the smallest difference in means that matters to you. "
            "That sets how many more replications of which systems it takes."
        )

    @property
    def evidence(self) -> Evidence:
        """What a picture of it shows."""
        return Evidence(self.names, self.n, self.mean, self.low, self.high, self.dots)

    def plan_command(self, delta: float | str = "DIFFERENCE", file: str | None = None) -> str:
        """Return the command that says how many more replications it takes to pick one system."""
        options = {"delta": delta, "alpha": self.alpha, "minimize": self.minimize or None}
        return command.line("plan", file or self.origin.file, options, self.origin.reading)

    def contents(self) -> Report:
        """Return what its report says."""
        spec = mean_format(self.sd, self.n)
        verdicts = [
            "kept" if kept else "out, in doubt" if name in self.doubted else "out"
            for name, kept in zip(self.names, self.kept.tolist(), strict=True)
        ]
        method = f"{self.method}{', paired' * self.paired}"
        ask = "" if self.is_settled else f" This works it out: {self.plan_command()}"
        return Report(
            f"SubsetLab on {self.origin.file}: method {method}, error rate {self.alpha:g}",
            self.sentence,
            self.guarantee,
            self.warnings,
            self.next_step + ask,
            self.alpha,
            self.minimize,
            self.evidence,
            self.kept,
            frozenset(self.doubted),
            {
                "Replications": [f"{n:,}" for n in self.n.tolist()],
                "Mean": [format(mean, spec) for mean in self.mean.tolist()],
                "Standard deviation": [format(sd, spec) for sd in self.sd.tolist()],
                "Verdict": verdicts,
                "Out at an error rate above": list(map(drop_text, self.drop_alpha.tolist())),
            },
            "The error rate is the accepted risk of losing the best system. “Never” means that a "
            "system is kept at any rate up to 0.5.",
            [f"{self.account[:1].upper()}{self.account[1:]}", *self.notes],
            command.line("select", self.origin.file, self.options, self.origin.reading),
        )

    def _sentences(self) -> Sequence[str]:
        return self.sentence, self.guarantee, *self.warnings

    def _columns(self) -> dict[str, Any]:
        titles = ["n", "mean", "variance", "low", "high", "kept", "drop_alpha"]
        titles += ["mcb_low", "mcb_high"] * (self.mcb_low is not None)
        return {"name": self.names, **{title: getattr(self, title) for title in titles}}


def best_first(result: Screening) -> Ints:
    """Return the systems' positions, from the best mean down."""
    return result.evidence.best_first(result.minimize)


def _naming(rule: SelectionRule) -> dict[str, str]:
    """Return the option by which a command asks for a rule."""
    return (
        {"method": rule.name} if rule.name in SCREENING_METHODS else {"discrepancy": "FILE.py:NAME"}
    )


def screen_samples(
    samples: Samples,
    method: str | SelectionRule = "esttb",
    alpha: float = 0.05,
    *,
    minimize: bool = False,
    rule: str = "uniform",
    known_variances: bool | ArrayLike = False,
    paired: bool = False,
) -> Screening:
    """Screen samples that are already read. The arguments and errors are those of `screen`."""
    chosen, cutoff_rule = for_data(method, paired), validate.cutoff_rule(rule)
    alpha = validate.alpha(alpha)
    problem = Problem.of(samples, minimize, known_variances)
    verdicts = chosen.screen(problem, alpha, cutoff_rule)
    # Where the two are computed apart, the verdict is the more exact, and settles a close call.
    levels = np.where(
        verdicts.kept,
        np.maximum(verdicts.levels, alpha),
        np.minimum(verdicts.levels, np.nextafter(alpha, 0)),
    )
    low, high = problem.intervals(alpha)
    opinion = second_opinion(problem, chosen, alpha, verdicts.kept)
    is_paired = bool(paired) and chosen.is_pairable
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
        low=low,
        high=high,
        mcb_low=mcb_low,
        mcb_high=mcb_high,
        guarantee=opinion.qualified(chosen.guarantee(alpha, cutoff_rule, problem.known), alpha),
        warnings=(*opinion.warnings, *advice.warnings(problem, chosen, alpha, cutoff_rule)),
        notes=opinion.notes,
        sd=samples.sd,
        paired=is_paired,
        doubted=opinion.doubted,
        checked_by=opinion.method,
        dots=dots(samples, minimize),
        options={
            **_naming(chosen),
            "paired": is_paired or None,
            "rule": cutoff_rule if chosen.has_cutoff_rule else None,
            "alpha": alpha,
            "minimize": bool(minimize) or None,
            **command.variance_options(known_variances),
        },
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
        if (
            isinstance(chosen, AssumptionFree)
            and not samples.is_summary
            and chosen.is_slow(problem)
        ):
            found[chosen.name] = f"{chosen.name} is slow on a file this large. Choose it by itself."
            continue
        try:
            found[chosen.name] = chosen.screen(problem, alpha, cutoff_rule).kept
        except ValueError as refusal:
            found[chosen.name] = str(refusal)
    return found


def remember_facts(samples: Samples, known_variances: bool | ArrayLike = False) -> None:
    """Work out all that screening may need of the replications, in either direction and at any α.

    What would be too slow for a second opinion is left until it is asked for.
    """
    advice.independence(samples)
    check: AssumptionFree = binary.RULE if samples.is_binary else resampled.RULE
    for minimize in (False, True):
        dots(samples, minimize)
        with suppress(ValueError):
            problem = Problem.of(samples, minimize, known_variances)
            check.unfit_to_check(problem, 0.05)
            forms = (binary.RULE, resampled.RULE, check.on_pairs())
            for rule in (for_data("paired"), *(one for one in forms if not one.is_slow(problem))):
                with suppress(ValueError):
                    rule.screen(problem, 0.05, "uniform")


@takes_options
def screen(
    source: Any,
    method: str | SelectionRule = "esttb",
    alpha: float = 0.05,
    *,
    minimize: bool = False,
    maximize: bool = False,
    rule: str = "uniform",
    known_variances: bool | ArrayLike = False,
    paired: bool = False,
    **options: Any,
) -> Screening:
    """Find the systems that could be best, from their replications.

    Parameters
    ----------
    source : path, DataFrame or mapping
        A CSV, TSV, JSON or Excel file, a table, or a mapping of names to samples.
    method : str
        ``esttb`` suits independent systems, ``paired`` common random numbers, and ``mcb``
        independent systems with equal variances. ``lean`` is ``esttb`` with a smaller allowance.
        ``resampled`` allows for skewed outputs, and ``binary`` is exact for outputs of 0 and 1.
        There are also ``d1``, ``d2``, ``dinf``, ``dp``, ``bayes`` and, for known variances,
        ``adaptive``. What `p_norm` or `discrepancy` returns will do too.
    alpha : float
        The chance allowed of dropping the best system, above 0 and at most 0.5.
    minimize, maximize : bool
        Whether smaller or larger is better. With neither, larger is, and a warning says so if the
        values seem to be times, costs or errors.
    rule : {"uniform", "tightest"}
        The cutoffs of ``d1``, ``d2``, ``dinf`` and ``dp``. Tightest ones carry no guarantee
        unless the variances are known.
    known_variances : bool, float or array_like
        True takes the data's variances as the true ones. Numbers give the variance of one
        replication: one for all systems, or one for each.
    paired : bool
        Whether ``resampled`` or ``binary`` should match the systems' replications, as on common
        random numbers.
    **options

    Returns
    -------
    Screening
        The subset, each system's statistics, the guarantee and any warnings. Its ``report`` method
        writes all that as a page to forward.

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
    reading = read(source, **options).directed(minimize, maximize)
    result = screen_samples(
        reading.samples,
        method,
        alpha,
        minimize=minimize,
        rule=rule,
        known_variances=known_variances,
        paired=paired,
    )
    return with_reading(result, reading, Origin.of(source, options, maximize))


def with_reading(result: Screening, reading: Reading, origin: Origin) -> Screening:
    """Add to a screening how its data were read. Doubts about that come before other warnings."""
    warnings = (*(doubt.message for doubt in reading.doubts), *result.warnings)
    notes = (*reading.notes, *result.notes)
    return replace(result, warnings=warnings, notes=notes, account=reading.account, origin=origin)
