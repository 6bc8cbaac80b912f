"""What is recorded outside the lessons."""

from urllib.parse import parse_qsl

from components.kit import methods
from components.kit.controls import Form
from components.kit.settings import Texts
from components.page.registry import DEFAULTS, PAPER_FIGURES, VIEWS
from components.publishing.site.grids import Grid, some_of
from components.views.data.settings import PRESETS
from components.views.experiment.settings import PROBLEMS, SIZE_PICTURES, TRIO
from components.views.topics.index import NAMES
from compute.data.examples import EXAMPLES
from compute.rules import DEFAULT_METHODS

VARIANCES = ("0.1", "0.2", "0.5", "1", "2", "3", "4", "6", "10")
ALPHAS = ("0.01", "0.025", "0.05", "0.1", "0.2")
# The sentence of an experiment depends on which methods are ticked, so each choice is recorded.
MOST_TICKS = 8


def regions() -> list[Grid]:
    """Return the opening view. The p-norm is left out, since p would be a fifth slider."""
    ticked = ",".join(name for name in methods.offered() if name != methods.P_NORM)
    axes, free = {"v2": VARIANCES, "v3": VARIANCES}, ("x", "y", "methods", "shade")
    return [
        Grid({"tab": "regions", "methods": ticked, "alpha": alpha, "v1": v1}, axes, 1, free)
        for alpha in ALPHAS
        for v1 in VARIANCES
    ]


def _choices() -> list[str]:
    return some_of([*DEFAULT_METHODS, "adaptive", *methods.own()][:MOST_TICKS])


def experiments() -> list[list[Grid]]:
    """Return Inclusion, Subset size and Compare, in groups that share their simulated runs."""
    axes = {"alpha": ALPHAS, "methods": _choices()}
    pictures = {"size_picture": list(SIZE_PICTURES)}
    groups = [
        [
            Grid({"tab": "inclusion", "instance": name}, axes, 1, (*TRIO, "size_picture")),
            Grid({"tab": "size", "instance": name}, axes | pictures, 1, TRIO),
        ]
        for name in PROBLEMS
    ]
    figures: list[Texts] = [dict(parse_qsl(query, True)) for query in PAPER_FIGURES.values()]
    groups[0] += [
        Grid(one, {"alpha": ALPHAS}, 0, TRIO) for one in figures if one["tab"] != "regions"
    ]
    return [[Grid({"tab": "compare"}, axes, 1)], *groups]


def _topic(name: str) -> Grid:
    form = Form(DEFAULTS)
    VIEWS[name].controls(form)
    chooser = next(one for one in form.bindings.values() if one["field"].endswith("_picture"))
    return Grid({"tab": name}, {chooser["field"]: chooser["choices"]}, 1)


def _example(name: str) -> Grid:
    base = {"tab": "data", "source": name, **PRESETS.get(name, {})}
    axes: dict[str, tuple[str, ...]] = {"data_alpha": ALPHAS}
    # Under a requirement, the panel of methods only says to clear it, which a site cannot.
    if "data_require" not in base:
        axes["panel"] = ("table", "grid")
    # Its warning sends the reader to the paired method.
    if name == "orders":
        axes["data_method"] = (DEFAULTS["data_method"], "paired")
    return Grid(base, axes)


def worked_examples() -> list[Grid]:
    """Return the examples of Your data, and each picture of each topic as it opens."""
    return [*map(_topic, NAMES), *map(_example, EXAMPLES), Grid({"tab": "topics"})]
