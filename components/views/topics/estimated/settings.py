"""Settings of the topic on estimated variances."""

from typing import Annotated

from components.kit.settings import Seed, Settings, number, one_of

PICTURES = {
    "regions": "How the region widens",
    "quiet": "When the best is quiet",
    "sizes": "What it costs",
}
# For a lesson's early steps: the rules that each part leaves out.
PARTS = {"blank": ("plugged", "esttb", "lean"), "plugged": ("esttb", "lean"), "esttb": ("lean",)}


class EstimatedSettings(Settings):
    """The picture, and the sizes at which it is drawn."""

    est_picture: Annotated[str, one_of("The picture", list(PICTURES))] = "regions"
    est_draw: Annotated[str, one_of("What to draw", ["all", *PARTS])] = "all"
    est_n: Annotated[int, number("n", 3, 200, whole=True)] = 5
    est_k: Annotated[int, number("k", 2, 100, whole=True)] = 20
    est_seed: Seed = 0

    def draws(self, rule: str) -> bool:
        """Tell whether a rule is in the picture."""
        return rule not in PARTS.get(self.est_draw, ())
