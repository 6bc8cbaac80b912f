"""Settings of the Compare tab."""

from typing import Annotated

from components.kit.settings import some_of
from components.views.experiment.settings import INSTANCES, PROBLEMS, ExperimentSettings
from compute.experiment import instances

MINE = "mine"


class CompareSettings(ExperimentSettings):
    """Which problems are compared. The instance is the one set up on Inclusion."""

    only: Annotated[tuple[str, ...], some_of("A problem", list(PROBLEMS))] = ()
    """The problems to show, if not all of them."""
    mine: Annotated[tuple[str, ...], some_of("Your problem", ["yes"])] = ()

    def compared(self) -> dict[str, instances.Instance]:
        """Return each problem, the user's last unless it is one of the others."""
        found = {name: instances.PROBLEMS[name] for name in self.only or PROBLEMS}
        if self.mine and self.systems() not in found.values():
            found[MINE] = self.systems()
        return found

    def described(self, problem: str) -> tuple[str, str]:
        """Return a problem's title, and what kind of problem it is."""
        return ("Your problem", INSTANCES[self.instance]) if problem == MINE else PROBLEMS[problem]

    @property
    def caption(self) -> str:
        """The settings that the results depend on."""
        return (
            f"α = {self.alpha:g}{self.stated(self.methods)} · {self.rule} cutoffs · "
            f"{self.reps:,} simulated runs of each problem"
        )
