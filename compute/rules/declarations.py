"""What a rule says of itself: its `Terms` for programs, and its `Wording` for people."""

from dataclasses import dataclass
from typing import Literal

from compute.support.phrases import confidence

NORMAL = "the systems are independent and their outputs normal"


@dataclass(frozen=True)
class Terms:
    """What a rule promises, and what it needs for that. The contract's tests hold it to them."""

    has_guarantee: bool = True
    """Whether it promises to keep the best system, whatever the true means."""
    independent: bool = True
    """Whether the systems must be independent of each other."""
    outputs: Literal["normal", "any", "binary"] = "normal"
    equal_variances: bool = False
    known_variances: bool = False
    """Whether it refuses estimated variances."""
    cutoffs: Literal["either", "tightest", "uniform", "own"] = "own"
    """The cutoff rule that it follows: either one that is asked for, always one, or neither."""
    correlation: Literal["allowed for", "harmless", "harmful"] = "allowed for"
    """Whether it allows for correlated means or, if it ignores that, whether it stays valid."""
    is_pairable: bool = False
    """Whether `on_pairs` gives another form of it."""
    is_quick: bool = True
    """Whether its region takes only a millisecond or two."""

    @property
    def has_cutoff_rule(self) -> bool:
        """Whether the choice between tightest and uniform cutoffs matters to it."""
        return self.cutoffs == "either"

    @property
    def ignores_correlation(self) -> bool:
        """Whether it judges correlated means as if they were independent."""
        return self.correlation != "allowed for"

    def holds_under(self, rho: float) -> bool:
        """Tell whether its guarantee holds for sample means with correlation ρ."""
        return self.has_guarantee and not (rho and self.correlation == "harmful")

    def is_uniform(self, cutoff_rule: str) -> bool:
        """Tell whether its cutoffs are uniform when this cutoff rule is asked for."""
        return (cutoff_rule if self.has_cutoff_rule else self.cutoffs) == "uniform"

    def plugs_in(self, cutoff_rule: str) -> bool:
        """Tell whether it would treat estimated variances as the true ones."""
        return self.has_cutoff_rule and cutoff_rule == "tightest"

    def is_promised(self, cutoff_rule: str, known: bool) -> bool:
        """Tell whether its guarantee holds for `known` variances, or for estimated ones."""
        return self.has_guarantee and (known or not self.plugs_in(cutoff_rule))


@dataclass(frozen=True)
class Wording:
    """All that the page, the command and the report say of a rule, in plain text."""

    title: str = ""
    """By default, its name."""
    does: str = "prices the moves"
    """What its index does, to follow the title in Show why."""
    promise: str = "{best} kept with probability at least {confidence}, if {assumptions}."
    assumes: str = NORMAL
    """What the promise rests on, as a clause to follow "if"."""
    assumes_if_known: str = f"{NORMAL}, and the variances taken as known are the true ones"
    caveat: str = ""
    """What to add to the promise when variances are estimated."""
    for_short_samples: str = "esttb"
    """The rule to recommend when there are very few replications."""
    stand_in: str = "dp"
    """The rule that a picture shows in its place where it does not apply."""

    def assumptions(self, known: bool) -> str:
        """Return the clause for `known` variances, or for estimated ones."""
        return self.assumes_if_known if known else self.assumes

    def guarantee(self, alpha: float, known: bool, *, is_doubted: bool = False) -> str:
        """State what a subset promises, or would if it were not in doubt."""
        promise = self.promise.format(
            best="The best would be" if is_doubted else "The best system is",
            confidence=confidence(alpha),
            assumptions=self.assumptions(known),
        )
        return f"{promise} {self.caveat}" if self.caveat and not known else promise


@dataclass(frozen=True)
class Refusal:
    """Why a rule does not apply."""

    reason: str
    """A clause in plain words, to follow "It is left out:"."""
    error: str
    """The same for a programmer, with the fix."""
