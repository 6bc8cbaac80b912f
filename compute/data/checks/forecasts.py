"""Telling actual values from the forecasts that stand beside them."""

from collections.abc import Sequence

import numpy as np

from compute.data.cells import headings
from compute.data.cells.derived import last_digit
from compute.data.layouts.candidates import is_clock
from compute.data.layouts.profile import Profile
from compute.data.model.text import quote
from compute.data.samples import Summary
from compute.support.arrays import Floats


def _by_name(names: Sequence[str]) -> str | None:
    found = [name for name in names if headings.aside(name) == "truth"]
    # Forecasters call them y, and so do people who call their systems x, y and z.
    found = found or [name for name in names[:1] if name == "y" and min(map(len, names[1:])) > 2]
    return found[0] if len(found) == 1 and found[0].casefold() != "true" else None


def _is_followed(own: Floats, others: Floats) -> bool:
    """Tell whether most other columns move with one, and fall on both sides of it."""
    errors = others - own[:, None]
    follows = (errors.std(axis=0) < 0.7 * own.std()) & (np.abs(np.sign(errors).mean(axis=0)) < 0.7)
    return bool(follows.mean() > 0.5)


def _is_source(own: Floats, others: Floats, *, is_dated: bool) -> bool:
    """Tell whether other columns are a time series plus errors, and not its equals."""
    n, k = others.shape
    is_series = np.corrcoef(own[1:], own[:-1])[0, 1] > 2.5 / n**0.5
    if k < 2 or not (is_dated or is_series):
        return False
    # Alike systems on common random numbers differ from any one of them with a correlation of 1/2.
    # Forecasts each err in their own way, or all miss the same surprises.
    between = (np.corrcoef(others.T - own).sum() - k) / (k * (k - 1))
    is_plain = abs(np.arctanh(between) - np.arctanh(0.5)) > 2 / (n - 3) ** 0.5
    return bool(is_plain and (between < 0.12 or (is_series and between > 0.8)))


def _is_copied(own: Floats, others: Floats) -> bool:
    """Tell whether another column repeats one a few rows later, as a naive forecast does."""
    lags = [lag for lag in range(1, 25) if len(np.unique(own[:-lag])) > 5]
    return any((others[lag:] == own[:-lag, None]).all(axis=0).any() for lag in lags)


def _by_values(profile: Profile, names: Sequence[str], table: Floats) -> str | None:
    table = table[~np.isnan(table).any(axis=1)]
    if len(table) < 8 or headings.one_series(names):
        return None
    is_dated = any(is_clock(profile, j) for j in profile.words[:3])
    for at in (0, len(names) - 1):
        own, others = table[:, at], np.delete(table, at, axis=1)
        is_headed = [name for name in names if not headings.is_forecast(name)] == [names[at]]
        is_headed |= [*filter(headings.is_quantity, names)] == [names[at]]
        is_rounder = last_digit(own).min() > last_digit(others).min(axis=0).max()
        with np.errstate(all="ignore"):
            is_source = at == 0 and _is_source(own, others, is_dated=is_dated)
            is_apart = is_headed or is_rounder or is_source
            if (is_apart and _is_followed(own, others)) or _is_copied(own, others):
                return names[at]
    return None


def check(profile: Profile, samples: Summary, *, is_chosen: bool) -> None:
    """Warn of a system that the others seem to forecast. If it `is_chosen`, only by its name."""
    names, found = samples.names, _by_name(samples.names)
    if not (found or is_chosen or samples.matched is None or samples.is_binary):
        found = _by_values(profile, names, samples.matched[:5000])
    if found:
        profile.log.doubt(
            f"{quote(found)} was read as a system, but looks like actual values. If the others "
            "are forecasts of it, the best is the closest, not the largest: make a table of their "
            "errors, and compare those."
        )
