"""Figures taken away from the page: its line of Python, and the file with a slider."""

import numpy as np
import pytest

import subsetlab
from components.commands.main import main
from compute import boundary

EXPORTED = """async () => {
  const load = (name) => import(`./assets/scripts/${name}.js`);
  const [{ forPaper }, { drawRequest }, { replyTo }, { applyRanges }] =
    await Promise.all(["paper", "requests", "stills", "zoom"].map(load));
  const picture = await replyTo(drawRequest(), new AbortController().signal);
  applyRanges(picture.figure);
  delete picture.figure.layout.uirevision;
  return forPaper(picture);
}"""
SHOWN = """() => {
  const plot = document.querySelector("#plot");
  const area = plot.querySelector(".xy .gridlayer").getBoundingClientRect().toJSON();
  const axes = Object.entries(plot.layout).filter(([name]) => name.includes("axis"));
  const ranges = Object.fromEntries(axes.map(([name, { range }]) => [name, range]));
  return { data: plot.data, frame: { area, ...ranges }, text: plot.textContent };
}"""


def offered(lab):
    lab.page.click("[data-do='dialog export']")
    lab.page.click("[data-do=python]")
    lab.page.wait_for_selector("#python[open]")
    return lab.page.input_value("#python-line")


def leaves(ours, theirs):
    """Yield our value beside each of theirs."""
    if isinstance(theirs, dict):
        for key, part in theirs.items():
            yield from leaves(ours.get(key), part)
    elif isinstance(theirs, list):
        for one, other in zip(ours or (), theirs, strict=True):
            yield from leaves(one, other)
    else:
        yield ours, pytest.approx(theirs) if isinstance(theirs, float) else theirs


def assert_same(ours, theirs):
    assert [pair for pair in leaves(ours, theirs) if pair[0] != pair[1]] == []


@pytest.mark.parametrize(
    ("query", "given"),
    [
        ("", ""),
        (
            "v3=9&methods=d2,dinf,dp&pin=alpha:0.1&k=7&name1=007",
            'methods=["d2", "dinf", "dp"], v3=9, pin="alpha:0.1", axes=[',
        ),
        ("picture=draw&zoom=-9,1,-6,4", 'picture="draw", zoom=[-9, 1, -6, 4]'),
        (
            "tab=inclusion&k=5&reps=200&floor=&ranges=x:1,3&x=1",
            'tab="inclusion", k=5, reps=200, floor=False, ranges="x:1,3")',
        ),
    ],
)
def test_the_line_of_python_draws_what_the_page_exports(visit, query, given):
    lab = visit(f"?{query}")
    start, call = offered(lab).split("; ")
    assert start == "import subsetlab"
    assert call.startswith(f"subsetlab.figure({given}")
    ours = eval(call, {"subsetlab": subsetlab}).to_dict()
    on_screen = lab.traces() | lab.traces(faint=True)
    for trace in (trace for trace in ours["data"] if "meta" in trace):
        assert_same(trace, {key: on_screen[trace["meta"]][key] for key in "xy"})
    theirs = lab.page.evaluate(EXPORTED)
    assert_same(ours["data"], theirs["data"])
    assert_same(ours["layout"], theirs["layout"])
    # The link may name axes that the page has since widened.
    assert subsetlab.figure(query).to_dict() == ours


def test_no_line_is_offered_for_a_users_own_file(visit):
    lab = visit("?tab=data&source=own")
    assert offered(lab) == ""
    assert "your own file" in lab.page.inner_text("#python")


def slid(browser, path, link, slider):
    """Return what the file shows at each of its slider's values."""
    assert main(["figure", link, "-o", str(path), "--slider", slider]) == 0
    with browser.new_context(offline=True) as context:
        page, noise, seen = context.new_page(), [], []
        page.on("request", lambda request: noise.append(request.url))
        page.on("console", lambda line: line.type == "error" and noise.append(line.text))
        page.on("pageerror", lambda error: noise.append(str(error)))
        page.goto(path.as_uri())
        for value in slider.partition("=")[2].split(","):
            page.wait_for_selector(f"output:text-is('{value}')")
            seen.append(page.evaluate(SHOWN))
            # By turns with the focus on the slider and elsewhere.
            page.focus("#slider") if len(seen) % 2 == 0 else page.locator("#slider").blur()
            page.keyboard.press("ArrowRight")
    assert noise == [path.as_uri()]
    assert [one["frame"] for one in seen] == [seen[0]["frame"]] * len(seen)
    return seen


def test_a_slider_moves_the_curves_and_the_caption_but_not_the_axes(browser, tmp_path):
    seen = slid(browser, tmp_path / "deck.html", "methods=d1", "v3=1,3,30")
    for v3, shown in zip((1, 3, 30), seen, strict=True):
        (curve,) = (trace for trace in shown["data"] if trace.get("meta") == "d1")
        expected = boundary([1, 2, v3], 0.05, "d1")
        np.testing.assert_allclose(curve["y"][1:-1], expected[1:-1, 1], atol=1e-9)
        assert f"sampling variances 1, 2, {v3} " in shown["text"]
        assert shown["frame"]["yaxis"][0] < expected[-1, 1]


def test_a_slider_holds_axes_that_plotly_would_choose(browser, tmp_path):
    link = "tab=restricted&cap_picture=stages"
    first, last = slid(browser, tmp_path / "deck.html", link, "cap_example=0,1")
    assert first["data"] != last["data"]
