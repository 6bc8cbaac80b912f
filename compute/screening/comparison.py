"""What every method makes of the same replications."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from compute.data.samples import Summary
from compute.diagnostics import inspection
from compute.rules import SCREENING_METHODS, for_data
from compute.rules.base import SelectionRule
from compute.rules.from_replications import FromReplications
from compute.rules.problem import Problem
from compute.support import validate
from compute.support.arrays import Mask


def compare(
    samples: Summary,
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
            isinstance(chosen, FromReplications)
            and not samples.is_summary
            and chosen.is_slow(problem)
        ):
            found[chosen.name] = f"{chosen.name} is slow on a file this large. Choose it by itself."
            continue
        try:
            found[chosen.name] = inspection.verdicts(
                samples, chosen, problem, alpha, cutoff_rule
            ).kept
        except ValueError as refusal:
            found[chosen.name] = str(refusal)
    return found
