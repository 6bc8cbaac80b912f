"""Settings of the restricted subsets topic."""

from typing import Annotated

from components.kit.settings import Seed, Settings, number, one_of
from compute.numerics.staged.spectrum import SHORTEST_RUN
from compute.topics.restricted.experiments import K

PICTURES = {
    "region": "What the cap changes",
    "stages": "The two stages",
    "tradeoff": "What m and δ buy",
    "series": "Output with a memory",
    "correlated": "Autocorrelated output",
}
PARTS = ("region", "cost", "pcs", "prices", "independent")
STEPS = ("First stage", "Sample sizes", "Second stage", "The subset")
# The sliders stop where the curves are simulated, so that moving one starts no new run.
DELTAS = tuple(step / 20 for step in (*range(4, 20), *range(20, 41, 2)))
PHIS = tuple(step / 20 for step in (*range(-10, 10, 2), *range(10, 20)))


class RestrictedSettings(Settings):
    """The design, and what each picture adds to it."""

    cap_picture: Annotated[str, one_of("The picture", list(PICTURES))] = "region"
    cap_draw: Annotated[str, one_of("What to draw", ["all", *PARTS])] = "all"
    cap_m: Annotated[int, number("m", 2, K - 1, whole=True)] = 3
    cap_delta: Annotated[float, number("δ", DELTAS[0], DELTAS[-1])] = 0.5
    cap_p: Annotated[float, number("P*", 0.6, 0.99)] = 0.95
    cap_n0: Annotated[int, number("n₀", 10, 100, whole=True)] = 20
    cap_x: Annotated[float, number("A difference", -1000, 1000)] = -0.2
    cap_y: Annotated[float, number("A difference", -1000, 1000)] = -0.25
    cap_step: Annotated[int, number("The step", 1, len(STEPS), whole=True)] = 1
    # Picked as the first seed at which the cap drops a system and the best is kept.
    cap_example: Seed = 7
    cap_phi: Annotated[float, number("φ", PHIS[0], PHIS[-1])] = 0.7
    cap_length: Annotated[int, number("n₀", SHORTEST_RUN, 1000, whole=True)] = SHORTEST_RUN
    cap_runs: Annotated[int, number("Runs", 100, 10_000, whole=True)] = 4000
    cap_seed: Seed = 0

    @property
    def confidence(self) -> str:
        """P* and its α, for a caption."""
        return f"P* = {self.cap_p:g}, so α = {1 - self.cap_p:.6g}"
