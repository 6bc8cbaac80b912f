"""Settings of the topic on looking more than once."""

from typing import Annotated

from components.kit.settings import Seed, Settings, number, one_of

PICTURES = {
    "walk": "The boundary closes in",
    "race": "Racing twenty systems",
    "pick": "Picking one system",
}
METHODS = ("dp", "d2")
TRUE_MEANS = {
    "slippage": "One leads by δ",
    "spread": "Each δ behind the last",
    "equal": "All equal",
}
MOST_LOOKS = 10
PER_LOOK = 10


class LooksSettings(Settings):
    """The picture, and the looks that it is drawn for."""

    looks_picture: Annotated[str, one_of("The picture", list(PICTURES))] = "walk"
    looks_draw: Annotated[str, one_of("What to draw", ["all", "single"])] = "all"
    looks_count: Annotated[int, number("The number of looks", 2, MOST_LOOKS, whole=True)] = 5
    looks_step: Annotated[int, number("The look", 1, MOST_LOOKS, whole=True)] = 3
    looks_method: Annotated[str, one_of("The method", METHODS)] = "dp"
    looks_means: Annotated[str, one_of("The true means", list(TRUE_MEANS))] = "slippage"
    # Picked as a run in which one look's cutoff loses System 1, and the joint cutoff does not.
    looks_seed: Seed = 5440

    @property
    def totals(self) -> tuple[int, ...]:
        """The replications of each system at each look of the walk."""
        return tuple(PER_LOOK * (look + 1) for look in range(self.looks_count))

    @property
    def look(self) -> int:
        """The look that is shown, counted from 1."""
        return min(self.looks_step, self.looks_count)
