"""A grid is every combination of a few values of a few settings. scripts/site/grids.js reads it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise, product
from typing import Any

import numpy as np

from components.kit.settings import Texts
from components.page.registry import DEFAULTS


@dataclass(frozen=True)
class Grid:
    """Settings that are recorded together."""

    base: Texts
    """The settings that all its pictures share, the tab among them."""
    axes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    split: int = 0
    """Each combination of so many of the first axes has a file of its own."""
    free: tuple[str, ...] = ()
    """Settings that may have any value: the page fits the picture to them, or it ignores them."""

    def files(self) -> Iterator[tuple[str, list[Texts]]]:
        """Yield the end of each file's name, with the settings of its pictures in order."""
        names, values = list(self.axes), list(self.axes.values())
        for places in product(*(range(len(one)) for one in values[: self.split])):
            fixed = [[one[at]] for one, at in zip(values, places, strict=False)]
            rows = product(*fixed, *values[self.split :])
            suffix = "".join(f"-{at}" for at in places)
            yield suffix, [self.base | dict(zip(names, row, strict=True)) for row in rows]

    def described(self, name: str) -> dict[str, Any]:
        """Return what the page needs to find a picture in the files that begin with `name`."""
        base = {key: text for key, text in self.base.items() if text != DEFAULTS[key]}
        axes = [[key, list(values)] for key, values in self.axes.items()]
        return {"name": name, "base": base, "axes": axes, "split": self.split, "free": self.free}


def notches(stops: Sequence[str], own: str, most: int) -> list[str]:
    """Return about `most` of a slider's stops, as round as may be, with its ends and `own`."""
    if len(stops) > most:
        edges = np.linspace(0, len(stops) - 1, 2 * most - 1)[1::2].round().astype(int)
        middles = (
            min(stops[a:b], key=lambda text: len(text.strip("0.-"))) for a, b in pairwise(edges)
        )
        stops = [stops[0], *middles, stops[-1]]
    return ordered([*stops, own])


def ordered(values: Sequence[str]) -> list[str]:
    """Return numbers, as text, from the least, and each once. Of two spellings the last stays."""
    by_value = {float(text.replace("∞", "inf")): text for text in values}
    return [by_value[number] for number in sorted(by_value)]


def some_of(words: Sequence[str]) -> list[str]:
    """Return every choice among some words, each as a setting."""
    counts = range(len(words) + 1)
    return [",".join(some) for count in counts for some in combinations(words, count)]
