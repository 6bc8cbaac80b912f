"""Which columns name the systems, in a table that has a row for each."""

from compute.data.cells import headings
from compute.data.layouts.profile import Profile
from compute.data.model.errors import DataError
from compute.data.model.options import Choices

MOST_HEADINGS = 2000


def naming_columns(profile: Profile, choices: Choices, taken: set[int]) -> tuple[int, ...]:
    """Return the columns that tell the rows apart."""
    if choices.system:
        return choices.system
    rest = [j for j in profile.free if j not in taken and j not in profile.empty][:MOST_HEADINGS]
    titles = profile.grid.titles
    rest = [j for j in rest if titles[j] == "sigma" or not headings.names_statistic(titles[j])]
    named = [j for j in rest if profile.roles[j] == "system" or j in profile.words]
    # Parameters stand to the left of the results.
    before = [j for j in rest if j < min(taken) and j not in profile.counters]
    headed = [j for j in named if profile.roles[j] == "system"]
    for group in (headed, [j for j in named if j in profile.words], before):
        if len(alone := [j for j in group if not profile.repeats(j)]) == 1:
            return (alone[0],)
    factors = [j for j in sorted({*named, *before}) if profile.varies(j)]
    if metric := [j for j in factors if profile.roles[j] == "metric"]:
        # Where metrics are listed, other words say whose they are: a server's, say.
        factors = [j for j in factors if j in headed] or [j for j in factors if j not in metric]
    crossed = [j for j in factors if profile.repeats(j)]
    if len(crossed) > 1 and profile.tell_apart([*crossed, *metric]):
        return tuple(crossed)
    candidates = factors or [j for j in rest if j not in profile.counters] or rest
    if len(candidates) > 1:
        fixes = [{"system": [profile.grid.names[j]]} for j in candidates[:3]]
        message = f"Choose the system column: {profile.names(candidates)}."
        raise DataError(message, "system", fixes=fixes)
    if not candidates:
        profile.log.notes.append("No column names the systems, so they are 1, 2, … by row.")
    return tuple(candidates)
