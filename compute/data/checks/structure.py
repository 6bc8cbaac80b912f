"""Checks of a reading against the table's structure. Each asks, or warns if the user has chosen."""

import re

import numpy as np

from compute.data.cells import headings
from compute.data.checks import between_runs, leftovers, pooling
from compute.data.checks.factors import MOST_CHECKED, is_metric, ways_apart
from compute.data.layouts import grouping
from compute.data.layouts.candidates import is_clock
from compute.data.layouts.profile import Profile
from compute.data.model.options import Choices
from compute.data.model.schema import Schema
from compute.data.model.text import listing, quote
from compute.support.arrays import Ints

# Down the rows of a summary, these head what was measured.
_MEASURED = ("outcome", "outcomes", "endpoint", "quantity", "performancemeasure", "outcomemeasure")
# Other words for a task, such as "case" and "prompt", head systems as often.
_TASKS = ("task", "tasks", "dataset", "datasets")
_SIZE = re.compile(r"(params?)?(n|length|(input|problem)?size)")


def _metric_as_system(profile: Profile, schema: Schema, choices: Choices) -> None:
    for j in schema.system:
        labels = profile.grid.labels(j)[1]
        is_listed = schema.layout != "long" and (
            headings.key(profile.grid.titles[j]) in _MEASURED or headings.have_units(labels)
        )
        if (profile.roles[j] == "metric" or is_listed) and len(labels) > 1:
            profile.log.doubt(
                f"Column {profile.names([j])} seems to say what was measured "
                f"({listing(labels, 4)}), not which system. Different measurements cannot be "
                "ranked. Give each system rows of its own or, if these are systems, choose it as "
                "the system column.",
                *[{"system": [profile.grid.names[at] for at in schema.system]}]
                * (not choices.system),
                settled=bool(choices.system),
            )


def _task_in_names(profile: Profile, schema: Schema) -> None:
    """Doubt systems whose names, as the reader made them, hold the task or its size."""
    names = profile.grid.names
    if len(schema.system) == 1 and headings.key(name := names[schema.system[0]]) in _TASKS:
        profile.log.doubt(
            f"Column {quote(name)} was read as the systems, so the easiest task would win. Add the "
            "results of other systems or, if these are yours to choose, make it the system column.",
            {"system": [name]},
        )
    for j in schema.system if len(schema.system) > 1 else ():
        title, found = profile.grid.titles[j], profile.grid.labels(j)[1]
        is_size = _SIZE.fullmatch(headings.key(title))
        rest = [at for at in schema.system if at != j]
        if (is_size or headings.is_task(title)) and found[1:] and not profile.tell_apart(rest):
            profile.log.doubt(
                f"Column {quote(names[j])} ({listing(found, 4)}) was read as part of each system's "
                "name, so the easiest task would win. Answer for each value or, if it is yours to "
                "choose, name the systems by it too.",
                {"by": names[j]},
                {"system": [names[at] for at in schema.system]},
            )
            return


def _one_scenario(profile: Profile, choices: Choices) -> None:
    for j in profile.free[:MOST_CHECKED]:
        title = profile.grid.titles[j]
        if profile.roles[j] == "system" and headings.key(title) not in ("name", "label"):
            values = profile.grid.labels(j)[1]
            if len(values) == 1 and values[0]:
                settled = bool(choices.options.layout or choices.system)
                profile.log.doubt(
                    f"Column {quote(title)} has the one value {quote(values[0])}, so the file "
                    "seems to hold one system, measured in several ways. Add the rows of the other "
                    "systems or, if every other column is a system, choose the wide layout.",
                    *[{"layout": "wide", "ignore": [profile.grid.names[j]]}] * (not settled),
                    settled=settled,
                )


def _unheaded(profile: Profile, schema: Schema) -> None:
    grid, last = profile.grid, len(profile.grid.names) - 1
    if not grid.header or grid.titles[last] or last in (*schema.system, *schema.values):
        return
    if last in profile.measures and np.isnan(profile.numbers(last)).mean() < 0.5:
        profile.log.doubt(
            "The rows have more cells than the header, so values may stand under the wrong "
            "heading, as when a decimal comma splits a number. Give every column a heading."
        )


def check(profile: Profile, schema: Schema, choices: Choices, systems: Ints | None) -> None:
    """Check a schema. `systems` holds a code for each row, unless the table is wide."""
    leftovers.check(profile, schema, choices, systems)
    if systems is None:
        _one_scenario(profile, choices)
        pooling.in_wide(between_runs.one_row_each(profile, schema, choices), schema)
        return
    _unheaded(profile, schema)
    _metric_as_system(profile, schema, choices)
    if not choices.system:
        _task_in_names(profile, schema)
    if schema.layout == "long":
        runs = between_runs.one_row_each(profile, schema, choices)
        codes = systems if runs is profile else grouping.systems(runs.grid, schema.system)[0]
        pooling.in_long(runs, schema, choices, codes)
    elif systems.max() + 1 < len(systems):
        others = [j for j in profile.free if j not in schema.used][:MOST_CHECKED]
        labels = [
            j for j in others if profile.repeats(j) and profile.tell_apart([*schema.system, j])
        ]
        labels.sort(key=lambda j: j not in profile.words)
        labels = labels or [j for j in others if is_metric(profile, j) and profile.varies(j)]
        # Trials are added up, which is right over days or replications.
        if is_trials := schema.layout == "summary" and not schema.spread:
            labels = [j for j in labels if j in profile.words and not is_clock(profile, j)]
        if labels:
            profile.log.doubt(
                "Each system has several rows, one for each value in column "
                f"{profile.names(labels[:1])} ({listing(profile.grid.labels(labels[0])[1], 4)}). "
                "Keep the rows with one value, or name the systems by it too.",
                *ways_apart(profile, schema, labels[:1]),
                *[{"ignore": [profile.grid.names[labels[0]]]}] * is_trials,
                settled=is_trials,
            )
