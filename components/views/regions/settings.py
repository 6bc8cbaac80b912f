"""Settings of the Regions tab."""

from functools import cached_property
from typing import Annotated

from pydantic import AfterValidator, Field, field_validator

from components.kit import snapshots
from components.kit.methods import FLOOR, NOTHING, offered
from components.kit.settings import Seed, Shared, Texts, Variance, number, number_list, one_of
from compute.plane.drawing import is_monotone
from compute.plane.regions import Frame
from compute.rules.base import MeansRule

PICTURES = {
    "regions": "Regions",
    "disagreement": "Disagreement",
    "power": "Power map",
    "subsets": "All subsets",
    "triangle": "Posterior triangle",
    "cutoff": "Cutoff’s source",
    "story": "Three lines",
    "draw": "Draw your own",
}
SCORES = {"boundary": "Boundary", "map": "Power map", "minus": "Difference"}
STARTS = {"line": "A straight line", "aimed": "Best line for ◇", "upright": "An upright line"}
MODES = ("verdicts", "why", "samples")
STORIES = {"runs": "Runs", "truth": "Truth", "subset": "Subset"}
WHY = ("all", "index", "boundary", "means")
MOST_SAMPLES = 5000
MOST_NAME = 60
MOST_RIVALS = 97
# What Pin keeps: all that moves a curve.
PINNED = ("alpha", "v1", "v2", "v3", "rho", "rule", "p", "rivals", "lead", "rival_variance")


def _view(edges: tuple[float, ...]) -> tuple[float, ...]:
    if edges:
        size = 1e-9 * max(1, *map(abs, edges))
        if len(edges) != 4 or min(edges[1] - edges[0], edges[3] - edges[2]) < size:
            raise ValueError("A view is four numbers: left, right, bottom and top.")
    return edges


def _pair(ends: tuple[float, ...]) -> tuple[float, ...]:
    if ends and not (len(ends) == 2 and ends[0] < ends[1]):
        raise ValueError("A scale is two numbers: bottom and top.")
    return ends


def _boundary(numbers: tuple[float, ...]) -> tuple[float, ...]:
    if numbers and (len(numbers) % 2 or len(numbers) < 4):
        raise ValueError("A drawing is two or more points, each an x and a y.")
    if numbers and not is_monotone(list(zip(numbers[::2], numbers[1::2], strict=True))):
        raise ValueError("A drawing’s points must run from upper left to lower right.")
    return numbers


def can_slide(rule: MeansRule) -> bool:
    """Tell whether one ball, slid along the quadrant, traces a rule's boundary."""
    return rule.measure is rule


Pair = AfterValidator(_pair)
Method = Annotated[str, one_of("The method", offered)]
Difference = Annotated[float, number("A difference", -1e7, 1e7)]
Name = Annotated[str, Field(max_length=MOST_NAME)]
Axes = Annotated[Frame, number_list("Edge", -1e7, 1e7, 4, 4), AfterValidator(_view)]
Zoom = Annotated[tuple[float, ...], number_list("Edge", -1e7, 1e7, 0, 4), AfterValidator(_view)]


class RegionSettings(Shared):
    """The three systems, the picture of their plane, and the point on it."""

    picture: Annotated[str, one_of("The picture", list(PICTURES))] = "regions"
    show: Annotated[str, one_of("What to show", MODES)] = "verdicts"
    x: Difference = -2.4
    y: Difference = -2.9
    rivals: Annotated[int, number("The number of rivals", 0, MOST_RIVALS, whole=True)] = 0
    """Further ones, past Systems 2 and 3. They share the next two settings."""
    lead: Annotated[float, number("The lead", -1e6, 1e6)] = 8
    rival_variance: Variance = 2
    pin: str = ""
    """A snapshot of the settings whose curves stay, faint."""
    shade: Method = "d2"
    method: Method = "d2"
    versus: Method = "dp"
    minus: Annotated[str, one_of("What to subtract", lambda: [NOTHING, FLOOR, *offered()])] = (
        NOTHING
    )
    samples: Annotated[int, number("Samples", 0, MOST_SAMPLES, whole=True)] = 0
    sample_seed: Seed = 0
    runs: Annotated[int, number("Runs", 1, MOST_SAMPLES, whole=True)] = 1
    story: Annotated[str, one_of("The part of the story", list(STORIES))] = "subset"
    why: Annotated[str, one_of("The part of the reason", list(WHY))] = "all"
    """Lessons draw less than all of it on the plane."""
    slide: Annotated[float, number("The slide", 0, 100)] = 0
    """How far the cutoff's ball has slid along the quadrant, in percent; 0 is at the point."""
    level: Difference = 0
    """System 1's sample mean, which the plane does not show."""
    heights: Annotated[tuple[float, ...], number_list("Height", -1e7, 1e7, 0, 2), Pair] = ()
    """The ends of the scale of the sample means, if not those that the axes imply."""
    axes: Axes = (-5.5, 2.5, -5.5, 2.5)
    """Moves only when a region has left it."""
    home: Zoom = ()
    """The axes before they first moved, to which they return when the regions fit again."""
    zoom: Zoom = ()
    """The user's own view, which overrides `axes`."""
    name1: Name = ""
    name2: Name = ""
    name3: Name = ""
    unit: Annotated[float, number("The unit", -1e300, 1e300)] = 0
    """If the systems came from Your data, the plane's unit in theirs; negative when minimising."""
    aim: Annotated[tuple[float, ...], number_list("Aim", -10, 10, 0, 2)] = ()
    """A spot just touched in the triangle, which the server turns into `x` and `y`."""
    drawing: Annotated[
        tuple[float, ...], number_list("Coordinate", -1e7, 1e7, 0, 24), AfterValidator(_boundary)
    ] = ()
    """The points of the user's own boundary, as x, y, x, y… Without them, `start` gives one."""
    start: Annotated[str, one_of("The starting shape", lambda: [*STARTS, *offered()])] = "line"
    score: Annotated[str, one_of("How a drawing is shown", list(SCORES))] = "boundary"
    fit: Annotated[str, one_of("The fit", ["", "valid"])] = ""
    """A request to slide the drawing until it is valid, which the server turns into `drawing`."""

    @field_validator("pin")
    @classmethod
    def _of_curves(cls, pin: str) -> str:
        return snapshots.checked(pin, cls, PINNED)

    @property
    def before(self) -> "RegionSettings | None":
        """The settings that are pinned, if this picture shows them."""
        if not self.pin or self.picture != "regions":
            return None
        return snapshots.recalled(self, self.pin, PINNED).model_copy(update={"pin": ""})

    @property
    def leads(self) -> tuple[float, ...]:
        """System 1's lead over each further rival. Only the regions themselves take those."""
        return (self.lead,) * self.rivals if self.picture == "regions" else ()

    @property
    def variances(self) -> tuple[float, ...]:
        """The sampling variance of every system in the picture."""
        return self.trio_variances + (self.rival_variance,) * len(self.leads)

    @property
    def mode(self) -> str:
        """What is shown beside the regions. The reasons and the samples need three systems."""
        return "verdicts" if self.leads else self.show

    @property
    def point(self) -> tuple[float, float]:
        """The observed point."""
        return self.x, self.y

    @property
    def frame(self) -> Frame:
        """The view on screen. The partition has three sides to show, so it is centred."""
        left, right, bottom, top = self.zoom or self.axes
        if self.picture == "subsets" and not self.zoom:
            reach = 1.4 * max(map(abs, self.axes))
            return -reach, reach, -reach, reach
        return left, right, bottom, top

    @property
    def asked(self) -> tuple[str, ...]:
        """The methods that the picture on screen calls for."""
        return {
            "regions": self.methods,
            "disagreement": (self.method, self.versus),
            "power": (self.method,)
            if self.minus in (NOTHING, FLOOR)
            else (self.method, self.minus),
            "subsets": (self.method,),
            "triangle": ("bayes",),
            "cutoff": (self.method,),
            "story": (self.method,),
            "draw": (self.versus, *(() if self.drawing or self.start in STARTS else [self.start])),
        }[self.picture]

    @property
    def refused(self) -> Texts:
        """Why each of those that does not apply does not."""
        return self._refused

    @cached_property
    def _refused(self) -> Texts:
        return self.refusals(self.asked, self.variances)

    @property
    def drawn(self) -> tuple[str, ...]:
        """Those that are drawn. A picture that needs a method takes a refused one's stand-in."""
        refused = self.refused
        if self.picture == "regions":
            return tuple(name for name in self.asked if name not in refused)
        return tuple(
            self.selection_rule(name).wording.stand_in if name in refused else name
            for name in self.asked
        )

    @property
    def rules(self) -> dict[str, MeansRule]:
        """Each drawn method's selection rule."""
        return {name: self.selection_rule(name) for name in self.drawn}

    @property
    def has_ball(self) -> bool:
        """Whether a ball that can slide is on screen."""
        if (self.picture, self.mode) != ("regions", "why") or not self.focus:
            return False
        return can_slide(self.selection_rule(self.focus))

    @property
    def shows_hill(self) -> bool:
        """Whether the plane holds only the posterior, which is over the true differences."""
        return (self.mode, self.why) == ("why", "index") and "bayes" in self.drawn

    @property
    def caption(self) -> str:
        """The settings that the picture depends on, in a line."""
        variances = ", ".join(f"{variance:g}" for variance in self.trio_variances)
        has_cutoffs = any(rule.measure for rule in self.rules.values())
        cutoffs = f"{self.rule} cutoffs" if has_cutoffs else "no cutoff"
        stated = self.stated(self.drawn)
        lines = [f"α = {self.alpha:g} · sampling variances {variances}{stated} · {cutoffs}"]
        if self.leads:
            each = f"variance {self.rival_variance:g} · System 1’s lead over them {self.lead:g}"
            lines.append(f"Further rivals: {self.rivals} · {each}")
        return "<br>".join(lines)

    @property
    def focus(self) -> str | None:
        """The shaded method: the one chosen if it is ticked, or else the first that is drawn."""
        if self.shade in self.asked:
            return self.shade if self.shade in self.drawn else None
        return next(iter(self.drawn), None)
