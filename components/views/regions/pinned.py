"""What has changed since the curves were pinned, and what that did to them."""

from typing import Any

from components.kit.methods import P_NORM
from components.kit.snapshots import changes
from components.views.regions.scene import Scene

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
        named |= {"lead": "the lead over the further rivals", "rival_variance": "their variance"}
    return changes(before, now, named.items())


def _gain(old: float | None, new: float | None) -> float | None:
    if old is None or new is None:
        return None
    return 0.0 if abs(new - old) <= SLIGHT * abs(old) else new - old


def story(scene: Scene) -> dict[str, Any]:
    """Return what the sentence needs: the changes, and their effect on one method's region."""
    if not scene.before:
        return {}
    old = scene.before.regions
    both = [name for name in (scene.settings.focus, *scene.regions) if name in old]
    found: dict[str, Any] = {"changes": changed(scene)}
    if method := next((name for name in both if name in scene.regions), None):
        was, now = old[method], scene.regions[method]
        gains = map(_gain, was.allowances, now.allowances)
        found |= {"method": method, "was": was, "now": now, "gains": list(gains)}
    return found
