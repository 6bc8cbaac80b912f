"""The flags of `subsetlab figure`, kept apart so that its help loads no mathematics."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path

from components.commands import flags

PIXELS = {"mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96.0, "pt": 96 / 72, "px": 1.0}
MOST_VALUES = 60
_NUMBER = r"(\d{1,9}(?:\.\d*)?|\.\d+) ?"


def _length(text: str) -> tuple[float, str]:
    """Return a length in CSS pixels, and the unit that it was given in."""
    if not (found := re.fullmatch(rf"{_NUMBER}({'|'.join(PIXELS)})", text)):
        raise argparse.ArgumentTypeError(
            f"give a number and one of {', '.join(PIXELS)}, such as 85mm, not {text!r}"
        )
    return float(found[1]) * PIXELS[found[2]], found[2]


def _between(low: int, high: int, unit: str) -> Callable[[str], float]:
    def read(text: str) -> float:
        found = re.fullmatch(rf"{_NUMBER}(?:{unit})?", text)
        if not (found and low <= float(found[1]) <= high):
            raise argparse.ArgumentTypeError(f"give {low} to {high} {unit}, not {text!r}")
        return float(found[1])

    return read


def _slider(text: str) -> tuple[str, list[str]]:
    name, _, listed = text.partition("=")
    values = [value.strip() for value in listed.split(",")]
    if not (name and all(values) and 2 <= len(values) <= MOST_VALUES):
        raise argparse.ArgumentTypeError(
            f"give a setting and 2 to {MOST_VALUES} values, such as v3=1,2,3,6,10"
        )
    return name, values


def declare(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `subsetlab figure`."""
    add, either = parser.add_argument, argparse.BooleanOptionalAction
    add("link", nargs="?", default="", metavar="LINK", help="an address or its query, in quotes")
    add(
        "--output", "-o", type=Path, required=True, metavar="FILE", help=".pdf, .svg, .png or .html"
    )
    add("--width", type=_length, metavar="SIZE", help="such as 85mm, 3.5in or 1200px")
    add("--height", type=_length, metavar="SIZE", help="default: in proportion")
    add("--font-size", type=_between(4, 96, "pt"), metavar="PT", help="of all text, in points")
    add("--dpi", type=_between(24, 2400, "dpi"), help="of a PNG (300, or 96 for a size in px)")
    add("--caption", action=either, default=True, help="state the settings below the figure")
    add("--point", action=either, default=True, help="draw the observed point or the true means")
    add("--slider", type=_slider, metavar="NAME=V,V,...", help="in .html, a slider for a setting")
    flags.of_discrepancies(parser)
