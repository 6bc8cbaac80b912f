"""One problem as the tab shows it, and who wins where."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from components.views.experiment.runs import Outcome
from compute.experiment.instances import Instance


@dataclass(frozen=True)
class Card:
    """A problem, and as much of its outcome as is known."""

    name: str
    title: str
    kind: str
    opening: str
    """The settings that make it the instance of Inclusion and Subset size."""
    outcome: Outcome

    @property
    def k(self) -> int:
        """The number of systems."""
        return len(self.outcome.systems[0])

    @property
    def winners(self) -> tuple[str, ...]:
        """The methods that keep the fewest, once all have run, if there was a contest."""
        found = self.outcome.standings
        return found.winners if found.contenders[1:] and not self.outcome.awaited else ()

    @property
    def ticks(self) -> range:
        """Round subset sizes."""
        return range(0, self.k + 1, next(n for n in (1, 2, 5, 10, 20, 50) if self.k <= 5 * n))


def thumbnail(systems: Instance) -> list[list[float]]:
    """Return each system's place across, its mean and the ends of its bar, from 0 to 1."""
    means, errors, k = np.array(systems[0]), np.sqrt(systems[1]), len(systems[0])
    heights = means - means.max() + np.outer([0, -1, 1], errors)
    heights = (heights - heights.min()) / np.ptp(heights)
    return np.vstack([(np.arange(k) + 0.5) / k, heights]).T.round(3).tolist()


def columns(cards: list[Card]) -> int:
    """Return how many stand side by side, in at most two rows."""
    return len(cards) if len(cards) <= 3 else -(-len(cards) // 2)


def by_winners(cards: list[Card]) -> dict[tuple[str, ...], list[Card]]:
    """Group the problems by who wins them: outright winners first, and those with most."""
    groups = defaultdict(list)
    for card in cards:
        if card.winners:
            groups[card.winners].append(card)
    return dict(sorted(groups.items(), key=lambda group: (len(group[0]) > 1, -len(group[1]))))


def unbeaten(cards: list[Card]) -> list[str]:
    """Return the methods that win or tie in every contest that they take part in."""
    contests = [(card.outcome.standings.contenders, card.winners) for card in cards if card.winners]
    beaten = {name for entered, won in contests for name in entered if name not in won}
    return [*dict.fromkeys(name for _, won in contests for name in won if name not in beaten)]
