"""Replies, packed into one small file. scripts/site/files.js unpacks it.

Neighbouring replies share most of their parts, so each part is stored once and named by its number.
"""

import gzip
from collections.abc import Iterable
from typing import Any

from pydantic_core import to_json

from components.page.requests import plain

POINTS = ("x", "y", "z")
DIGITS = 5


def zipped(content: Any) -> bytes:
    """Return text, or anything that JSON can hold, compressed: a plain file server would not."""
    text = content.encode() if isinstance(content, str) else _json(content)
    return gzip.compress(text, mtime=0)


def _json(value: Any) -> bytes:
    return to_json(value, inf_nan_mode="null", fallback=plain)


def _rounded(value: Any) -> Any:
    if isinstance(value, float):
        return float(f"{value:.{DIGITS}g}")
    if isinstance(value, dict):
        return {key: _rounded(part) for key, part in value.items()}
    return [_rounded(part) for part in value] if isinstance(value, list | tuple) else value


class _Parts:
    def __init__(self) -> None:
        self.values: list[Any] = []
        self._numbers: dict[bytes, int] = {}

    def number(self, value: Any, *, is_drawn: bool = False) -> int:
        number = self._numbers.setdefault(_json(value), len(self.values))
        if number == len(self.values):
            self.values.append(_rounded(value) if is_drawn else value)
        return number

    def trace(self, trace: dict[str, Any]) -> dict[str, int]:
        look = {key: part for key, part in trace.items() if key not in POINTS}
        parts = {"look": look} | {key: trace[key] for key in POINTS if key in trace}
        return {key: self.number(part, is_drawn=True) for key, part in parts.items()}

    def reply(self, reply: dict[str, Any]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, part in reply.items():
            if key == "figures":
                found[key] = {
                    name: [self.number(one["layout"]), *map(self.trace, one["data"])]
                    for name, one in part.items()
                }
            else:
                found[key] = self.number(part, is_drawn=key == "regions")
        return found


def packed(replies: Iterable[dict[str, Any]]) -> bytes:
    """Return the file for some replies. Each has `figures`, by name, in place of one figure."""
    parts = _Parts()
    found = [parts.reply(reply) for reply in replies]
    return zipped({"parts": parts.values, "replies": found})
