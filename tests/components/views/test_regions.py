import json
import re

import numpy as np
import pytest
from markupsafe import Markup

import compute
from components.kit.methods import offered
from components.kit.spreadsheet import to_csv
from components.views.regions.settings import MODES, PICTURES, RegionSettings
from components.views.regions.view import REGIONS


@pytest.mark.slow
@pytest.mark.parametrize("picture", PICTURES)
def test_extreme_settings_draw_finite_numbers_and_settle_after_one_refit(picture):
    rng = np.random.default_rng(0)
    for _ in range(120 if picture == "regions" else 25):
        choices = {
            **dict.fromkeys(["v1", "v2", "v3"], (1e-6, 0.1, 1, 10, 1e6)),
            **dict.fromkeys(["x", "y", "mu2"], (-1e6, -3, -1e-9, 0, 2)),
            **dict.fromkeys(["shade", "method", "versus"], offered()),
            "minus": ("none", "none", "bayes", "gupta", "floor"),
            "p": (1, 1.0001, 1.3, 2, 7, 1e9, "∞"),
            "methods": ("", "gupta", ",".join(offered()), ",".join(offered())),
            "alpha": (0.001, 1 / 3, 0.5),
            "rho": (0, 0, 0.5, 0.95),
            "rule": ("tightest", "uniform"),
            "show": list(MODES),
            "samples": (0, 1, 50),
            "why": ("all", "all", "index", "boundary", "means"),
            "slide": (0, 0, 1e-9, 40, 100),
            "runs": (1, 30),
            "pin": ("", "", "", "alpha:0.3;v1:1e6", "alpha:0.05;rivals:1;lead:-9"),
            "zoom": ("", "", "50,50.001,-9,-8"),
        }
        texts = {name: str(rng.choice(values)) for name, values in choices.items()}
        refit = REGIONS.draw(RegionSettings(picture=picture, **texts)).refit
        drawn = REGIONS.draw(RegionSettings(picture=picture, **texts | refit))
        assert drawn.refit == {}, texts
        json.dumps([drawn.figure, drawn.handle], allow_nan=False)
        assert not re.search(
            r"\b(nan|inf)\b", drawn.headline + drawn.readout + to_csv(drawn.rows())
        ), texts


def drawn(**texts):
    return REGIONS.draw(RegionSettings(**texts))


def sentence(**texts):
    return Markup(drawn(**texts).headline).striptags()


def test_the_pinned_sentence_says_what_changed_and_by_how_much():
    old, new = (compute.boundary([1, 2, v3], 0.05, "d2") for v3 in (3, 6))
    assert sentence(v3=6, pin="alpha:0.05") == (
        "System 3’s variance went from 3 (faint) to 6. Under d2, System 1 may now trail System 3 "
        f"alone by {old[-1, 1] - new[-1, 1]:.1f} more, and System 2 by about as much as before."
    )
    loose = compute.boundary([1, 2, 3], 0.1, "d2")
    assert f"System 2 by {loose[0, 0] - old[0, 0]:.2f} less" in sentence(alpha=0.1, pin="v3:3")
    assert sentence(pin="alpha:0.05", lead=3, p=7).startswith("Pinned: change something")
    assert sentence(pin="rivals:2", rivals=2, lead=-9).count("empty") == 1
    assert "Under p-norm" in sentence(pin="p:3", p=1.2, methods="d2,pnorm")
    crossed = sentence(pin="rivals:17", rivals=17, lead=0.3)
    assert re.search(r"Under Bayes, System 1 now needs a lead of .* could trail by 2.85", crossed)


def test_pinned_curves_are_in_the_figure_the_caption_and_the_csv():
    picture, old = drawn(v3=6, pin="alpha:0.05"), compute.boundary([1, 2, 3], 0.05, "d1")
    (faint,) = (one for one in picture.figure["data"] if one.get("meta") == "d1 before")
    np.testing.assert_allclose(faint["y"][1:], old[1:, 1])
    assert picture.caption.endswith("Faint, from before: System 3’s variance 3")
    np.testing.assert_allclose(
        [r[2] for r in picture.rows() if r[0] == "d1 before"][1:], old[1:, 1]
    )


@pytest.mark.parametrize(
    ("rivals", "lead", "rho"), [(1, 0, 0), (17, -3, 0), (97, 5, 0), (4, 1, 0.5)]
)
def test_every_verdict_among_more_rivals_is_the_librarys(rivals, lead, rho):
    methods = ["d1", "d2", "dinf", "dp", "bayes", *["adaptive"] * (not rho)]
    texts = {"rivals": rivals, "lead": lead, "rho": rho, "rival_variance": 1.5, "x": -3.4, "y": -3}
    readout = drawn(methods=",".join(methods), **texts).readout
    means, variances = [0, 3.4, 3, *[-lead] * rivals], [1, 2, 3, *[1.5] * rivals]
    rows = dict(re.findall(r'<tr data-method="(\w+)">(.*?)</tr>', readout, re.DOTALL))
    for method in methods:
        kept = compute.select(means, variances, 0.05, method, correlation=rho)[0]
        assert ("✓ kept" in rows[method]) == kept
    assert f"{compute.cutoffs(variances, 0.05, 'd2', correlation=rho)[0]:.2f}" in rows["d2"]
    assert "are simulated" in readout


def test_an_empty_region_is_said_in_words():
    assert "The region of Bayes is empty" in sentence(rivals=17, lead=-3)
    assert "empty" not in sentence(rivals=17, lead=8)


@pytest.mark.parametrize(
    "view", [*({"picture": one} for one in PICTURES), *({"show": one} for one in MODES)], ids=str
)
def test_a_picture_for_three_systems_says_so(view):
    takes_rivals = view in ({"picture": "regions"}, {"show": "verdicts"})
    assert ("only for three systems" in sentence(rivals=2, **view)) != takes_rivals
    assert "only for three" not in sentence(**view)


def test_a_method_that_does_not_apply_lends_its_shade_to_no_other():
    picture = drawn(methods="d1,gupta", shade="gupta")
    assert "shade" not in [one.get("meta") for one in picture.figure["data"]]
    assert picture.refit == {}
