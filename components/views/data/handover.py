"""Opens three of a user's systems on Regions."""

from typing import Any
from urllib.parse import urlencode

from components.kit.settings import as_text
from components.views.regions.settings import MOST_NAME, RegionSettings
from compute.plane.observation import rescaled
from compute.plane.regions import frame, region
from compute.rules import DEFAULT_METHODS


def to_regions(request: dict[str, Any]) -> dict[str, Any]:
    """Return the link that shows three systems' summaries as the observed point."""
    names, means, variances = zip(*request["systems"], strict=True)
    if min(variances) <= 0:
        name = names[variances.index(min(variances))]
        return {"failure": f"{name} is constant, and Regions needs a variance. Pick another."}
    point, scaled, unit = rescaled(means, variances, minimize=request["minimize"])
    numbers = dict(zip(["x", "y", "v1", "v2", "v3"], [*point, *scaled], strict=True))
    numbers["unit"] = -unit if request["minimize"] else unit
    texts = {field: as_text(float(f"{value:.5g}")) for field, value in numbers.items()}
    texts |= {f"name{at}": name[:MOST_NAME] for at, name in enumerate(names, 1)}
    texts["alpha"] = request["alpha"]
    if RegionSettings.problems(texts):
        return {"failure": "These three differ too much in scale for Regions. Pick closer ones."}
    regions = [region(scaled, float(texts["alpha"]), name, "tightest") for name in DEFAULT_METHODS]
    texts["axes"] = as_text(frame(regions, scaled, including=point))
    return {"query": urlencode({"tab": "regions"} | texts)}
