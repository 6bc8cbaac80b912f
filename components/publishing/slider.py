"""One view at several values of a setting, as a page of HTML that stands alone."""

from collections.abc import Sequence
from dataclasses import replace

from plotly.offline import get_plotlyjs

from components.kit.markup import render
from components.kit.settings import Texts, as_text
from components.kit.theme import Figure
from components.kit.view import Picture
from components.page.registry import DEFAULTS, PageSettings
from components.publishing import asking, figures, paper
from components.views.topics.index import INDEX, NAMES

# As the captions have them.
LABELS = {"alpha": "α", "data_alpha": "Error rate", "rho": "ρ"}
LABELS |= {f"v{i}": f"System {i}’s variance" for i in (1, 2, 3)}
LABELS |= {f"mu{i}": f"System {i}’s true mean" for i in (1, 2, 3)}


def _pictures(each: Sequence[Texts]) -> list[Picture]:
    """Draw each view. The plane gets axes that hold all; the page itself unites any others."""
    found = [figures.settled(texts) for texts in each]
    frames = [texts.get("axes", DEFAULTS["axes"]) for texts, _ in found]
    if len(set(frames)) == 1:
        return [picture for _, picture in found]
    left, right, bottom, top = zip(*(map(float, one.split(",")) for one in frames), strict=True)
    axes = as_text((min(left), max(right), min(bottom), max(top)))
    return [figures.drawn(texts | {"axes": axes}) for texts, _ in found]


def _on_paper(pictures: Sequence[Picture], look: paper.Look) -> list[Figure]:
    """Give all the same size and margins, so that the plotting area stays where it is."""
    margins = [picture.figure["layout"]["margin"] for picture in pictures]
    widest = {side: max(margin[side] for margin in margins) for side in "lrtb"}
    for margin in margins:
        margin |= widest
    lines = max(paper.caption_lines(paper.for_paper(picture, look)) for picture in pictures)
    first = paper.for_paper(pictures[0], look, lines)["layout"]
    look = replace(look, width=first["width"], height=first["height"])
    return [paper.for_paper(picture, look, lines) for picture in pictures]


def frames(
    link: str, name: str, values: Sequence[str], look: paper.Look
) -> tuple[list[Figure], str]:
    """Return a figure for each value, or the link's own if there are none, and what they show."""
    if name in PageSettings.model_fields:
        raise ValueError(f"A slider moves a setting of one view, such as v3, and not {name}.")
    each = [asking.asked(link, {name: value}) for value in values] or [asking.asked(link, {})]
    pictures = _pictures(each)
    if each[0]["tab"] == INDEX.name:
        raise ValueError(f"Topics has no picture of its own. Give as the tab: {', '.join(NAMES)}.")
    drawn = _on_paper(pictures, look)
    if values and all(one == drawn[0] for one in drawn):
        raise ValueError(f"Those values of {name} all give one figure. Choose another setting.")
    return drawn, pictures[0].description


def page(drawn: Sequence[Figure], description: str, name: str, values: Sequence[str]) -> str:
    """Return the page, which holds Plotly and every figure."""
    return render(
        "publishing/slider.html",
        figures=drawn,
        description=description,
        label=LABELS.get(name, name),
        values=[value.replace("-", "−").replace("e−", "e-") for value in values],
        plotly=get_plotlyjs(),
    )
