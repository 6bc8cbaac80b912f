"""What is left to doubt about pooling, once the rows of each run are averaged."""

from compute.data.checks.factors import MOST_CHECKED, SAMPLED_ROWS, is_factor
from compute.data.layouts import runs
from compute.data.layouts.profile import Profile
from compute.data.model.options import Choices
from compute.data.model.schema import Schema


def one_row_each(profile: Profile, schema: Schema, choices: Choices) -> Profile:
    """Return the table with a row for each run, and only the columns that describe whole runs.

    Words that divide a run's rows, as metrics do, keep a row each: a mean does not excuse them.
    """
    if choices.options.per is None or schema.replication is None:
        return profile
    grid, run = profile.grid, runs.of_rows(profile.grid, schema)
    read = {*schema.system, *schema.values}
    others = [j for j in profile.free if j not in read][:MOST_CHECKED]
    value = schema.results[0]
    dividing = [
        j for j in others if j in profile.words and is_factor(profile, j, run[:SAMPLED_ROWS], value)
    ]
    is_first = runs.firsts(run)
    codes = {j: grid.labels(j)[0] for j in others}
    steady = [j for j in others if (codes[j] == codes[j][is_first][run]).all()]
    parts = grid.groups([*schema.naming, schema.replication, *dividing])
    taken = set(range(len(grid.names))) - {*steady, *dividing, *read.intersection(profile.free)}
    return Profile(grid.only(runs.firsts(parts)), taken, profile.log)
