"""`subsetlab.figure`. tests/browser/test_figures.py holds it against the page's own export."""

import subprocess
import sys
from itertools import pairwise

import numpy as np
import plotly.graph_objects as go
import pytest

import compute
import subsetlab
from components.kit import methods
from components.page.registry import VIEWS
from components.teaching.course import LESSONS
from components.views.regions.settings import PICTURES
from subsetlab import figure
from tests.harness import ROOT


def curves(drawn):
    return {trace.meta: trace for trace in drawn.data if trace.meta}


def assert_boundary(trace, *problem):
    points = np.column_stack([trace.x, trace.y])
    np.testing.assert_allclose(points[1:-1], compute.boundary(*problem)[1:-1], atol=1e-9)


def test_the_import_is_light_and_has_every_public_name():
    folder = str(ROOT / "components" / "publishing" / "top_level")
    script = f"import sys; sys.path.append({folder!r}); import subsetlab; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert not {"dash", "plotly", "numpy", "components"} & set(loaded)
    assert dir(subsetlab) == sorted([*compute.__all__, "figure"])
    assert all(getattr(subsetlab, name) is getattr(compute, name) for name in compute.__all__)
    assert not hasattr(subsetlab, "rules")


@pytest.mark.parametrize(
    "link",
    [
        *(f"tab={tab}&reps=100" for tab in VIEWS if tab != "compare"),
        "tab=compare&only=paper&reps=100",
        *(f"picture={picture}&methods=d2" for picture in PICTURES),
    ],
)
def test_every_tab_and_picture_is_a_figure(link):
    drawn = figure(link)
    assert isinstance(drawn, go.Figure)
    assert bool(drawn.data) == ("tab=topics" not in link)
    assert drawn.layout.template.layout == go.Layout()


def test_an_address_a_query_and_python_values_agree():
    query = "v3=6&methods=d2,bayes&pin=alpha:0.05&zoom=-8,2,-8,2"
    drawn = figure(
        v3=np.float64(6), methods=("bayes", "d2"), pin={"alpha": 0.05}, zoom=[[-8, 2]] * 2
    )
    for link in (query, f"?{query}", f" http://127.0.0.1:8050/lab/index.html?{query}#top\n"):
        assert figure(link) == drawn
    assert figure(query.replace("v3=6", "v3=bad"), v3=6) == drawn
    assert figure("http://127.0.0.1:8050/") == figure()
    assert_boundary(curves(drawn)["d2"], [1, 2, 6], 0.05, "d2")
    assert_boundary(curves(drawn)["d2 before"], [1, 2, 3], 0.05, "d2")
    ticked = {"tab": "inclusion", "reps": 100}
    assert (
        figure("floor=", **ticked) == figure(floor=False, **ticked) != figure(floor=True, **ticked)
    )


def test_a_lessons_name_is_its_first_step_beside_other_settings_too():
    lesson = next(iter(LESSONS.values()))
    expected = figure(**lesson.first.view | {"alpha": 0.2})
    assert expected != figure(alpha=0.2)
    assert figure(lesson.first.link, alpha=0.2) == expected
    assert figure(f"lesson={lesson.name}", alpha=0.2) == expected


@pytest.mark.parametrize(
    ("link", "settings", "said"),
    [
        ("", {"alpah": 0.1}, "“alpah” is not a setting. Did you mean alpha"),
        ("", {"alpha": 2}, "alpha: α must be a number"),
        ("", {"v3": True}, "v3: "),
        ("", {"methods": ["d2", "d3"]}, "methods: .*“d3”"),
        ("", {"methods": [np.sum]}, "methods: .*subsetlab.discrepancy"),
        ("", {"file": "runs.csv"}, "“file” is not a setting"),
        ("tab=data", {"alpha": 0.1}, "“alpha” .* of the tab data. Did you mean data_alpha"),
        ("tab=data&source=own", {}, "source: A link carries no file"),
        ("tab=data", {"data_method": "binary"}, "data_method: "),
        ("tab=data&source=clinic&better=smaller", {"data_baseline": "nobody"}, "^data_baseline: "),
        ("tab=data&source=clinic", {"data_require": ["cost<=9", "x>=1"]}, "^data_require: .* 'x'"),
        ("v3=6&v2=", {}, "v2: "),
        ("?v4=1", {}, "“v4” is not a setting"),
        ("format=2", {}, "later SubsetLab"),
        ("lesson=bayes&step=gone", {}, "step: "),
        ({"v3": 6}, {}, "link must be text"),
    ],
)
def test_what_is_wrong_is_named(link, settings, said):
    with pytest.raises(ValueError, match=said):
        figure(link, **settings)


def test_own_discrepancies_are_drawn_and_then_forgotten():
    for power in (2, 3):
        own = subsetlab.discrepancy(lambda z, power=power: (z**power).sum(-1), "mine")
        assert_boundary(curves(figure(methods=[own], shade=own))["mine"], [1, 2, 3], 0.05, own)
    with pytest.raises(ValueError, match="alpha"):
        figure(methods=[own], alpha=2)
    assert methods.own() == {}
    with pytest.raises(ValueError, match="Two methods are named “mine”"):
        figure(methods=[own, subsetlab.discrepancy(lambda z: z.sum(-1), "mine")])


def test_any_name_of_a_method_stays_text():
    own = subsetlab.discrepancy(lambda z: (z**2).sum(-1), "<i>a,b")
    drawn = figure(methods=[own, subsetlab.p_norm(1.5)])
    said = {note.text for note in drawn.layout.annotations}
    assert {"<b>&lt;i&gt;a,b</b>", "<b>p_norm(1.5)</b>"} <= said


def test_curves_that_end_together_are_named_apart():
    layout = figure(v1=1, v2=1, v3=1, methods=["d2", "dinf", "dp", "esttb", "gupta"]).layout
    pixel = np.ptp(layout.yaxis.range) / (layout.height - layout.margin.t - layout.margin.b)
    heights = sorted(note.y / pixel - note.ay for note in layout.annotations if note.ax == 14)
    assert len(heights) == 5
    assert min(high - low for low, high in pairwise(heights)) == pytest.approx(19)


def test_one_figure_leaves_no_mark_on_the_next():
    plain = figure(tab="data")
    assert figure(tab="data", ranges={"x": (90, 100)}).layout.xaxis.range == (90, 100)
    assert figure(tab="data") == plain
