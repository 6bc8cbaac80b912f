"""What a lesson's conditions may ask about the plane. docs/teaching.md lists them."""

from dataclasses import dataclass
from typing import Any

from components.views.regions.drawing import YOURS, drawing_of
from components.views.regions.figures import true_handle
from components.views.regions.power import kept_at
from components.views.regions.scene import Scene
from components.views.regions.settings import RegionSettings
from compute.plane.observation import Verdict


@dataclass(frozen=True)
class Facts:
    """Each is worked out only if it is asked for."""

    settings: RegionSettings

    def _verdict(self, method: str) -> Verdict:
        alone = self.settings.texts() | {"picture": "regions", "methods": method}
        return Scene.of(RegionSettings.read(alone, {})[0]).verdicts()[method]

    def names(self) -> dict[str, Any]:
        """Return them by the names that conditions use."""
        settings = self.settings
        return {
            "kept": lambda method: self._verdict(method).kept,
            "subset": lambda method: list(self._verdict(method).subset),
            "chance": self.chance,
            "valid": lambda: drawing_of(settings).is_valid(settings.alpha),
        }

    def chance(self, method: str, **changes: str) -> float:
        """Return P(System 1 kept) at the true means: by a method, the floor, or "yours"."""
        settings = RegionSettings.read(self.settings.texts() | changes, {})[0]
        true = true_handle(settings)["at"]
        if method == YOURS:
            return drawing_of(settings).kept(true)
        return kept_at(settings, method, true)
