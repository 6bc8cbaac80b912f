"""What has changed since the curves were pinned, and what that did to them."""

import math
from typing import Any

from components.kit.methods import P_NORM
from components.kit.snapshots import changes
from components.views.regions.scene import Scene
from compute.plane.regions import Region

# A boundary that moves by less than this share of its distance has stayed about where it was.
SLIGHT = 0.03


def changed(scene: Scene) -> list[tuple[str, str, str]]:
    """Return each setting that has changed and matters: its name, what it was, and what it is."""
    if not scene.before:
        return []
    before, now = scene.before.settings, scene.settings
    named = {f"v{i}": f"System {i}’s variance" for i in (1, 2, 3)}
    named |= {"alpha": "α", "rho": "ρ", "rule": "the cutoffs"}
    named["rivals"] = "the number of further rivals"
    if P_NORM in now.methods:
        named["p"] = "p"
    if before.rivals and now.rivals:
        named |= {
            "lead": "the lead over the further rivals",
            "rival_variance": "the further rivals’ variance",
        }
    return changes(before, now, named.items())


def _gain(old: float | None, new: float | None) -> float | None:
    if old is None or new is None:
        return None
    return 0.0 if abs(new - old) <= SLIGHT * abs(old) else new - old


def _effect(method: str, was: Region, now: Region) -> dict[str, Any]:
    gains = list(map(_gain, was.allowances, now.allowances))
    unknown = 0 if was.is_empty and now.is_empty else math.inf
    size = max(unknown if gain is None else abs(gain) for gain in gains)
    return {"method": method, "was": was, "now": now, "gains": gains, "size": size}


def story(scene: Scene) -> dict[str, Any]:
    """Return what the sentence needs: the changes, and their effect on one method's region.

    That is the shaded method, unless it has stayed where it was and another has not.
    """
    if not scene.before:
        return {}
    old = scene.before.regions
    effects = [_effect(name, old[name], now) for name, now in scene.regions.items() if name in old]

    def rank(effect: dict[str, Any]) -> tuple[bool, float, bool]:
        is_shaded = effect["method"] == scene.settings.focus
        return is_shaded and effect["size"] > 0, effect["size"], is_shaded

    return {"changes": changed(scene)} | max(effects, key=rank, default={})
