"""`subsetlab figure`. tests/browser/test_figures.py moves its slider."""

import json
import os
import re
import shutil
import struct
import sys
from pathlib import Path

import pytest
from pdfminer.high_level import extract_pages
from pdfminer.layout import LTChar

from components.commands.main import main
from tests.harness import missing


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def chrome(monkeypatch):
    usual = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    if not (path := next(filter(None, map(shutil.which, (os.getenv("CHROMIUM", ""), *usual))), "")):
        missing("Chromium")
    monkeypatch.setenv("BROWSER_PATH", path)


def written(line):
    assert main(["figure", *line.split()]) == 0
    return Path(re.search(r"-o (\S+)", line)[1])


def figures_in(line):
    page = written(f"{line} -o a.html").read_text(encoding="utf-8")
    return json.loads(re.search(r"^const figures = (.*);$", page, re.M)[1])


def letters(part):
    if isinstance(part, LTChar):
        yield part
    for child in part if hasattr(part, "__iter__") else ():
        yield from letters(child)


@pytest.mark.server
def test_a_pdf_has_its_width_and_its_font_size(chrome):
    (page,) = extract_pages(written("tab=inclusion&reps=100 -o a.pdf --width 85mm --font-size 8"))
    assert page.width / 72 * 25.4 == pytest.approx(85, abs=0.2)
    found = list(letters(page))
    # The smaller ones are superscripts.
    assert {round(one.size, 1) for one in found if one.upright} == {8, 5.6}
    assert "100 simulated runs" in "".join(one.get_text() for one in found)
    assert all(one.x0 >= 0 and one.x1 <= page.width and one.y0 >= 0 for one in found)


@pytest.mark.server
def test_a_png_has_its_pixels_and_says_how_large_they_are(chrome):
    png = written("methods=d2 -o a.PNG --width 3in --height 4in --font-size 7").read_bytes()
    assert struct.unpack(">II", png[16:24]) == (900, 1200)
    assert struct.unpack_from(">I", png, png.index(b"pHYs") + 4)[0] == round(300 / 0.0254)


def test_the_caption_and_the_point_can_be_left_out():
    (whole,), (bare,) = figures_in("v3=4"), figures_in("v3=4 --no-caption --no-point")
    *curves, point = whole["data"]
    assert (bare["data"], point["x"], point["y"]) == (curves, [-2.4], [-2.9])
    assert "variances 1, 2, 4" in str(whole["layout"])
    assert "variances" not in str(bare["layout"])


def test_an_own_cost_is_drawn_and_what_its_file_prints_is_not_output(capsys):
    Path("costs.py").write_text("print('hello')\nsquares = lambda z: (z**2).sum(-1)\n")
    (drawn,) = figures_in("methods=squares --discrepancy costs.py:squares")
    assert "squares" in [trace.get("meta") for trace in drawn["data"]]
    assert capsys.readouterr() == ("", "hello\n")


def test_a_narrow_figure_makes_room_for_its_legend_under_its_heading():
    wide, narrow = (
        figures_in(f"picture=story --width {mm}mm --font-size 8")[0] for mm in (170, 85)
    )
    assert narrow["layout"]["margin"]["t"] == wide["layout"]["margin"]["t"] + 2 * 19


def test_a_sliders_curves_and_names_are_all_drawn_for_the_widest_axes():
    (widest,), each = figures_in("methods=d1&v3=30"), figures_in("methods=d1 --slider v3=1,30,3")
    assert [one["layout"]["yaxis"] for one in each] == [widest["layout"]["yaxis"]] * 3


def test_a_column_gets_a_journals_type_unasked():
    assert figures_in("--width 85mm") == figures_in("--width 85mm --font-size 8")
    assert figures_in("--width 180mm") != figures_in("--width 180mm --font-size 8")


def test_a_crowded_figure_gets_a_warning(capsys):
    written("tab=compare&methods=dp&reps=100 -o a.html --width 85mm --font-size 8")
    assert "labels may overlap" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("v3=6", "required: --output"),
        ("-o a.eps", ".pdf, .svg, .png or .html"),
        ("v3=oops -o a.html", "v3: A variance must be"),
        ("tab=topics -o a.html", "Give as the tab: "),
        ("-o a.pdf --width 85", "such as 85mm"),
        ("-o a.pdf --width 0mm", "Give more, or a smaller --font-size"),
        ("-o a.pdf --height 999in", "Give less"),
        ("-o a.pdf --font-size nan", "4 to 96 pt"),
        ("-o a.png --width 20in --dpi 2400", "lower --dpi"),
        ("-o a.pdf --dpi 300", "for a PNG"),
        ("-o a.pdf --slider v3=1,2", "ends in .html"),
        ("-o a.html --slider v3=1", "2 to 60 values"),
        ("-o a.html --slider v3=1,-2", "v3: "),
        ("-o a.html --slider k=5,10", "not a setting of the tab regions"),
        ("-o a.html --slider tab=size,data", "not tab"),
        ("-o a.html --slider sample_seed=1,2", "all give one figure"),
    ],
)
def test_a_mistake_is_one_line_and_writes_nothing(line, said, capsys):
    assert main(["figure", *line.split()]) == 2
    (error,) = capsys.readouterr().err.splitlines()
    assert said in error
    assert os.listdir() == []


def test_it_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setenv("BROWSER_PATH", "no-chrome-here")
    assert main(["figure", "-o", "a.svg"]) == 2
    monkeypatch.setitem(sys.modules, "kaleido", None)
    assert main(["figure", "-o", "a.svg"]) == 2
    chrome, kaleido = capsys.readouterr().err.splitlines()
    assert "kaleido_get_chrome" in chrome
    assert "pip install" in kaleido
    assert written("-o a.html").exists()
