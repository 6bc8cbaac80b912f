"""Settings of the experiment."""

from collections.abc import Iterable
from typing import Annotated

from pydantic import ValidationInfo, field_validator

from components.kit import snapshots
from components.kit.settings import Seed, Shared, number, number_list, one_of, some_of
from compute.experiment import instances
from compute.support.names import PRESETS

# Each of `instances.PROBLEMS`: its title, and what kind of problem it is.
PROBLEMS = {
    "paper": ("Ever worse", "Each trails the last"),
    "apart": ("Far apart", "Most are hopeless"),
    "leader": ("One leader", "The rest tie behind it"),
    "noisy": ("A noisy leader", "Its rivals are quiet"),
    "tied": ("Half are tied", "Ten share the lead"),
    "laggards": ("Quiet laggards", "Fifteen noisy ones lead"),
}
INSTANCES = {
    **{name: title for name, (title, _) in PROBLEMS.items()},
    "three": "The three from Regions",
    "slippage": "Slippage",
    "equal": "All means equal",
    "typed": "Type your own",
}
MOST_SYSTEMS = 200
SIZE_PICTURES = {"rows": "A row each", "overlaid": "Overlaid"}
TRIO = ("v1", "v2", "v3", "mu1", "mu2", "mu3")
# All that makes the instance, and with it all that moves a curve.
INSTANCE = ("instance", "k", "n", "gap", "spread", "draw", "means", "variances", *TRIO)
PINNED = ("alpha", "rho", "rule", "p", "reps", "seed", *INSTANCE)


def setting_up(problem: str) -> str:
    """Return the settings that make one of `PROBLEMS` the instance, as in a link."""
    paper = f"&k=20&n=5&spread=drawn&draw={instances.PAPER_VARIANCE_SEED}"
    return f"instance={problem}{paper if problem == 'paper' else ''}"


class ExperimentSettings(Shared):
    """The instance to simulate, and how long to run."""

    instance: Annotated[str, one_of("The instance", list(INSTANCES))] = "paper"
    k: Annotated[int, number("k", 2, MOST_SYSTEMS, whole=True)] = 20
    n: Annotated[int, number("n", 1, 1_000_000, whole=True)] = 5
    gap: Annotated[float, number("The lead", 0, 1e6)] = 1
    spread: Annotated[str, one_of("The variances", ["drawn", "equal"])] = "drawn"
    draw: Annotated[int, number("The draw", 0, 999_999_999, whole=True)] = (
        instances.PAPER_VARIANCE_SEED
    )
    means: Annotated[tuple[float, ...], number_list("Mean", -1e12, 1e12, 2, MOST_SYSTEMS)] = (
        0,
        -0.5,
        -1,
        -2,
        -4,
    )
    variances: Annotated[
        tuple[float, ...], number_list("Variance", 1e-12, 1e12, 1, MOST_SYSTEMS)
    ] = (10,)
    reps: Annotated[int, number("The number of runs", 100, 100_000, whole=True)] = 10_000
    seed: Seed = 0
    floor: Annotated[tuple[str, ...], some_of("The floor", ["yes"])] = ("yes",)
    size_picture: Annotated[str, one_of("The picture", list(SIZE_PICTURES))] = "rows"
    run_pin: str = ""
    """A snapshot of the settings whose curves stay, faint."""

    @field_validator("run_pin")
    @classmethod
    def _of_curves(cls, pin: str) -> str:
        return snapshots.checked(pin, ExperimentSettings, PINNED)

    @field_validator("variances")
    @classmethod
    def _one_for_each_mean(
        cls, variances: tuple[float, ...], info: ValidationInfo
    ) -> tuple[float, ...]:
        means = info.data.get("means")
        if info.data.get("instance") == "typed" and means and len(variances) not in (1, len(means)):
            raise ValueError(
                f"There are {len(means)} means but {len(variances)} variances. "
                f"Give {len(means)}, or one for all."
            )
        return variances

    @property
    def before(self) -> "ExperimentSettings | None":
        """The settings that are pinned."""
        return snapshots.recalled(self, self.run_pin, PINNED) if self.run_pin else None

    @property
    def instance_fields(self) -> tuple[str, ...]:
        """The settings that this kind of instance depends on."""
        if self.instance not in PRESETS:
            own = {"three": TRIO, "typed": ("means", "variances", "n")}
            return "instance", *own.get(self.instance, ())
        lead, draw = ("gap",) * (self.instance == "slippage"), ("draw",) * (self.spread == "drawn")
        return "instance", "k", "n", "spread", *lead, *draw

    def systems(self) -> instances.Instance:
        """Return the true means and the sampling variances."""
        if self.instance == "three":
            return self.trio_means, self.trio_variances
        if self.instance == "typed":
            return instances.sampled(self.means, self.variances, self.n)
        if self.instance not in PRESETS:
            return instances.PROBLEMS[self.instance]
        return instances.generated(self.instance, self.k, self.n, self.gap, self.spread, self.draw)

    def simulated(self, methods: Iterable[str], k: int) -> list[str]:
        """Return those of some methods whose cutoffs for k systems are simulated."""
        return [name for name in methods if self.selection_rule(name).is_simulated(k, self.rule)]

    @property
    def caption(self) -> str:
        """The settings that the results depend on, in two lines."""
        variances = self.systems()[1]
        low, high = min(variances), max(variances)
        stated = f"from {low:.3g} to {high:.3g}" if low < high else f"all {low:.3g}"
        if len(variances) <= 6:
            stated = ", ".join(f"{variance:.3g}" for variance in variances)
        if self.instance in PRESETS and self.spread == "drawn":
            stated += f" (draw {self.draw})"
        return (
            f"α = {self.alpha:g}{self.stated(self.methods)} · sampling variances {stated} · "
            f"{self.rule} cutoffs<br>"
            f"{len(variances)} systems, {self.instance} instance · {self.reps:,} simulated runs"
        )

    @property
    def is_published(self) -> bool:
        """Tell whether the paper's table describes this experiment, up to the draw of variances."""
        design = (self.instance, self.k, self.n, self.spread, self.alpha, self.rule)
        return not self.rho and design == ("paper", 20, 5, "drawn", 0.05, "tightest")
