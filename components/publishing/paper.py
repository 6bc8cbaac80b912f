"""A picture as a figure that stands alone, with its point, its names and its caption drawn in.

The page does the same for its own exports, in scripts/paper.js and scripts/fitting.js.
"""

import copy
import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Any

from components.kit.theme import PAPER, Figure
from components.kit.view import Picture
from components.publishing import ends

Layout = dict[str, Any]
# The size of the axes' numbers. All lengths here are in the pixels of a figure that has it.
TYPE = 13
LEAST_TYPE = 9
# A letter of a wide font, in ems.
LETTER = 0.54
# The curves reach only so far past the view.
MOST_STRETCH = 2.5
# Kept clear on either side, for what Plotly may yet move.
EDGE = 20


@dataclass(frozen=True)
class Look:
    """What may differ from the page's own export."""

    width: float | None = None
    height: float | None = None
    has_caption: bool = True
    has_point: bool = True
    has_one_type: bool = False
    """Whether all text has the size `TYPE`. A long title is then broken, and never shrunk."""


def _letters(text: str) -> int:
    lines = (re.sub("<.*?>", "", line) for line in text.split("<br>"))
    return max(sum(not unicodedata.combining(letter) for letter in line) for line in lines)


def _wrapped(text: str, room: float, size: float) -> str:
    """Break the lines that would not fit: between clauses if that is enough, else between words."""

    def broken(line: str, marks: list[str]) -> list[str]:
        if LETTER * size * _letters(line) <= room or not marks:
            return [line]
        lines: list[str] = []
        for part in re.split(rf"(?<={marks[0]} )(?![^<]*>)", line):
            if lines and LETTER * size * _letters((lines[-1] + part).rstrip(" ·")) <= room:
                lines[-1] += part
            else:
                lines += broken(part, marks[1:])
        return lines

    lines = (part for line in text.split("<br>") for part in broken(line, ["·", "[,.]", ""]))
    return "<br>".join(line.rstrip(" ·") for line in lines)


def _room(layout: Layout) -> tuple[float, float]:
    """Return the pixels across and up, inside the margins."""
    margin = layout["margin"]
    across = layout["width"] - margin["l"] - margin["r"]
    return max(across, 1), max(layout["height"] - margin["t"] - margin["b"], 1)


def _widening(layout: Layout) -> float:
    """Return about how much the names along the upright axis widen its margin."""
    names, margin = layout.get("yaxis", {}).get("ticktext", []), layout["margin"]
    return max([0, *(LETTER * TYPE * _letters(str(name)) + 20 - margin["l"] for name in names)])


def _set_type(part: Any) -> None:
    for key, value in part.items() if isinstance(part, dict) else enumerate(part):
        if str(key).endswith("font"):
            value["size"] = TYPE
        elif isinstance(value, dict | list) and key not in ("x", "y", "z", "customdata"):
            _set_type(value)


def _fit_title(layout: Layout, axis: Layout, side: str, room: float, look: Look) -> None:
    """Keep an axis's title on the figure: shrink it, or break it and make room on that `side`."""
    title = axis.get("title", {})
    if "font" not in title or not _letters(text := title["text"]):
        return
    if look.has_one_type:
        title["text"] = _wrapped(text, room, TYPE)
        if not axis.get("automargin"):
            layout["margin"][side] += 17 * (title["text"].count("<br>") - text.count("<br>"))
        return
    if axis.get("automargin") and room / (LETTER * _letters(text)) < LEAST_TYPE + 1:
        title["text"] = text = text.replace(", ", ",<br>", 1)
    fitting = room / (LETTER * _letters(text))
    title["font"]["size"] = max(LEAST_TYPE, min(title["font"]["size"], fitting))


def _fit_titles(layout: Layout, look: Look) -> None:
    margin, up = layout["margin"], _room(layout)[1]
    if heading := layout.get("title"):
        text = heading["text"]
        heading["text"] = _wrapped(text, layout["width"], heading["font"]["size"])
        if added := heading["text"].count("<br>") - text.count("<br>"):
            # Plotly hangs a heading of several lines from the foot of the first.
            heading["pad"]["t"] += heading["font"]["size"]
            margin["t"] += 19 * added
    for name, axis in layout.items():
        if name.startswith("yaxis"):
            low, high = axis.get("domain", (0, 1))
            # One that shares the height may borrow a little of the gap to the next.
            spare = TYPE if "domain" in axis else 2 * min(margin["t"], margin["b"])
            _fit_title(layout, axis, "l", up * (high - low) + spare, look)
    across = layout.get("xaxis", {})
    room = _room(layout)[0] - _widening(layout) + 2 * min(margin["l"], margin["r"])
    _fit_title(layout, across, "b", room, look)
    if "nticks" in across:
        across["nticks"] = min(across["nticks"], math.ceil(_room(layout)[0] / (3.2 * TYPE)))


def _legend_rows(figure: Figure) -> int:
    """Return about how many rows the legend takes. Once it wraps, its columns are of one width."""
    layout, room = figure["layout"], _room(figure["layout"])[0]
    listed = [
        one["name"] for one in figure["data"] if one.get("name") and one.get("showlegend", True)
    ]
    widths = [46 + layout["legend"]["font"]["size"] / 2 * _letters(name) for name in listed]
    if not layout["showlegend"] or sum(widths) <= room:
        return 1
    return math.ceil(len(widths) / max(1, room // max(widths)))


def _stretch(layout: Layout) -> None:
    """On equal scales a square view would leave the sides blank, so show more of the plane."""
    axes, room = (layout["xaxis"], layout["yaxis"]), _room(layout)
    spans = [axis["range"][1] - axis["range"][0] for axis in axes]
    unit = max(span / pixels for span, pixels in zip(spans, room, strict=True))
    for axis, span, pixels in zip(axes, spans, room, strict=True):
        extra = (min(unit * pixels, MOST_STRETCH * span) - span) / 2
        axis["range"] = [axis["range"][0] - extra, axis["range"][1] + extra]


def _marks(picture: Picture, look: Look) -> list[dict[str, Any]]:
    ink = picture.figure["layout"]["font"]["color"]
    marks = [(picture.grips, {"color": ink, "size": 10})] if picture.grips else []
    if picture.handle and look.has_point:
        symbol = "diamond" if picture.handle["kind"] == "truth" else "circle"
        ring = {"color": PAPER, "size": 13, "line": {"color": ink, "width": 2.5}, "symbol": symbol}
        marks.append(([picture.handle["at"]], ring))
    return [
        {"type": "scatter", "mode": "markers", "marker": marker, "showlegend": False}
        | {"x": [x for x, _ in points], "y": [y for _, y in points]}
        for points, marker in marks
    ]


def _usual_size(layout: Layout) -> tuple[float, float]:
    """Return the width and the height of the page's own export."""
    meta = layout.get("meta", {})
    if "exported" in meta:
        return meta["exported"]["width"], meta["exported"]["height"]
    if layout.get("yaxis", {}).get("scaleanchor"):
        return 640, 600 if meta.get("far") else 660
    return 760, 500


def _size(layout: Layout, look: Look) -> dict[str, float]:
    """Return the size asked for. A side that is not given follows the plotting area's shape."""
    margin, (width, height) = layout["margin"], _usual_size(layout)
    sides, above = margin["l"] + margin["r"], margin["t"] + margin["b"]
    shape = (height - above) / (width - sides)
    if look.width:
        up = (look.width - sides) * shape
        if not layout.get("yaxis", {}).get("scaleanchor"):
            # Rows and stacked panels need their height, however narrow they are.
            up = max(
                up, min(height - above, math.inf if "yaxis2" in layout else look.width - sides)
            )
        width, height = look.width, look.height or above + up
    elif look.height:
        width, height = sides + (look.height - above) / shape, look.height
    return {"width": width, "height": height}


def _grow(layout: Layout, side: str, extra: int, look: Look) -> None:
    """Add to the top or the bottom margin, and to the height if that follows the width."""
    layout["margin"][side] += extra
    if look.width and not look.height:
        layout["height"] += extra


def for_paper(picture: Picture, look: Look, lines: int = 0) -> Figure:
    """Return a picture's figure, ready to stand alone, with room for `lines` of caption or more."""
    figure = copy.deepcopy(picture.figure)
    layout = figure["layout"]
    margin, meta = layout["margin"], layout.get("meta", {})
    figure["data"] += _marks(picture, look)
    notes = [note for note in layout.get("annotations", []) if note.get("name") != "hint"]
    if is_narrow := (look.width or math.inf) < _usual_size(layout)[0]:
        # Labels that overhang the plotting area do not shrink with it.
        margin |= {side: max(margin[side], EDGE) for side in "lr"}
    layout |= _size(layout, look) | {"annotations": notes}
    if look.has_one_type:
        _set_type(figure)
    if is_narrow:
        # Plotly would let a legend that wraps run into the heading.
        _grow(layout, "t", ends.LINE * (_legend_rows(figure) - 1), look)
    _fit_titles(layout, look)
    if look.has_caption and (picture.caption or lines):
        font = layout["font"] | {"size": TYPE if look.has_one_type else 12}
        text = _wrapped(picture.caption, layout["width"] - 2 * EDGE, font["size"])
        aside = (margin["r"] - margin["l"] - _widening(layout)) / 2
        below = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0, "yanchor": "top"}
        place = below | {"xshift": aside, "yshift": -margin["b"] - 6, "showarrow": False}
        notes.append({"name": "caption", "text": text, "font": font} | place)
        _grow(layout, "b", (font["size"] + 4) * max(lines, text.count("<br>") + 1) + 14, look)
    if meta.get("far"):
        _stretch(layout)
    if meta.get("names"):
        low, high = layout["yaxis"]["range"]
        notes += (names := ends.names(figure, (high - low) / _room(layout)[1]))
        if look.has_one_type:
            _set_type(names)
    return figure


def caption_lines(figure: Figure) -> int:
    """Return the number of lines in the caption of a figure for paper."""
    notes = figure["layout"]["annotations"]
    return sum(note["text"].count("<br>") + 1 for note in notes if note.get("name") == "caption")


def is_crowded(figure: Figure) -> bool:
    """Tell whether a figure for paper has under half the width or height that it was made for."""
    layout = figure["layout"]
    width, height = _usual_size(layout)
    return 2 * layout["width"] < width or 2 * layout["height"] < height
