"""A first and a second stage of replications as one sample, and what looks wrong with the pair."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from compute.data.samples import Samples, Summary
from compute.support import laws
from compute.support.arrays import Floats, Ints
from compute.support.laws import FALSE_ALARM
from compute.support.phrases import listing, named

# Coarse values recur by chance. Below this chance, the first stage is taken to be given again.
COINCIDENCE = 0.01
# Counted twice, the first stage would void the guarantee.
COUNTED_ONCE = "The second stage repeats the first of {}, which was counted once."


@dataclass(frozen=True)
class Stages:
    """Both stages together, with each system's first stage first."""

    both: Summary
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def _without(first: Floats, second: Floats) -> Floats:
    """Return `second` less the values of `first`, if it holds them all other than by chance."""
    owed, counts = Counter(first.tolist()), Counter(second.tolist())
    # The share of values that recur estimates the chance of finding any one given value.
    recurring = sum(count for count in counts.values() if count > 1) / len(second)
    if not owed <= counts or recurring ** len(first) > COINCIDENCE:
        return second
    return np.array(list((counts - owed).elements()))


def _from_values(first: Summary, second: Summary) -> Summary:
    both, further = first.by_name(), second.by_name()
    begins_alike = all(
        np.array_equal(values[: len(both[name])], both[name]) for name, values in further.items()
    )
    for name, values in further.items():
        both[name] = values if begins_alike else np.append(both[name], _without(both[name], values))
    each = list(both.values())
    return Samples.of(first.names, np.array(list(map(len, each))), np.concatenate(each))


def _from_summaries(first: Summary, second: Summary, at: Ints) -> Summary:
    n, mean, sd = first.n.copy(), first.mean.copy(), first.sd.copy()
    shift = second.mean - first.mean[at]
    is_unchanged = np.abs(shift) < 1e-3 * sd[at] / np.sqrt(n[at])
    if (is_unchanged & (second.n == first.n[at])).any() and (second.n >= first.n[at]).all():
        n[at], mean[at], sd[at] = second.n, second.mean, second.sd
    else:
        n[at] += second.n
        mean[at] += shift * second.n / n[at]
        within = np.hypot(
            (first.n[at] - 1) ** 0.5 * sd[at],
            np.maximum(second.n - 1, 0) ** 0.5 * np.nan_to_num(second.sd),
        )
        sd[at] = np.hypot(within, shift * np.sqrt(first.n[at] * second.n / n[at])) / np.sqrt(
            n[at] - 1
        )
    return Summary(first.names, n, mean, sd**2, sd)


def _disagreement(first: Summary, both: Summary) -> tuple[str, ...]:
    """Warn if a two-sample t test finds that some system's stages have different means."""
    added, df = both.n - first.n, both.n.astype(np.float64) - 2
    with np.errstate(divide="ignore", invalid="ignore"):
        shift = (both.mean - first.mean) * both.n / added
        between = (shift / both.sd) ** 2 * first.n * added / both.n
        within = np.maximum(both.n - 1 - between, 0) / df
        tail = 2 * laws.cdf(-np.sqrt(between / within), df)
    differs = (added > 0) & (tail * np.count_nonzero(added) < FALSE_ALARM)
    if not differs.any():
        return ()
    at = differs.argmax()
    return (
        f"The two stages disagree about {named(first.names, differs)}: the mean of "
        f"{first.names[at]} is {first.mean[at]:.4g} in the first, and "
        f"{first.mean[at] + shift[at]:.4g} in the second. Check that both hold the same "
        "measurement, in the same units.",
    )


def joined(first: Summary, second: Summary) -> Stages:
    """Join two stages. The second may hold only some systems, and may repeat the first."""
    position = {name: at for at, name in enumerate(first.names)}
    if strangers := [name for name in second.names if name not in position]:
        raise ValueError(
            f"The second stage has {listing(strangers)}, which the first does not. Name the "
            f"systems as there: {listing(first.names)}."
        )
    at = np.array([position[name] for name in second.names])
    if any(one.is_summary or one.is_counts for one in (first, second)):
        both = _from_summaries(first, second, at)
    else:
        both = _from_values(first, second)
    repeated = [first.names[one] for one in at[both.n[at] < first.n[at] + second.n]]
    notes = (COUNTED_ONCE.format(listing(repeated)),) if repeated else ()
    return Stages(both, notes, _disagreement(first, both))
