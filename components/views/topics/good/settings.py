"""Settings of the good selection topic."""

from typing import Annotated

from components.kit.settings import Settings, number, one_of

PICTURES = {
    "pcs": "P(correct selection)",
    "pgs": "P(good selection)",
    "rival": "When a rival improves",
}
PROCEDURES = {
    "bechhofer": "Bechhofer",
    "counterexample1": "Counterexample 1",
    "counterexample2": "Counterexample 2",
    "hayter": "Hayter’s two stages",
    "fixed_number": "Fixed-number subset",
    "fixed_threshold": "Fixed-threshold subset",
    "restricted": "Restricted subset",
    "pairwise": "Pairwise subset",
}
Difference = Annotated[float, number("A difference", -1000, 1000)]


class GoodSettings(Settings):
    """The procedure, and the true differences at which it is read off."""

    good_picture: Annotated[str, one_of("The picture", list(PICTURES))] = "pcs"
    good_procedure: Annotated[str, one_of("The procedure", list(PROCEDURES))] = "bechhofer"
    good_delta: Annotated[float, number("δ", 0.3, 2)] = 1
    good_alpha: Annotated[float, number("α", 0.01, 0.25)] = 0.05
    good_r: Annotated[float, number("r", 1, 3)] = 1
    good_share: Annotated[float, number("d/δ", 0.1, 2)] = 0.5
    good_x: Difference = -0.25
    good_y: Difference = 1.1

    @property
    def reach(self) -> float:
        """How far the map goes. It has two fixed frames, so that the zone is seen to grow."""
        return 3 if self.good_delta >= 0.6 else 1.5
