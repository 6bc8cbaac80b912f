"""The cards as one figure, to export. On the page they are HTML, which fits any screen."""

from collections.abc import Sequence
from typing import Any

from components.kit import theme
from components.kit.markup import fixed, short_of
from components.kit.theme import STYLES, Figure, Trace
from components.views.compare.cards import Card, columns, thumbnail

# Each card has a unit square. Its bars run from LEFT to RIGHT, and from TOP down to BOTTOM.
LEFT, RIGHT, TOP, BOTTOM = 0.2, 0.9, 0.3, 0.9
INK = {"size": 14, "color": theme.INK}


def _marks(meta: str, points: Sequence[tuple[float, float, str]], mode: str, **look: Any) -> Trace:
    x, y, text = zip(*points, strict=True) if points else ((), (), ())
    return theme.scatter(meta, "", x, y, mode, text=text, hoverinfo="skip", **look)


def _lines(meta: str, segments: list[list[tuple[float, float]]], **look: Any) -> Trace:
    points = [point for segment in segments for point in (*segment, (None, None))]
    x, y = ([point[axis] for point in points] for axis in (0, 1))
    return theme.scatter(meta, "", x, y, hoverinfo="skip", **look)


def export_figure(cards: list[Card], shown: list[str], alpha: float) -> Figure:
    """Return each problem's true means, its floor and every method's mean subset size."""
    width = columns(cards)
    floors, errors, means, names, ticks, titles = [], [], [], [], [], []
    bars: dict[str, list[list[tuple[float, float]]]] = {name: [] for name in shown}
    sizes: dict[str, list[tuple[float, float, str]]] = {name: [] for name in shown}
    for place, card in enumerate(cards):
        (up, across), found = divmod(place, width), card.outcome.standings
        zero, unit = across + LEFT, (RIGHT - LEFT) / card.k
        edge, top, bottom = zero + unit * found.least_size, up + TOP, up + BOTTOM
        floors.append([(zero, top), (edge, top), (edge, bottom), (zero, bottom)])
        titles.append((across, up + 0.14, f"<b>{card.title}</b>"))
        ticks += [(zero + unit * tick, bottom + 0.04, str(tick)) for tick in card.ticks]
        ticks.append((edge, top - 0.035, f"floor {found.least_size:.{found.decimals}f}"))
        for share, *heights in thumbnail(card.outcome.systems):
            x, (mean, *ends) = across + 0.5 + 0.4 * share, [up + 0.21 - 0.16 * h for h in heights]
            means.append((x, mean, ""))
            errors.append([(x, end) for end in ends])
        for row, name in enumerate(shown):
            y = top + (BOTTOM - TOP) * (row + 0.5) / len(shown)
            names.append((zero - 0.01, y, str(STYLES[name].label)))
            if name in card.outcome.refused:
                ticks.append((zero + unit * card.k / 2, y, "does not apply"))
            if one := found.rules.get(name):
                size = fixed(one.size, found.decimals)
                text = f"<b>{size} ★</b>" if name in card.winners else size
                short = f" ✕ keeps the best {short_of(one.best_kept, 1 - alpha)}" * one.falls_short
                sizes[name].append((zero + unit * one.size, y, f" {text}{short}"))
                if one.is_valid:
                    bars[name].append([(edge, y), (zero + unit * one.size, y)])
    traces = [
        _lines("floor", floors, fill="toself", fillcolor=theme.SHADE, line={"width": 0}),
        _lines("errors", errors, line={"color": theme.AXIS, "width": 2}),
        _marks("means", means, "markers", marker={"color": theme.INK, "size": 4}),
        _marks("titles", titles, "text", textposition="middle right", textfont=INK),
        _marks("names", names, "text", textposition="middle left", textfont=INK),
        _marks("ticks", ticks, "text", textfont={"size": 12, "color": theme.MUTED}),
    ]
    for name in shown:
        colour = STYLES[name].colour
        dot = {"color": colour, "size": 11, "symbol": "circle" if bars[name] else "circle-open"}
        traces += [
            _lines(f"{name} above the floor", bars[name], line={"color": colour, "width": 4}),
            _marks(name, sizes[name], "markers+text", marker=dot, textposition="middle right"),
        ]
    rows, hidden = -(-len(cards) // width), {"visible": False, "fixedrange": True}
    return theme.figure(
        traces,
        xaxis=hidden | {"range": [-0.02, width + 0.05]},
        yaxis=hidden | {"range": [rows, 0]},
        title=theme.title("Systems kept, on average. Grey is the floor, and ★ the fewest"),
        margin={"l": 8, "r": 8, "t": 36, "b": 4},
        showlegend=False,
        uirevision="compare",
        meta={"exported": {"width": max(560, 400 * width), "height": 70 + 310 * rows}},
    )
