"""One search, a system at a time, with the procedure's verdict on the systems so far."""

from typing import Any

import numpy as np

from components.kit import theme
from components.kit.markup import render
from components.kit.spreadsheet import Row
from components.kit.theme import INK, MUTED, STYLES, Figure, Trace, numbers
from components.kit.view import Picture
from components.views.topics.search.settings import EXAMPLE, LAST_STEP, PROCEDURES, SearchSettings
from compute.support.arrays import Floats
from compute.topics.search import follow_search, searches
from compute.topics.search.experiment import Run
from compute.topics.search.rules import gupta_allowances

KEPT, DROPPED = STYLES["d1"].colour, STYLES["d2"].colour


def _delta(settings: SearchSettings) -> float:
    return settings.search_delta if settings.search_kind == "adversarial" else 1


def follow(settings: SearchSettings, k: int) -> Run:
    """Return the example search as it stands after k systems."""
    return follow_search(
        settings.search_procedure,
        k,
        settings.search_kind,
        "first" if settings.search_data == "reused" else "none",
        delta=_delta(settings),
        alpha=settings.search_alpha,
        n0=settings.search_n0,
        seed=settings.search_example,
    )


def _marks(meta: str, name: str, x: Floats, y: Floats, **marker: Any) -> Trace:
    return {
        "type": "scatter",
        "mode": "markers",
        "meta": meta,
        "name": name,
        "x": numbers(x),
        "y": numbers(y),
        "marker": marker,
        "hovertemplate": "%{y:.2f}",
    }


def _pointer(text: str, x: float, y: float, across: int, up: int) -> dict[str, Any]:
    arrow = {"showarrow": True, "arrowcolor": MUTED, "arrowwidth": 1, "standoff": 8}
    return theme.note(text, x, y, **arrow, ax=across, ay=-up, bgcolor=theme.VEIL)


def _keep_lines(s: SearchSettings, run: Run, across: list[float]) -> list[Trace]:
    """Return the least mean that Modified Gupta keeps and, if asked, the least that Gupta does."""
    gupta, modified = gupta_allowances(len(run.means), s.search_alpha, s.search_n0, _delta(s), 1.0)
    lines = [("keep line", "Modified Gupta", modified, KEPT, "dash")]
    if s.search_draw == "gupta":
        lines.append(("gupta line", "Gupta", gupta, MUTED, "dot"))
    return [
        theme.scatter(meta, name, across, [float(run.means.max() - behind)] * 2, hoverinfo="skip")
        | {"line": {"color": colour, "width": 1.5, "dash": dash}}
        for meta, name, behind, colour, dash in lines
    ]


def _figure(s: SearchSettings, run: Run, selects: bool) -> Figure:
    """Draw `run` on axes that fit the whole search, so that they hold still."""
    whole, is_realistic = follow(s, LAST_STEP), s.search_kind == "realistic"
    x, y, kept = run.points, run.means, run.kept
    if is_realistic:
        edges = searches.LOWEST * 2.0 ** np.arange(9)
        truth = _marks("true", "True mean", edges, searches.staircase(edges))
        truth |= {"mode": "lines", "line": {"color": INK, "width": 2, "shape": "vh"}}
        across = theme.axis("The setting being tuned, x", range=[0, whole.points.max() + 0.6])
    else:
        dash = {"symbol": "line-ew", "size": 20, "line": {"color": INK, "width": 2}}
        truth = _marks("true", "True mean", x, run.true_means, **dash)
        across = theme.axis("System, in order of arrival", range=[0.3, LAST_STEP + 0.7])
    yes, no = ("Selected", "Not selected") if selects else ("Kept", "Screened out")
    traces = [truth]
    if s.search_draw == "search":
        traces.append(_marks("tried", "Sample mean", x, y, color=theme.COOL, size=10))
        if is_realistic:  # The adversary's order is on the axis.
            order = {"mode": "markers+text", "text": [str(n + 1) for n in range(len(x))]}
            traces[-1] |= order | {"name": "Sample mean, in order tried"}
            traces[-1]["marker"]["size"] = 19
            traces[-1]["textfont"] = {"size": 11, "color": INK}
    else:
        traces += [
            _marks("kept", yes, x[kept], y[kept], color=KEPT, size=13),
            _marks("dropped", no, x[~kept], y[~kept], color=DROPPED, size=9, symbol="x"),
        ]
        if s.search_procedure == "modified_gupta":
            traces += _keep_lines(s, run, across["range"])
    if not np.array_equal(y, run.search_means):
        ring = {"color": MUTED, "size": 8, "symbol": "circle-open"}
        traces.insert(1, _marks("seen", "Seen in search", x, run.search_means, **ring))
    best, leader = np.where(run.good, y, -np.inf).argmax(), run.search_means.argmax()
    text = "truly best" if run.good.sum() == 1 else "among the best"
    notes = [_pointer(text, x[best], y[best], *((0, 34) if y[best] == y.max() else (34, -56)))]
    if not run.good[leader]:
        away = 48 if x[leader] > x[best] else -48
        notes.append(_pointer("looked best", x[leader], run.search_means[leader], away, 28))
    if is_realistic and s.search_draw == "search":
        notes = []
    heights = np.concatenate([whole.true_means, whole.search_means, whole.means, y])
    room = 0.13 * np.ptp(heights)
    return theme.figure(
        traces,
        xaxis=across | {"zeroline": False},
        yaxis=theme.axis(
            "True mean and sample mean",
            range=[heights.min() - room, heights.max() + 1.7 * room],
            zeroline=False,
        ),
        annotations=notes,
        uirevision=f"search step {whole.search_means[0]} {is_realistic}",
    )


def _rows(run: Run) -> list[Row]:
    columns = (run.points, run.true_means, run.search_means, run.means, run.good, run.kept)
    body = enumerate(zip(*map(numbers, columns), strict=True), start=1)
    header = ("system", "x", "true_mean", "search_mean", "judged_mean", "good", "kept")
    return [header, *((system, *values) for system, values in body)]


def draw(settings: SearchSettings) -> Picture:
    """Return the search so far. It takes a millisecond or two, so nothing is cached."""
    k, is_realistic = settings.search_step, settings.search_kind == "realistic"
    run, selects = follow(settings, k), settings.search_procedure in ("bechhofer", "rinott")
    name = PROCEDURES[settings.search_procedure]
    readout = render(
        "views/topics/search/step.html",
        settings=settings,
        name=name,
        run=run,
        best=int(np.where(run.good, run.means, -np.inf).argmax()),
        leader=int(run.search_means.argmax()),
        succeeds=(run.kept & run.good).any(),
        selects=selects,
        picked=settings.search_example == EXAMPLE and not is_realistic,
    )
    return Picture(
        _figure(settings, run, selects),
        f"The true and sample means of the first {k} systems of one search, and which are kept.",
        readout,
        lambda: _rows(run),
        caption=settings.caption(
            f"{name} with {settings.search_data} data, after the {settings.search_kind} search",
            _delta(settings),
            f"one run, seed {settings.search_example}",
        ),
    )
