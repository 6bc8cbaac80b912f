"""Settings of the Compare tab."""

from typing import Annotated
from urllib.parse import urlencode

from pydantic import field_validator

from components.kit import snapshots
from components.kit.settings import Texts, some_of
from components.views.experiment.settings import (
    INSTANCE,
    INSTANCES,
    PROBLEMS,
    ExperimentSettings,
    setting_up,
)
from compute.experiment import instances

MINE = "mine"


class CompareSettings(ExperimentSettings):
    """Which problems are compared."""

    only: Annotated[tuple[str, ...], some_of("A problem", list(PROBLEMS))] = ()
    """The problems to show, if not all of them."""
    mine: Annotated[tuple[str, ...], some_of("Your problem", ["yes"])] = ()
    problem: str = ""
    """A snapshot of the user's own instance. Without one, theirs is the one set up on Inclusion."""

    @field_validator("problem")
    @classmethod
    def _of_an_instance(cls, problem: str) -> str:
        return snapshots.checked(problem, ExperimentSettings, INSTANCE)

    @classmethod
    def migrated(cls, texts: Texts) -> Texts:
        """Give the user's problem settings of its own, in a link that has `mine` alone."""
        if not texts.get("mine") or texts.get("problem"):
            return texts
        return texts | {"problem": snapshots.packed(cls.model_validate(texts), INSTANCE)}

    @property
    def own(self) -> ExperimentSettings:
        """Settings whose instance is the user's problem."""
        return snapshots.recalled(self, self.problem, INSTANCE) if self.problem else self

    def compared(self) -> dict[str, instances.Instance]:
        """Return each problem, the user's last unless it is one of the others."""
        found = {name: instances.PROBLEMS[name] for name in self.only or PROBLEMS}
        if self.mine and self.own.systems() not in found.values():
            found[MINE] = self.own.systems()
        return found

    def described(self, problem: str) -> tuple[str, str, str]:
        """Return a problem's title, its kind, and the settings that make it the instance."""
        if problem != MINE:
            return *PROBLEMS[problem], setting_up(problem)
        own, texts = self.own, self.own.texts()
        kind = "Typed in" if own.instance == "typed" else INSTANCES[own.instance]
        return "Your problem", kind, urlencode({name: texts[name] for name in own.instance_fields})

    @property
    def caption(self) -> str:
        """The settings that the results depend on."""
        return (
            f"α = {self.alpha:g}{self.stated(self.methods)} · {self.rule} cutoffs · "
            f"{self.reps:,} simulated runs of each problem"
        )
