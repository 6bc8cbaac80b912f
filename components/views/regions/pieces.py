"""Two pictures that cut up the plane: where methods disagree, and which subset is returned."""

from collections.abc import Iterator
from typing import Any

from components.hosting.cache import cached
from components.kit import theme
from components.kit.spreadsheet import Row
from components.kit.theme import STYLES, Trace, tint
from components.kit.view import Picture
from components.views.regions.figures import area, curves, plane
from components.views.regions.scene import Scene
from compute.plane import partition
from compute.plane.partition import Piece

SUBSET_COLOURS = {
    (1,): tint("#56b4e9", 0.42),
    (2,): tint("#f0e442", 0.42),
    (3,): tint("#cc79a7", 0.42),
    (1, 2): tint("#009e73", 0.25),
    (1, 3): tint("#7a6fe0", 0.25),
    (2, 3): tint("#e69f00", 0.25),
    (1, 2, 3): tint("#7d8599", 0.08),
}


def _fill(piece: Piece, colour: str, name: str, **more: Any) -> list[Trace]:
    return [area(ring, colour, meta=name, **more) for ring in piece.rings]


def draw_disagreement(scene: Scene) -> Picture:
    """Draw where one method keeps system 1 and the other drops it."""
    settings, frame = scene.settings, scene.settings.frame
    first, second = map(scene.rule, settings.drawn)
    pieces = cached(partition.disagreement)(
        frame, settings.trio_variances, settings.alpha, (first, second), settings.rule, settings.rho
    )
    traces = []
    for method, piece, hatch in zip(settings.drawn, pieces, "/.", strict=True):
        style = STYLES[method]
        pattern = {
            "shape": hatch,
            "fgcolor": style.tint(0.8),
            "bgcolor": style.tint(0.22),
            "size": 6,
        }
        name = f"only {style.label} keeps it"
        fills = _fill(piece, style.tint(0.22), f"only {method}", fillpattern=pattern)
        traces += [fill | {"name": name, "showlegend": not at} for at, fill in enumerate(fills)]
    corner = {"xref": "x domain", "yref": "y domain"}
    notes = [
        theme.note("Both keep System 1", 0.98, 0.8, xanchor="right", **corner),
        theme.note("Both screen it out", 0.01, 0.01, xanchor="left", yanchor="bottom", **corner),
    ]
    figure = plane(
        traces + curves(scene.regions, settings), frame, annotations=[] if settings.zoom else notes
    )
    same = not any(piece.rings for piece in pieces)
    words = scene.words("disagreement", verdicts=scene.verdicts(), same=same)
    description = "Where one method keeps System 1 while the other screens it out."
    return Picture(figure, description, rows=scene.boundary_rows, handle=scene.observed(), **words)


def draw_subsets(scene: Scene) -> Picture:
    """Draw the partition of the plane by the subset returned."""
    settings, (method,) = scene.settings, scene.settings.drawn
    pieces = cached(partition.subsets)(
        settings.frame,
        settings.trio_variances,
        settings.alpha,
        scene.rule(method),
        settings.rule,
        settings.rho,
    )
    names = {subset: f"{{{', '.join(map(str, subset))}}}" for subset in pieces}
    edge = {"mode": "lines", "line": {"color": theme.MUTED, "width": 1.25}}
    traces, notes = [], []
    for subset, piece in pieces.items():
        traces += _fill(piece, SUBSET_COLOURS[subset], names[subset], **edge)
        if piece.centre:
            font = {"size": 16, "color": theme.INK}
            notes.append(theme.note(names[subset], *piece.centre, font=font))
    title = theme.title(f"The subset that {STYLES[method].label} returns")

    def rows() -> Iterator[Row]:
        yield "subset", "polygon", "mean1_minus_mean2", "mean1_minus_mean3"
        for subset, piece in pieces.items():
            for at, ring in enumerate(piece.rings, start=1):
                yield from ((names[subset], at, x, y) for x, y in ring)

    figure = plane(traces, settings.frame, annotations=notes, title=title)
    words = scene.words("subsets", verdicts=scene.verdicts())
    description = "The plane, cut into the parts in which each of the seven subsets is returned."
    return Picture(figure, description, rows=rows, handle=scene.observed(), **words)
