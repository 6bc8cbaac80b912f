"""The sentence that an answer opens with."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Compared:
    """What was compared, in one sentence. `str` gives it as plain text.

    Attributes
    ----------
    parts : tuple of (str, bool)
        Its text in order, each piece with whether it is a name from the user's table.
    """

    parts: tuple[tuple[str, bool], ...] = ()

    def __str__(self) -> str:
        return "".join(words for words, _ in self.parts)
