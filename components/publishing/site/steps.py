"""What is recorded for one step of a lesson: its view, its controls, its point and its links.

The controls are recorded at the step's own point, and the point at the step's own settings.
Every combination of both would be a hundred times as much.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from html import unescape
from itertools import product
from typing import Any
from urllib.parse import parse_qsl

import numpy as np

from components.kit.settings import Texts, as_text
from components.page.exercises import EXERCISES
from components.page.registry import DEFAULTS, VIEWS
from components.publishing.site.grids import Grid, notches, ordered, some_of
from components.publishing.site.pictures import Reply
from components.teaching.course import Step
from components.views.experiment.settings import TRIO, ExperimentSettings

# By a picture's cost: the most pictures for a step's controls, and the most notches on one slider.
MOST = {"light": (350, 101), "heavy": (130, 21), "simulated": (4, 4)}
# What the buttons that add runs or samples can reach: sums of one number from each row.
COUNTS = {
    "runs": (range(20), range(0, 600, 100)),
    "samples": (range(6), range(0, 400, 100), range(0, 3000, 1000)),
}
# Places of the point along each axis. A cloud of samples moves with it, and cannot be shared.
PLACES, PLACES_WITH_A_CLOUD = 16, 9


def _values(step: Step) -> Texts:
    return DEFAULTS | step.view


def _cost(step: Step, used_a_job: bool) -> str:
    view = VIEWS[step.view["tab"]]
    if used_a_job or issubclass(view.settings, ExperimentSettings):
        return "simulated"
    return "light" if view.lane(view.settings.model_validate(step.view)) == "light" else "heavy"


def _controls(
    step: Step, bindings: Mapping[str, Any], cost: str
) -> Iterator[dict[str, Sequence[str]]]:
    """Yield the axes of each grid for the step's sliders, choices and counts."""
    own, (in_all, on_one) = _values(step), MOST[cost]
    axes: dict[str, Sequence[str]] = {}
    for name in step.controls:
        if (field := name.removeprefix("more-")) in COUNTS:
            sums = {int(own[field]) + sum(parts) for parts in product(*COUNTS[field])}
            axes[field] = ordered([*map(str, sums), DEFAULTS[field]])
        elif name == "methods":
            axes[name] = list(dict.fromkeys([own[name], *some_of(own[name].split(",")[:5])]))
        elif "choices" in bindings.get(name, {}):
            axes[name] = bindings[name]["choices"]
    sliders = [name for name in step.controls if f"{name}-slider" in bindings]
    room = in_all / np.prod([len(values) for values in axes.values()])
    each = min(on_one, max(4, int(room ** (1 / max(1, len(sliders))))))
    for name in sliders:
        stops = bindings[f"{name}-slider"]["stops"]
        axes[name] = notches(stops, own[name], each if len(stops) <= each else min(each, 41))
    if cost == "simulated":
        yield from ({name: values} for name, values in axes.items())
    elif axes:
        yield axes


def _along(ends: Sequence[float], count: int) -> list[float]:
    """Return round places across the view, so that a point carried to the next step fits there."""
    rough = (ends[1] - ends[0]) / count
    sizes = 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 2.5, 4, 5, 7.5, 10])
    size = sizes[np.abs(np.log(sizes / rough)).argmin()]
    steps = np.arange(np.ceil(ends[0] / size), np.floor(ends[1] / size) + 1)
    return [float(f"{size * at:z.10f}") for at in steps]


def _point(step: Step, reply: Reply) -> dict[str, Sequence[str]]:
    """Return the axes of the grid for the step's point."""
    own, handle, layout = _values(step), reply["handle"], reply["figures"][""]["layout"]
    count = PLACES_WITH_A_CLOUD if int(own["samples"]) > 100 else PLACES
    x, y = (_along(layout[axis]["range"], count) for axis in ("xaxis", "yaxis"))
    if handle["kind"] == "posterior":
        return {"aim": [as_text((round(a, 3), round(b, 3))) for a, b in product(x, y)]}
    if handle["kind"] == "truth":
        x, y = ([round(float(own["mu1"]) - lead, 10) for lead in leads] for leads in (x, y))
    fields = {"observed": ("x", "y"), "truth": ("mu2", "mu3")}.get(handle["kind"]) or handle[
        "fields"
    ]
    return {
        field: ordered([*map(as_text, places), own[field]])
        for field, places in zip(fields, (x, y), strict=True)
    }


def _variants(step: Step, bindings: Mapping[str, Any]) -> list[Texts]:
    """Return the settings that the step's links, presets and solution apply."""
    queries = [*re.findall(r"\]\(\?(.*?)\)", step.text), step.record]
    queries += [step.task.solution] if step.task else []
    queries += [one for name in step.controls for one in bindings.get(name, {}).get("options", ())]
    queries += ["fit=valid"] * (step.view.get("picture") == "draw")
    found = (dict(parse_qsl(unescape(query), True)) for query in queries if query)
    return [one for one in found if one.get("tab", step.view["tab"]) == step.view["tab"]]


def has_free_point(step: Step) -> bool:
    """Tell whether the point may go anywhere: only verdicts follow it, and nothing is marked."""
    own = _values(step)
    is_plain = (own["tab"], own["picture"], own["show"]) == ("regions", "regions", "verdicts")
    return is_plain and not step.task and step.ask != "click"


def grids(step: Step, reply: Reply, bindings: Mapping[str, Any], used_a_job: bool) -> list[Grid]:
    """Return the grids for a step whose own picture is `reply`. The first holds that alone."""
    own, variants = _values(step), _variants(step, bindings)
    is_apart = own["tab"] in ("inclusion", "size") and own["instance"] != "three"
    first = Grid(step.view, free=("x", "y") if has_free_point(step) else TRIO * is_apart)
    found = [
        first,
        *(replace(first, axes=one) for one in _controls(step, bindings, _cost(step, used_a_job))),
    ]
    # Most exercises are about the numbers that they open with.
    is_needed = (step.lesson != EXERCISES or step.task or step.record) and not step.hold
    if reply["handle"] and is_needed and not has_free_point(step):
        axes = _point(step, reply)
        for one in variants:
            for field in set(one) & set(axes):
                axes[field] = ordered([*axes[field], one[field]])
        found.append(replace(first, axes=axes))
    return found + [
        replace(first, base=step.view | one) for one in variants if set(one) - set(first.free)
    ]
