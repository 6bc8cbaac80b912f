"""The problem as a story: three production lines, simulated again and again."""

from collections.abc import Iterator
from typing import Any

from components.kit import theme
from components.kit.markup import fixed
from components.kit.spreadsheet import Row
from components.kit.theme import Trace, numbers
from components.kit.view import Picture
from components.views.regions.scene import Scene
from compute.plane.observation import draw_samples, replications_behind
from compute.support.arrays import Floats

TRUE_MEANS = (100, 99, 98)
SHIFTS = 4
LINES = (1, 2, 3)
RECENT = 20
INK = {"size": 15, "color": theme.INK}


def _run(shifts: Floats, means: Floats, errors: list[float]) -> list[Trace]:
    across = [line - 0.25 + 0.035 * at for line in LINES for at in range(SHIFTS)]
    bars = {"array": errors, "color": theme.AXIS, "thickness": 7, "width": 0}
    return [
        theme.scatter(
            "shifts",
            "one simulated shift",
            across,
            shifts.ravel(),
            "markers",
            marker={"size": 8, "color": theme.STYLES["d1"].colour},
            hovertemplate="%{y:.1f}<extra></extra>",
        ),
        theme.scatter(
            "means",
            "their average",
            LINES,
            means,
            "markers+text",
            marker={"size": 15, "color": theme.INK},
            text=[f" {fixed(mean, 1)}" for mean in means],
            textposition="middle right",
            textfont=INK,
            error_y=bars,
            hoverinfo="skip",
        ),
    ]


def _truth() -> Trace:
    x = [edge for line in LINES for edge in (line - 0.4, line + 0.05, None)]
    y = [mean for mean in TRUE_MEANS for _ in range(3)]
    line = {"color": theme.STYLES["d2"].colour, "width": 2, "dash": "dash"}
    return theme.scatter("truth", "true mean", x, y, line=line, hoverinfo="skip")


def _column(line: int) -> dict[str, Any]:
    edges = {"x0": line - 0.46, "x1": line + 0.46, "yref": "paper", "y0": 0, "y1": 1}
    look = {"fillcolor": theme.STYLES["dinf"].tint(0.13), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", **edges, **look}


def draw(scene: Scene) -> Picture:
    """Draw the latest run, and tally all of them."""
    settings, (selector,) = scene.settings, scene.selectors.values()
    runs = draw_samples(
        TRUE_MEANS, settings.trio_variances, settings.runs, settings.sample_seed, settings.rho
    )
    kept, winners, errors = selector(runs), runs.argmax(axis=1) + 1, numbers(selector.s)
    seed = (settings.runs, settings.sample_seed)
    shifts = replications_behind(runs[-1], settings.trio_variances, SHIFTS, seed, settings.rho)
    traces = _run(shifts, runs[-1], errors)
    notes = [theme.note("<b>★ looks best</b>", int(winners[-1]), 0.96, yref="paper", font=INK)]
    shapes = []
    if settings.story != "runs":
        traces.insert(0, _truth())
    if settings.story == "subset":
        shapes = [_column(line) for line in LINES if kept[-1, line - 1]]
        notes += [
            theme.note("✓ kept" if stays else "✕ screened out", line, 0.04, yref="paper", font=INK)
            for line, stays in zip(LINES, kept[-1], strict=True)
        ]
    # Still from run to run, unless a shift would be lost.
    reach = max(1.5 + 5 * max(errors), 1.25 * float(abs(shifts - TRUE_MEANS[1]).max()))
    names = {"tickvals": LINES, "ticktext": [f"Line {line}" for line in LINES], "tickfont": INK}
    figure = theme.figure(
        traces,
        xaxis=theme.axis("", range=[0.5, 3.5], showgrid=False, fixedrange=True, **names),
        yaxis=theme.axis(
            "Parts made in a shift",
            range=[TRUE_MEANS[1] - reach, TRUE_MEANS[1] + reach],
            fixedrange=True,
        ),
        title=theme.title(f"Run {settings.runs:,}"),
        annotations=notes,
        shapes=shapes,
        uirevision="story",
    )

    def rows() -> Iterator[Row]:
        yield "run", *(f"{what}{line}" for what in ("mean", "kept") for line in LINES)
        yield from zip(range(1, settings.runs + 1), *runs.T, *kept.T, strict=True)

    words = scene.words(
        "story",
        truth=TRUE_MEANS,
        wins=[(winners == line).mean() for line in LINES],
        keeps=kept.mean(axis=0),
        recent=winners[-RECENT:],
    )
    description = f"Three production lines in run {settings.runs}. Line {winners[-1]} looks best."
    return Picture(figure, description, rows=rows, **words)
