"""The one answer that the tab gives, on every panel: a screening, the rounds', or a plan's."""

from contextlib import suppress
from dataclasses import dataclass, replace

from components.kit import methods
from components.views.data.settings import DataSettings
from components.views.data.sources import Data
from compute.data.examples import EXAMPLES
from compute.data.model.errors import Doubt
from compute.screening.deciding import decide_outputs
from compute.screening.planning import Decision, plan_samples, with_readings
from compute.screening.result import Screening
from compute.screening.rounds_result import RoundsResult
from compute.screening.screen import screen_outputs

Result = Screening | RoundsResult | Decision
LOOKED_BEFORE = Doubt(
    "Runs were added after a look at these data, so the promise of one screening does not hold. "
    "Go on with a smallest difference, whose promise does."
)


@dataclass(frozen=True)
class Answer:
    """What the headline says."""

    result: Result
    refusal: str = ""
    """Why it is a screening, though a smallest difference was given."""

    @property
    def kind(self) -> str:
        """Which of the three it is."""
        kinds = {Screening: "screening", RoundsResult: "rounds", Decision: "plan"}
        return kinds[type(self.result)]

    @property
    def needs_rounds(self) -> bool:
        """Whether it is a screening of runs that were added after a look."""
        return LOOKED_BEFORE in self.result.doubts

    @property
    def has_winner(self) -> bool:
        """Whether rounds or a plan have come to their end."""
        if isinstance(self.result, RoundsResult):
            return self.result.pick is not None
        return isinstance(self.result, Decision) and self.result.subset is not None


def _screening(settings: DataSettings, data: Data) -> Screening:
    reading = data.outputs.reading
    has_grown = settings.data_first and reading.samples.n.max() > settings.data_first
    if has_grown and settings.source not in EXAMPLES and not data.further:
        reading = replace(reading, doubts=(*reading.doubts, LOOKED_BEFORE))
    return screen_outputs(
        replace(data.outputs, reading=reading),
        data.origin,
        methods.data_rule_named(settings.data_method),
        settings.data_alpha,
        baseline=settings.data_baseline or None,
        paired=settings.is_paired,
        **settings.screening_options(),
    )


def _rounds(settings: DataSettings, data: Data, delta: float) -> RoundsResult:
    return decide_outputs(
        data.outputs,
        data.origin,
        delta,
        settings.data_alpha,
        first=settings.data_first,
        paired=settings.shares_numbers and not data.outputs.reading.samples.is_counts,
        minimize=settings.better == "smaller",
        baseline=settings.data_baseline or None,
    )


def _plan(settings: DataSettings, data: Data, delta: float) -> Decision:
    if data.outputs.requirements:
        raise ValueError("The two-stage plan takes no requirements. Close it, to decide in rounds.")
    first, keep = data.outputs.reading, settings.data_m if settings.is_planning else 1
    # An example holds a first stage alone.
    is_marked = settings.is_planning and (keep > 1 or settings.source not in EXAMPLES)
    found = plan_samples(
        first.samples,
        delta,
        keep,
        settings.data_alpha,
        minimize=settings.better == "smaller",
        second=data.further.samples if data.further else None,
        n0=settings.data_n0 if is_marked else None,
    )
    return with_readings(found, first, data.further, data.origin, data.further_names)


def answer(settings: DataSettings, data: Data) -> Answer:
    """Screen or, given the smallest difference that matters, go on to one system."""
    if not settings.data_delta:
        return Answer(_screening(settings, data))
    is_summary = data.outputs.reading.samples.is_summary and not data.outputs.requirements
    route = _plan if settings.is_planning or is_summary else _rounds
    try:
        return Answer(route(settings, data, settings.data_delta))
    except ValueError as refusal:
        # A paired screening would in turn refuse the unequal sizes that rounds bring about.
        with suppress(ValueError):
            return Answer(_screening(settings, data), str(refusal))
        raise
