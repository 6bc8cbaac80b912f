"""Where a cutoff comes from: the index at equal true means. Failing a curve, a tally."""

from collections.abc import Iterator

import numpy as np

from components.hosting.cache import cached
from components.kit import theme
from components.kit.markup import fixed
from components.kit.spreadsheet import Row
from components.kit.theme import STYLES
from components.kit.view import Picture
from components.views.regions.scene import Scene
from compute import cutoffs
from compute.plane import equal_means
from compute.plane.power import first_kept

POINTS = 160
TITLE = "When the three true means are equal"


def _index(scene: Scene, method: str) -> Picture:
    settings, style = scene.settings, STYLES[method]
    variances, cutoff = settings.trio_variances, scene.regions[method].cutoff or 0.0
    rule = scene.rule(method)
    # Wide enough for either rule, so that the axis holds still while α or the rule changes.
    widest = 1.05 * cutoffs(variances, min(settings.alpha, 0.02), rule, "uniform")[0]
    edges = np.linspace(0, widest, POINTS + 1)
    at, density = (
        (edges[:-1] + edges[1:]) / 2,
        equal_means.index_density(edges, variances, rule, settings.rho),
    )
    behind, beyond = equal_means.index_tail([0, cutoff], variances, rule, settings.rho)
    height, quiet = np.interp(cutoff, at, density), {"fill": "tozeroy", "hoverinfo": "skip"}
    line = {"color": style.colour, "width": 2}
    traces = [
        theme.scatter("law", "kept", at, density, line=line, fillcolor=style.tint(0.15), **quiet),
        theme.scatter(
            "tail",
            "screened out",
            np.append(cutoff, at[at > cutoff]),
            np.append(height, density[at > cutoff]),
            line=line,
            fillcolor=style.tint(0.9),
            **quiet,
        ),
    ]
    font = {"size": 15, "color": theme.INK}
    side = "left" if cutoff < 0.7 * widest else "right"
    arrow: theme.Trace = {
        "showarrow": True,
        "arrowcolor": theme.MUTED,
        "ax": 40,
        "ay": -70,
        "font": font,
    }
    notes = [
        theme.note(f" cutoff {fixed(cutoff)} ", cutoff, 0.9, yref="paper", xanchor=side, font=font),
        theme.note(f"tail<br>{fixed(beyond, 3)}", cutoff + 0.02 * widest, height / 2, **arrow),
    ]
    if method == "d2" and settings.rule == "uniform":
        name, dashed = "moving to the true means", {"color": theme.MUTED, "dash": "dash"}
        bound, past = equal_means.truth_density(edges), at > cutoff
        grey = {"fillcolor": STYLES["bayes"].tint(0.35), "mode": "none", **quiet}
        traces[:0] = [
            theme.scatter("bound", name, at, bound, line=dashed, hoverinfo="skip"),
            theme.scatter("bound tail", "", at[past], bound[past], **grey),
        ]
        spot = cutoff + 0.08 * widest, 0.6 * np.interp(cutoff + 0.08 * widest, at, bound)
        notes[1] |= {"ax": -90, "text": f"index’s tail<br>{fixed(beyond, 3)}"}
        notes.append(
            theme.note(f"its tail<br>{settings.alpha:g}", spot[0], spot[1], **arrow | {"ax": 15})
        )
    figure = theme.figure(
        traces,
        xaxis=theme.axis(f"System 1’s {style.label} index", range=[0, widest]),
        yaxis=theme.axis(
            "How often (area is probability)", range=[0, 1.15 * density[POINTS // 30 :].max()]
        ),
        title=theme.title(TITLE),
        shapes=[theme.guide("y", cutoff, "x", theme.INK, "solid")],
        annotations=notes,
        uirevision=f"cutoff {method}",
    )
    words = scene.words("cutoff", method=method, cutoff=cutoff, zero=1 - behind, beyond=beyond)
    description = f"The distribution of System 1's index. {beyond:.3f} of it is past the cutoff."
    rows = [("index", "density"), *zip(at, density, strict=True)]
    return Picture(figure, description, rows=lambda: rows, **words)


def _tally(scene: Scene, method: str) -> Picture:
    settings, rule, style = scene.settings, scene.rule(method), STYLES[method]
    asked = settings.trio_variances, settings.alpha, rule, settings.rule
    found = cached(equal_means.tally)(*asked, settings.rho)
    width, middles = found.edges[1], (found.edges[:-1] + found.edges[1:]) / 2
    bars = {"type": "bar", "width": 0.92 * width, "hovertemplate": "%{y:.3f}"}
    parts = {
        "out": ("screened out", found.out, theme.WARM),
        "kept": ("kept", found.kept, style.tint(0.45)),
    }
    traces = [
        {"meta": meta, "name": name, "x": theme.numbers(middles), "y": theme.numbers(shares)}
        | bars
        | {"marker": {"color": colour}}
        for meta, (name, shares, colour) in parts.items()
    ]
    name, title = "index", f"System 1’s {style.label} index"
    if not rule.measure:
        name, title = "p1", "p₁: Bayes’ probability that System 1 is best"
        flat: theme.Trace = {"line": {"color": theme.INK, "width": 2, "dash": "dash"}}
        traces.append(
            theme.scatter("two", "with one rival", [0, 1], [width, width], hoverinfo="skip", **flat)
        )
    figure = theme.figure(
        traces,
        xaxis=theme.axis(title, range=[0, float(found.edges[-1])]),
        yaxis=theme.axis("Share of runs", rangemode="tozero"),
        title=theme.title(TITLE),
        barmode="stack",
        uirevision=f"cutoff {method}",
    )

    def rows() -> Iterator[Row]:
        yield f"{name}_from", f"{name}_to", "share_kept", "share_out"
        yield from zip(found.edges, found.edges[1:], found.kept, found.out, strict=False)

    lost = 1 - float(cached(first_kept)((0, 0), *asked, rho=settings.rho))
    words = scene.words(
        "tally",
        method=method,
        lost=lost,
        runs=equal_means.RUNS,
        zero=found.zero,
        cutoff=scene.regions[method].cutoff,
    )
    description = (
        f"{rule.title} at equal true means. It screens System 1 out in {lost:.1%} of runs."
    )
    return Picture(figure, description, rows=rows, **words)


def draw(scene: Scene) -> Picture:
    """Draw what the chosen method sees at equal means."""
    (method,) = scene.settings.drawn
    rule = scene.rule(method)
    # Only then is every level set of the index the boundary, scaled.
    is_scaled = rule.measure is rule and rule.measure.degree
    return _index(scene, method) if is_scaled else _tally(scene, method)
