"""Means, intervals and replications as an SVG."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from compute.reporting.dots import scattered
from compute.reporting.text import plain
from compute.support.arrays import Floats

WIDTH, NAMES, ROW, FOOT = 700, 190, 19, 24


@dataclass(frozen=True)
class Mark:
    """One system's row."""

    name: str
    mean: float
    low: float
    high: float
    kind: str
    """Its class in the page's styles: "kept", "doubted" or "out"."""
    dots: Floats


def _ticks(low: float, high: float) -> list[tuple[float, str]]:
    rough = (high - low) / 6
    power = math.floor(math.log10(rough))
    step = next(size * 10.0**power for size in (1, 2, 5, 10) if size * 10.0**power >= rough)
    digits = min(17, max(6, 2 + math.floor(math.log10(max(-low, high))) - power))
    ticks = [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return [(tick, f"{tick:z.{digits}g}".replace("-", "−")) for tick in ticks[:: 1 + (digits > 9)]]


def svg(marks: Sequence[Mark]) -> str:
    """Return the picture. Kept systems are discs and the others crosses, in any ink."""
    ends = np.concatenate([[mark.low, mark.high, *mark.dots] for mark in marks])
    low, high = float(ends.min()), float(ends.max())
    room = max(0.03 * (high - low), 1e-14 * max(-low, high), 1e-305) if high or low else 1.0
    low, high, bottom = low - room, high + room, ROW * len(marks) + 4

    def across(value: float) -> float:
        return round(NAMES + (WIDTH - NAMES - 24) * ((value - low) / (high - low)), 1)

    parts = [
        f'<path class="grid" d="M{across(tick)} 0V{bottom}"/>'
        f'<text x="{across(tick)}" y="{bottom + 14}" text-anchor="middle">{label}</text>'
        for tick, label in _ticks(low, high)
    ]
    for row, mark in enumerate(marks):
        x, y = across(mark.mean), ROW * row + 7
        places = zip(mark.dots.tolist(), scattered(len(mark.dots)).tolist(), strict=True)
        dots = "".join(f"M{across(dot)} {y + 7 + 1.8 * offset:.1f}h.01" for dot, offset in places)
        cross = f'<path class="bar" d="M{x - 3:.1f} {y - 3}l6 6m0-6l-6 6"/>'
        parts.append(
            f'<g class="{mark.kind}"><text x="{NAMES - 8}" y="{y + 6}" text-anchor="end">'
            f'{plain(mark.name, 28)}</text><path class="dots" d="{dots}"/>'
            f'<path class="bar" d="M{across(mark.low)} {y}H{across(mark.high)}"/>'
            + (f'<circle cx="{x}" cy="{y}" r="3.8"/>' if mark.kind == "kept" else cross)
            + "</g>"
        )
    label = 'role="img" aria-label="Each system’s mean and interval, which the table lists too"'
    return f'<svg viewBox="0 0 {WIDTH} {bottom + FOOT - 4}" {label}>{"".join(parts)}</svg>'
