"""What has changed in the experiment since its curves were pinned."""

from components.kit.methods import P_NORM
from components.kit.snapshots import changes
from components.views.experiment.settings import INSTANCES, ExperimentSettings

NAMES = {
    "k": "the number of systems",
    "n": "the sample size",
    "gap": "System 1’s lead",
    "spread": "the variances",
    "draw": "the draw of variances",
    "means": "the true means",
    "variances": "the variances",
    **{f"v{i}": f"System {i}’s variance" for i in (1, 2, 3)},
    **{f"mu{i}": f"System {i}’s true mean" for i in (1, 2, 3)},
    "alpha": "α",
    "rho": "ρ",
    "rule": "the cutoffs",
    "p": "p",
    "reps": "the number of runs",
    "seed": "the seed",
}


def _abridged(old: str, new: str) -> tuple[str, str]:
    """Cut two long lists down to the place where they first differ."""
    lists = old.split(","), new.split(",")
    if max(map(len, lists)) <= 5:
        return old.replace(",", ", "), new.replace(",", ", ")
    same = (one == other for one, other in zip(*lists, strict=False))
    at = max(0, [*same, False].index(False) - 1)
    first, second = (
        ", ".join(["…"] * bool(at) + items[at : at + 3] + ["…"] * bool(items[at + 3 :]))
        for items in lists
    )
    return first, second


def changed(before: ExperimentSettings, now: ExperimentSettings) -> list[tuple[str, str, str]]:
    """Return each setting that has changed and matters: its name, what it was, and what it is."""
    fields = ["alpha", "rho", "rule", *["p"] * (P_NORM in now.methods), "reps", "seed"]
    found = []
    fields[:0] = [name for name in now.instance_fields[1:] if name in before.instance_fields]
    if before.instance != now.instance:
        found.append(("the problem", *(f"“{INSTANCES[one.instance]}”" for one in (before, now))))
        old, new = (str(len(one.systems()[0])) for one in (before, now))
        found += [(NAMES["k"], old, new)] * (old != new and "k" not in fields)
    others = changes(before, now, ((field, NAMES[field]) for field in fields))
    return [(name, *_abridged(old, new)) for name, old, new in (*found, *others)]
