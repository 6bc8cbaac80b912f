"""Warnings that columns which were read as alike hold different things."""

from collections.abc import Sequence

import numpy as np

from compute.data import headings
from compute.data.doubts import MOST_CHECKED
from compute.data.plan import Plan
from compute.data.reshaping import TURNED
from compute.data.samples import Samples
from compute.data.survey import Survey
from compute.data.table import listing, quote
from compute.support.arrays import Floats

FAR_APART = 8


def _may_be_statistic(survey: Survey, j: int, systems: Sequence[int]) -> bool:
    """Tell whether a column is headed like a statistic, and its numbers do not rule that out."""
    title = survey.grid.titles[j]
    called = headings.formula(title) if len(title) > 3 else None
    if called not in ("sum", "mean", "median", "least", "greatest"):
        return called is not None
    own, others = survey.numbers(j), [survey.numbers(at) for at in systems if at != j]
    low, high = np.min(others, axis=0), np.max(others, axis=0)
    return not ((own < high) & (low >= 0) if called == "sum" else (own < low) | (own > high)).any()


def _unlike(names: Sequence[str], mean: Floats, sd: Floats) -> str | None:
    """Return a sentence on why some columns seem to hold different measurements."""
    if headings.one_series(names):
        return None
    scale = np.hypot(mean, sd)
    order = [at for at in np.argsort(scale) if scale[at] > 0]
    jumps = scale[order[1:]] / scale[order[:-1]]
    if len(jumps) and (jumps.max() >= FAR_APART or jumps.prod() >= FAR_APART**2):
        low, high = order[0], order[-1]
        return (
            f"Their scales are far apart: {quote(names[low])} is about {mean[low]:.3g}, "
            f"and {quote(names[high])} about {mean[high]:.3g}."
        )
    measured = {word: name for name in names if (word := headings.measurement(name))}
    return f"They are called {listing(measured.values(), 4)}." if len(measured) > 1 else None


def _unlike_replications(survey: Survey, plan: Plan, values: Floats) -> None:
    names = [survey.grid.names[j] for j in plan.values[:MOST_CHECKED]]
    values = values[:MOST_CHECKED, :1000]
    if sign := _unlike(names, values.mean(axis=1), values.std(axis=1)):
        survey.account.doubt(
            f"What were read as replications may measure different things. {sign} If so, the "
            "subset means nothing: each system needs several values of one measurement."
        )


def warn(survey: Survey, plan: Plan, samples: Samples) -> None:
    """Warn if columns look like different measurements, or like no results."""
    names, account = samples.names, survey.account
    if plan.layout == "rows" and samples.matched is not None:
        _unlike_replications(survey, plan, samples.matched)
    # Stacking columns into rows, or turning their summary, leaves them under such a heading.
    stacked = [survey.grid.titles[j] for j in plan.system] in (["variable"], [TURNED])
    if len(names) > MOST_CHECKED or not (plan.layout == "wide" or stacked):
        return
    for j in () if stacked else plan.system:
        values, title = survey.numbers(j), survey.grid.titles[j]
        if _may_be_statistic(survey, j, plan.system):
            account.doubt(
                f"Column {quote(title)} is headed like a statistic, but does not plainly follow "
                "from the others. It was read as a system. If it is none, leave it out.",
                {"ignore": [survey.grid.names[j]]},
            )
            return
        steps = np.diff(values)
        if len(values) >= 8 and steps[0] and np.allclose(steps, steps[0], rtol=1e-9, atol=0):
            account.doubt(
                f"Column {survey.names([j])} goes up or down in equal steps, as a setting or a "
                "clock does. It was read as a system. If it is none, leave it out.",
                {"ignore": [survey.grid.names[j]]},
            )
            return
    if sign := _unlike(names, samples.mean, np.sqrt(samples.variance)):
        account.doubt(
            f"What were read as systems may measure different things. {sign} If so, the subset "
            "means nothing: compare one measurement across systems."
        )
