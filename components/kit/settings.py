"""Settings, and how they are read from the text that controls and links hold."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from components.kit.methods import DEFAULT_P, P_NORM, offered, rule_named
from compute.rules import DEFAULT_METHODS
from compute.rules.base import MeansRule
from compute.support.names import CUTOFF_RULES
from compute.support.validate import MOST_CORRELATION

Texts = dict[str, str]
# Or a function, for words that are known only once the server has started.
Words = Sequence[str] | Callable[[], Sequence[str]]


def as_text(value: object) -> str:
    """Write a setting as a control or a link holds it."""
    if isinstance(value, tuple):
        return ",".join(map(as_text, value))
    if value == math.inf:
        return "∞"
    if isinstance(value, float):
        return repr(value + 0.0).removesuffix(".0").replace("e+", "e")
    return "" if value is None else str(value)


def quoted(text: str) -> str:
    """Quote what a user typed, shortened if it is long."""
    return f"“{text if len(text) <= 24 else text[:24] + '…'}”"


def _limit(value: float) -> str:
    """Write a limit so that it can be typed back, in a box or in a list."""
    plain = value == 0 or 1e-7 < abs(value) < 1e10
    return (f"{value:.10f}".rstrip("0").rstrip(".") if plain else as_text(value)).replace("-", "−")


def _read_number(text: str, name: str, low: float, high: float, whole: bool) -> float:
    plain = text.strip().replace("−", "-").replace("∞", "inf")
    # One comma could be a decimal mark; two, or one before a point, can only group thousands.
    grouped = r"(,\d{3})+\.\d*|(,\d{3}){2,}|( \d{3})+([.,]\d*)?" + r"|,\d{3}" * whole
    if re.fullmatch(rf"-?[1-9]\d{{0,2}}({grouped})", plain):
        plain = plain.replace(" " if " " in plain else ",", "")
    elif re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", plain):
        readings = f"{plain.replace(',', '')} or {plain.replace(',', '.')}"
        raise ValueError(f"{quoted(plain)} could mean two things. Type {readings}.")
    # Phones in many countries offer only a decimal comma.
    plain = plain.replace(",", ".")
    try:
        value = float(plain)
    except ValueError:
        value = math.nan
    if not low <= value <= high or (whole and value % 1):
        wanted = f"{name} must be a {'whole ' * whole}number from {_limit(low)} to {_limit(high)}"
        raise ValueError(f"{wanted}, not {quoted(text.strip())}." if plain else f"{wanted}.")
    return value


def number(name: str, low: float, high: float, *, whole: bool = False) -> BeforeValidator:
    """Read one number within limits."""
    return BeforeValidator(lambda value: _read_number(as_text(value), name, low, high, whole))


def optional(reader: BeforeValidator) -> BeforeValidator:
    """Let a box be left empty."""
    read: Any = reader.func
    return BeforeValidator(lambda value: read(value) if as_text(value).strip() else None)


def _check_commas(text: str) -> None:
    """Refuse a list whose commas may be part of its numbers, as in "10,5; 9,5"."""
    groups = [group.strip(",") for group in re.findall(r"[^\s,;][^\s;]*", text)]
    one_number = r"[-−+]?(\d+,\d+([eE][-+]?\d+)?|\d{1,3}((,\d{3})+(\.\d+)?|(\.\d{3})+,\d+))"
    for group in groups if groups[1:] else ():
        if re.fullmatch(one_number, group):
            raise ValueError(
                f"{quoted(group)} could be one number or several. Write decimals with a point and "
                "thousands with no mark, and put the same separator between all the numbers."
            )


def number_list(name: str, low: float, high: float, fewest: int, most: int) -> BeforeValidator:
    """Read numbers separated by commas, semicolons or white space."""

    def read(value: object) -> tuple[float, ...]:
        text = as_text(value)[: 100 * most + 100]
        _check_commas(text)
        parts = re.findall(r"[^\s,;]+", text)
        if not fewest <= len(parts) <= most:
            count = fewest if fewest == most else f"{fewest} to {most}"
            raise ValueError(f"Give {count} numbers separated by commas, not {len(parts)}.")
        return tuple(
            _read_number(part, f"{name} {place}", low, high, whole=False)
            for place, part in enumerate(parts, start=1)
        )

    return BeforeValidator(read)


def _read_choice(text: str, name: str, allowed: Sequence[str]) -> str:
    if text not in allowed:
        raise ValueError(f"{name} must be one of {', '.join(allowed)}, not {quoted(text)}.")
    return text


def _listed(allowed: Words) -> Sequence[str]:
    return allowed() if callable(allowed) else allowed


def one_of(name: str, allowed: Words) -> BeforeValidator:
    """Read one of the `allowed` words."""
    return BeforeValidator(lambda value: _read_choice(as_text(value), name, _listed(allowed)))


def some_of(name: str, allowed: Words) -> BeforeValidator:
    """Read any of the `allowed` words, and put them in their usual order."""

    def read(value: object) -> tuple[str, ...]:
        words = _listed(allowed)
        chosen = {_read_choice(part, name, words) for part in as_text(value).split(",") if part}
        return tuple(word for word in words if word in chosen)

    return BeforeValidator(read)


class Settings(BaseModel):
    """What one view needs to draw itself. Frozen, so that it can be a cache key."""

    model_config = ConfigDict(frozen=True, extra="ignore", validate_default=True)

    def texts(self) -> Texts:
        """Return every field as text."""
        return {name: as_text(value) for name, value in self}

    @classmethod
    def problems(cls, texts: Mapping[str, Any]) -> Texts:
        """Say what is wrong with each field that cannot be read."""
        try:
            cls.model_validate(texts)
        except ValidationError as error:
            found = error.errors()
            return {str(one["loc"][0]): one["msg"].removeprefix("Value error, ") for one in found}
        return {}

    @classmethod
    def read(cls, texts: Mapping[str, Any], last_good: Mapping[str, Any]) -> tuple[Self, Texts]:
        """Read what can be read, and say what is wrong with the rest.

        A bad field takes its last good value, and so does any field that then clashes with it.
        """
        with suppress(ValidationError):
            return cls.model_validate(texts), {}
        problems = cls.problems(texts)
        readable = {name: text for name, text in texts.items() if name not in problems}
        with suppress(ValidationError):
            return cls.model_validate({**last_good, **readable}), problems
        taken = {} if cls.problems(last_good) else dict(last_good)
        for name, text in readable.items():
            if text != taken.get(name) and not cls.problems(taken | {name: text}):
                taken[name] = text
        return cls.model_validate(taken), problems

    @classmethod
    def migrated(cls, texts: Texts) -> Texts:
        """Return a stored link's settings as the page now keeps them."""
        return texts


Variance = Annotated[float, number("A variance", 1e-6, 1e6)]
Mean = Annotated[float, number("A mean", -1e6, 1e6)]
Seed = Annotated[int, number("The seed", 0, 999_999_999, whole=True)]
Alpha = Annotated[float, number("α", 0.001, 0.5)]


class Shared(Settings):
    """What Regions, Inclusion, Subset size and Compare have in common."""

    alpha: Alpha = 0.05
    methods: Annotated[tuple[str, ...], some_of("A method", offered)] = DEFAULT_METHODS
    p: Annotated[float, number("p", 1, math.inf)] = DEFAULT_P
    rho: Annotated[float, number("ρ", 0, MOST_CORRELATION)] = 0
    rule: Annotated[str, one_of("The cutoff rule", CUTOFF_RULES)] = "tightest"
    """The cutoff rule, under its name in links."""
    v1: Variance = 1
    v2: Variance = 2
    v3: Variance = 3
    mu1: Mean = 0
    mu2: Mean = 0
    mu3: Mean = 0

    def selection_rule(self, method: str) -> MeansRule:
        """Return a method as these settings have it."""
        return rule_named(method, self.p, self.rho)

    def refusals(self, methods: Iterable[str], variances: Sequence[float]) -> Texts:
        """Return the reason for each of some methods that does not apply to these systems."""
        known = np.array(variances)
        each = {name: self.selection_rule(name).refusal(known, self.rule) for name in methods}
        return {name: refusal.reason for name, refusal in each.items() if refusal}

    def stated(self, methods: Sequence[str]) -> str:
        """Return ρ and p for a caption, where they matter."""
        rules = [rule_named(name) for name in methods]
        ignoring = " and ".join(rule.title for rule in rules if rule.terms.ignores_correlation)
        rho = f" · ρ = {self.rho:g}" + f", ignored by {ignoring}" * bool(ignoring)
        return rho * bool(self.rho) + f" · p = {as_text(self.p)}" * (P_NORM in methods)

    @property
    def trio_variances(self) -> tuple[float, float, float]:
        """The sampling variances of the three systems on Regions."""
        return self.v1, self.v2, self.v3

    @property
    def trio_means(self) -> tuple[float, float, float]:
        """Their true means."""
        return self.mu1, self.mu2, self.mu3
