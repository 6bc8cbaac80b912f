"""One problem as the tab shows it, and who wins where."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from components.views.experiment.runs import Outcome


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

    def thumbnail(self) -> list[list[float]]:
        """Return each system's place across, its mean and the ends of its bar, from 0 to 1."""
        means, errors = np.array(self.outcome.systems[0]), np.sqrt(self.outcome.systems[1])
        heights = np.array([means, means - errors, means + errors]) - means.max()
        heights = (heights - heights.min()) / np.ptp(heights)
        return np.vstack([(np.arange(self.k) + 0.5) / self.k, heights]).T.round(3).tolist()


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
    """Return the methods that win or tie on every problem."""
    return [name for name in cards[0].winners if all(name in card.winners for card in cards)]
