"""One screening under requirements, and a screening's differences from a baseline."""

from dataclasses import replace

import numpy as np

from compute.diagnostics.second_opinion import Opinion
from compute.procedures.looks.rounds import Rounds
from compute.rules import binary, esttb, for_data, paired
from compute.rules.base import SelectionRule
from compute.screening import advice
from compute.screening.appraisal import Appraisal, differences, position_of
from compute.screening.outputs import Outputs
from compute.screening.result import Screening
from compute.support.phrases import confidence, listing

# The error rates at which each system's verdict is tried, for the one at which it drops out.
RATES = (1e-4, 2e-4, 5e-4, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5)


def check_method(method: str | SelectionRule, known_variances: object) -> None:
    """Refuse a method whose allowances are not those that requirements are judged with."""
    if (
        for_data(method) not in (esttb.RULE, paired.RULE, binary.RULE)
        or known_variances is not False
    ):
        raise ValueError(
            "Requirements go with estimated variances, and the method esttb, paired or binary. "
            "Choose one of those."
        )


def required(result: Screening, outputs: Outputs) -> Screening:
    """Redo a screening as one round, which keeps the best of the systems that meet requirements."""
    k, alpha, samples = len(result.n), result.alpha, outputs.reading.samples
    rounds = Rounds(0, 0, alpha, result.minimize, result.is_paired, outputs.requirements)
    everyone = np.arange(k)
    found = rounds.judge(outputs.samples, everyone, k, alpha)
    kept, levels = ~found.is_out & ~found.is_doubted, np.full(k, np.inf)
    for rate in reversed(RATES):
        levels[rounds.judge(outputs.samples, everyone, k, rate, check=False).is_out] = np.nextafter(
            rate, 0
        )
    opinion = Opinion(tuple(result.names[at] for at in np.flatnonzero(found.is_doubted)))
    warnings = (
        () if result.is_paired else advice.independence(samples, remedy="use the method paired")
    )
    if opinion.doubted:
        warnings = (
            f"A check that allows for skewed outputs would also keep {listing(opinion.doubted)}. "
            "Run more replications.",
            *warnings,
        )
    promise = (
        f"The best system of those that truly meet the requirements, if any does, is kept with "
        f"probability at least {confidence(alpha)}, if {rounds.assumptions(outputs.samples)}."
    )
    return replace(
        result,
        kept=kept,
        drop_alpha=np.where(kept, levels, np.minimum(levels, np.nextafter(alpha, 0))),
        guarantee=opinion.qualified(promise, alpha),
        warnings=warnings,
        notes=found.notes,
        doubted=opinion.doubted,
        checked_by="",
        appraisal=Appraisal.of(k, outputs.requirements, [found]),
    )


def against(result: Screening, outputs: Outputs, baseline: str) -> Screening:
    """Add to a screening each system's difference from a baseline."""
    k, at = len(result.n), position_of(baseline, result.names) or 0
    gaps = differences(outputs.reading.samples, at, result.alpha, k, result.is_paired)
    appraisal = replace(result.appraisal, baseline=result.names[at], difference=gaps)
    return replace(
        result, appraisal=appraisal, notes=(*result.notes, *appraisal.notes(result.alpha))
    )
