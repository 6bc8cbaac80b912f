"""The words around an answer: its guarantee, and warnings when an assumption looks wrong."""

from collections.abc import Sequence

import numpy as np
from scipy.special import chdtrc, fdtr, fdtrc

from compute.data.samples import Samples
from compute.screening.plugging_in import quiet_best
from compute.support.arrays import Mask

# A warning needs evidence at this level, and an effect large enough to matter.
FALSE_ALARM = 0.001
FEW_REPLICATIONS = 5
MOST_NAMED = 8
# What to add to a guarantee that rests on estimated variances, by method or cutoff rule.
CAVEATS = {
    "lean": "That is checked by integration for one pair of systems, and proved from there to k.",
    "mcb": "It is lost if a small sample has the larger variance, even when no test detects that.",
    "uniform": "But uniform cutoffs often screen out almost nothing; esttb does better.",
}


def listing(names: Sequence[str]) -> str:
    """Join names into a phrase, abridged when they are many."""
    if len(names) > MOST_NAMED:
        return f"{', '.join(names[: MOST_NAMED - 1])} and {len(names) - MOST_NAMED + 1:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def named(samples: Samples, which: Mask) -> str:
    """Name the systems in a mask."""
    names = [samples.names[at] for at in np.flatnonzero(which)]
    return f"system{'s' * (len(names) > 1)} {listing(names)}"


def guarantee(method: str, alpha: float, rule: str | None, known: bool) -> str:
    """State what the subset promises. `rule` is None for a method that has no choice of cutoff."""
    level = f"{100 * (1 - alpha):.10g}%"
    if method == "paired":
        assumed = "replications are independent of each other and paired differences are normal"
        assumed += " with exactly the variances seen" * known
    else:
        assumed = "the systems are independent and their outputs normal"
        if known:
            assumed += ", and the variances taken as known are the true ones"
        elif method == "mcb":
            assumed += " with equal variances"
    if method == "bayes":
        return (
            f"The posterior probability that the best system is kept is at least {level}, if "
            f"{assumed}; this is a posterior statement, with no frequentist guarantee."
        )
    if rule == "tightest" and not known:
        return (
            f"There is no guarantee of {level}, because the cutoffs treat the sample variances as "
            f"the true ones. They also assume that {assumed}."
        )
    promise = f"The best system is kept with probability at least {level}, if {assumed}."
    caveat = CAVEATS.get(rule or method)
    return f"{promise} {caveat}" if caveat and not known else promise


def _lowest(samples: Samples, method: str, alpha: float) -> str:
    chance, (low, high) = quiet_best(samples.n, alpha, method), (samples.n.min(), samples.n.max())
    # Enough digits to tell it from what was asked.
    digits = next((n for n in range(chance > 0.9, 6) if 1 - alpha - chance > 10 ** -(n + 2)), 6)
    worst = f"{100 * chance:.{digits}f}%" if chance >= 0.01 else "under 1%"
    sizes = f"{low:,} to {high:,}" if low < high else f"{high:,}"
    return (
        f"With {len(samples.n):,} systems and {sizes} replications "
        f"each, the probability of keeping the best can fall to {worst}, where "
        f"{100 * (1 - alpha):.10g}% was asked; it does when the best is much quieter than its "
        "rivals."
    )


def plugged_in(samples: Samples, method: str, alpha: float) -> str:
    """Say how far a method's tightest cutoffs can miss when S² stands in for the true variance."""
    return (
        f"Tightest cutoffs need known variances. {_lowest(samples, method, alpha)} Use esttb or "
        "lean. Uniform cutoffs are valid too, but often screen out almost nothing."
    )


def _taken_as_known(samples: Samples, method: str, alpha: float, rule: str | None) -> str:
    """Say that S² from replications is an estimate, whatever the user calls it."""
    said = "The variances taken as known are estimates from these replications."
    if rule == "tightest" or method in ("esttb", "lean"):
        # With known variances these two have the cutoff that dp has for a quiet best.
        said += f" {_lowest(samples, method if rule else 'dp', alpha)}"
    return f"{said} Give the true variances, or do not take them as known."


def independence(
    samples: Samples, method: str = "this", remedy: str = "run each on its own"
) -> tuple[str, ...]:
    """Return a warning if the systems look correlated."""
    if (correlation := _correlation(samples)) is None:
        return ()
    return (
        f"The systems look correlated across replications (mean correlation {correlation:.2f}), "
        f"but {method} assumes that they are independent. If they share random numbers, {remedy}.",
    )


def warnings(
    samples: Samples,
    method: str,
    alpha: float,
    rule: str | None,
    known: bool,
    supplied: bool = False,
) -> tuple[str, ...]:
    """Return a sentence for each assumption of `method` that the data put in doubt."""
    found = [plugged_in(samples, method, alpha)] if rule == "tightest" and not known else []
    # A summary's variances may well be the true ones.
    if known and not supplied and samples.values is not None:
        found.append(_taken_as_known(samples, method, alpha, rule))
    if method != "paired":
        found += independence(samples, method, "use paired")
    if method == "mcb" and not known and _variances_differ(samples):
        least, most = samples.variance.argmin(), samples.variance.argmax()
        found.append(
            f"The variances look very unequal, from {samples.variance[least]:.3g} (system "
            f"{samples.names[least]}) to {samples.variance[most]:.3g} (system "
            f"{samples.names[most]}), but mcb assumes that they are equal. Use esttb."
        )
    elif method == "mcb" and not known and 2 * samples.n.min() <= samples.n.max():
        found.append(
            f"The sample sizes range from {samples.n.min():,} to {samples.n.max():,}. If a small "
            "sample has the larger variance, mcb loses its guarantee, and these data are too few "
            "to rule that out. Use esttb, unless you know the variances to be equal."
        )
    few = samples.n < FEW_REPLICATIONS
    if few.any() and not known:
        who = "every system" if few.all() else named(samples, few)
        if method == "bayes" or rule == "tightest":
            remedy = "Use esttb, whose guarantee holds at any sample size, or run more."
        else:
            same = method if method in ("paired", "lean") else "esttb"
            remedy = f"Run more if you can; {same} stays valid so long as outputs are normal."
        found.append(
            f"There are very few replications (under {FEW_REPLICATIONS}) of {who}, so variances "
            f"are poorly estimated and the answer leans on normality. {remedy}"
        )
    return tuple(found)


def _correlation(samples: Samples) -> float | None:
    """Return the mean correlation between systems, if it is clearly not zero.

    This is the test for a row effect in the standardized table, so it needs no k × k matrix.
    """
    if samples.matched is None:
        return None
    table, present = samples.matched, ~np.isnan(samples.matched)
    # Complete rows, among the systems that have at least a typical number of replications.
    full = present.sum(axis=0) >= np.median(present.sum(axis=0))
    rows = present[:, full].all(axis=1) if full.sum() > 1 else present.all(axis=1)
    if rows.sum() < 3:
        rows = np.isin(np.arange(len(table)), np.argsort(-present.sum(axis=1))[:FEW_REPLICATIONS])
    table = table[rows][:, present[rows].all(axis=0)]
    table = table[:, np.ptp(table, axis=0) > 0]
    n, k = table.shape
    if n < 3 or k < 2:
        return None
    table = table - table.mean(axis=0)
    table /= np.abs(table).max(axis=0)
    shared = float(((table / np.linalg.norm(table, axis=0)).mean(axis=1) ** 2).sum())
    correlation, ratio = (k * shared - 1) / (k - 1), (k - 1) * shared / max(1 - shared, 1e-300)
    tail = (fdtrc if correlation > 0 else fdtr)(n - 2, (n - 2) * (k - 1), ratio)
    return correlation if tail < FALSE_ALARM and abs(correlation) > 0.1 else None


def _variances_differ(samples: Samples) -> bool:
    """Apply Bartlett's test, and look for one system far noisier than the rest."""
    df, k = samples.n - 1.0, len(samples.n)
    total = df.sum()
    if not samples.variance.any():
        return False
    # Coarse data can make a short sample constant by chance, so a zero counts as merely small.
    relative = np.maximum(samples.variance / (df @ samples.variance / total), 1e-4)
    bartlett = -(df @ np.log(relative)) / (1 + ((1 / df).sum() - 1 / total) / (3 * (k - 1)))
    if chdtrc(k - 1, max(bartlett, 0)) < FALSE_ALARM and bartlett - (k - 1) > 0.1 * total:
        return True
    ratio = relative * (total - df) / np.maximum(total - df * relative, 1e-12)
    far = ratio > 10
    return bool((k * fdtrc(df[far], total - df[far], ratio[far]) < FALSE_ALARM).any())
