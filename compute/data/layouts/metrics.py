"""Which columns are the mean, the spread and the sample size of each metric."""

from collections import defaultdict

from compute.data.cells import headings
from compute.data.layouts.profile import Profile
from compute.data.layouts.row_names import MOST_HEADINGS
from compute.support.names import SPREADS

Columns = dict[str, list[int]]


def _stated(profile: Profile) -> dict[str, Columns]:
    """Return the columns that are headed as statistics, by metric ("" for none) and by kind."""
    grid, found = profile.grid, defaultdict[str, Columns](lambda: defaultdict(list))
    if len(profile.free) > MOST_HEADINGS:
        return found
    columns = [j for j in profile.free if j not in profile.words]
    said = {j: kind for j in columns if (kind := headings.statistic(grid.titles[j]))}
    means = [j for j in said if said[j][0] == "mean"]
    spreads = [j for j in said if said[j][0] in SPREADS]
    for j in spreads:
        # Left of the mean, s or sigma is a setting if the spread follows.
        if headings.key(grid.titles[j]) in ("s", "sigma") and j < min(means or [0]) < spreads[-1]:
            del said[j]
    bare = [j for j in spreads if j in said and not said[j][1]]
    if len({said[j] for j in bare}) < len(bare) or (bare and len(means) > 1):
        # As in "wait, sd, cost, sd": a spread that names no metric is of the column before it.
        owners = {
            j: max((at for at in columns if at < j and at not in bare), default=j) for j in bare
        }
        if len(set(owners.values())) > 1:
            for j, at in owners.items():
                if at in means or not headings.names_statistic(grid.titles[at]):
                    name = (at in means and said[at][1]) or grid.names[at]
                    said[at], said[j] = ("mean", name), (said[j][0], name)
    for j, (statistic, name) in sorted(said.items()):
        found[name][statistic].append(j)
    plain = {headings.key(grid.titles[j]): j for j in columns}
    for name, kinds in found.items():
        # As in "wait, wait_sd".
        if name and "mean" not in kinds and name.replace(" ", "") in plain:
            kinds["mean"] = [plain[name.replace(" ", "")]]
        elif name and "mean" not in kinds and (own := kinds.keys() & SPREADS.keys()):
            # As in "speed_score, speed_se".
            j = min(kinds[kind][0] for kind in own) - 1
            is_plain = j in columns and j not in said
            if is_plain and set(name.split()) <= set(headings.words(grid.titles[j])):
                kinds["mean"] = [j]
    for name, j in plain.items():
        # As in caret's "RMSE, RMSESD".
        if len(name) > 2 and f"{name}sd" in plain and plain[f"{name}sd"] not in said:
            found[name].update(mean=[j], sd=[plain[f"{name}sd"]])
    return found


def metrics(profile: Profile, size: int | None = None) -> dict[str, Columns]:
    """Return each metric that has a mean and a spread, with its columns by kind of statistic.

    `size` is the column of sample sizes, if the user has named it.
    """
    grid, found = profile.grid, _stated(profile)
    shared, means = found.get("", {}), [name for name in found if "mean" in found[name]]
    spread = [j for kind in SPREADS for j in shared.get(kind, [])]
    # "Run count" holds for every metric. "n_servers" is no sample size.
    counted = [name for name in found if name not in means and headings.counts_runs(name)]
    sizes = shared.get("n") or [j for name in counted for j in found[name].get("n", [])]
    sizes = sizes if size is None else [size]
    if not means and spread:
        others = [j for j in profile.measures if not headings.names_statistic(grid.titles[j])]
        others = [j for j in others if j not in sizes]
        at = max((j for j in others if j < min(spread)), default=None)
        is_next = at is not None and all(j in sizes for j in range(at + 1, min(spread)))
        # As in "policy, wait, sd, n". With no n, the columns might be systems and their SD.
        is_named = any(not profile.repeats(j) for j in profile.words if j not in profile.counters)
        is_named = is_named or (0 not in profile.free and not profile.repeats(0))
        is_error = is_named and ("se" in shared or len(others) == 1)
        if len(others) == 1 and "se" in shared:
            at, is_next = others[0], True
        if at is not None and is_next and (sizes or is_error):
            found[""]["mean"], means = [at], [""]
    whole = {
        name: {"n": sizes}
        | (dict(shared) if len(means) == 1 else {})
        | dict(found[name])
        | ({} if size is None else {"n": sizes})
        for name in means
    }
    return {
        name: kinds
        for name, kinds in whole.items()
        if kinds.keys() & {*SPREADS, "±"} or {"lower", "upper"} <= kinds.keys()
    }


def chosen_metric(profile: Profile, found: dict[str, Columns], value: str) -> str | None:
    """Return the metric that `value` names, by its own name or by its mean's column."""
    wanted = headings.squeezed(value)
    for name, kinds in found.items():
        known = (name, *(profile.grid.names[j] for j in kinds["mean"]))
        if value in known or wanted in map(headings.squeezed, filter(None, known)):
            return name
    return None
