"""Settings of the topic on when to stop."""

from typing import Annotated

from components.kit.settings import Seed, Settings, number, one_of
from compute.procedures.posterior.quantities import Rule

PICTURES = {
    "regions": "When the rule stops",
    "truth": "How often it is right",
    "slack": "How loose the bounds are",
    "savings": "What exact checks save",
}
PARTS = ("unnamed", "one", "few")
RULES = {"pcs": "pPCS", "pgs": "pPGS", "eoc": "pEOC"}
BOUNDED = {"pgs": "pPGS", "eoc": "pEOC"}
ALLOCATIONS = {"equal": "Equal allocation", "thompson": "Thompson sampling", "ocba": "OCBA"}


class StoppingSettings(Settings):
    """The rule, and what each picture adds to it."""

    stop_picture: Annotated[str, one_of("The picture", list(PICTURES))] = "regions"
    stop_draw: Annotated[str, one_of("What to draw", ["all", *PARTS])] = "all"
    stop_rule: Annotated[str, one_of("The rule", list(RULES))] = "pgs"
    stop_bounded: Annotated[str, one_of("The quantity", list(BOUNDED))] = "pgs"
    stop_confidence: Annotated[float, number("1 − α", 0.6, 0.99)] = 0.95
    stop_delta: Annotated[float, number("δ", 0.05, 1)] = 0.25
    stop_beta: Annotated[float, number("β", 0.02, 0.5)] = 0.05
    stop_difference: Annotated[float, number("The true difference", 0, 1.5)] = 0.3
    stop_paths: Annotated[int, number("Paths", 1, 50, whole=True)] = 20
    stop_allocation: Annotated[str, one_of("The allocation", list(ALLOCATIONS))] = "equal"
    stop_k: Annotated[int, number("k", 2, 100, whole=True)] = 50
    stop_sigma: Annotated[float, number("σ", 0.5, 1.5)] = 1
    stop_runs: Annotated[int, number("Runs", 20, 300, whole=True)] = 200
    stop_seed: Seed = 0

    @property
    def draws_one(self) -> bool:
        """Tell whether to draw a single rule, panel or bound."""
        return self.stop_draw in ("unnamed", "one")

    def rule(self, name: str) -> Rule:
        """Return a rule with these targets."""
        if name == "eoc":
            return Rule(True, 0, self.stop_beta)
        return Rule(False, self.stop_delta * (name == "pgs"), self.stop_confidence)
