"""Settings of the topic on skewed outputs."""

from typing import Annotated

from components.kit.settings import Seed, Settings, number, one_of

PICTURES = {
    "samples": "Why a short sample flatters",
    "skew": "The more skewed, the worse",
    "size": "What more replications do",
}
# Each can be cut into five batches.
SIZES = (10, 20, 30, 50, 100, 200)
# For a lesson's early steps: the rules that each part leaves out.
PARTS = {"blank": ("esttb", "resampled", "batched"), "esttb": ("resampled", "batched")}


class SkewSettings(Settings):
    """The picture, and the outputs that it is drawn for."""

    skew_picture: Annotated[str, one_of("The picture", list(PICTURES))] = "samples"
    skew_draw: Annotated[str, one_of("What to draw", ["all", *PARTS])] = "all"
    skew_n: Annotated[int, one_of("The number of replications", list(map(str, SIZES)))] = 10
    skewness: Annotated[float, number("The skewness", 0, 10)] = 4
    skew_seed: Seed = 0

    @property
    def tail(self) -> str:
        """What the outputs drawn have on their bad side: nothing special, if they are normal."""
        if self.skew_picture == "skew" or self.skewness >= 1:
            return "a long bad tail"
        return "a slightly longer bad tail" if self.skewness else ""

    def draws(self, rule: str) -> bool:
        """Tell whether a rule is in the picture."""
        return rule not in PARTS.get(self.skew_draw, ())
