"""The picture is the hero: few controls, folds that say their value, and text with room."""

import pytest

from compute import run_experiment
from compute.experiment.instances import PROBLEMS

CONTROLS = """() => {
  const kinds = "button, input, select, summary, a[href], [role=slider], [role=button]";
  const shows = (part) => part.checkVisibility({ opacityProperty: !part.closest(".segments") })
    && part.getBoundingClientRect().width > 1 && part.getBoundingClientRect().top < innerHeight;
  return [...document.querySelectorAll(kinds)].filter(shows).length;
}"""
# Each line of text and each tick box, against its neighbours and whatever would cut it off.
CRAMPED = """() => {
  const found = [], lines = [];
  const unit = (node) => node.parentElement.closest(
    "td, th, label, button, p, h1, h2, summary > span, .lane span, .annotation, text, li");
  const walker = document.createTreeWalker(lab.element("page"), NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode()); ) {
    const owner = node.nodeValue.trim() && unit(node);
    if (!owner || node.parentElement.closest("title, math, #names tspan, sup")) continue;
    if (!node.parentElement.checkVisibility({ opacityProperty: true })) continue;
    const range = document.createRange();
    range.setStart(node, node.nodeValue.search(/\\S/));
    range.setEnd(node, node.nodeValue.trimEnd().length);
    const name = node.nodeValue.trim();
    for (const box of range.getClientRects()) lines.push({ box, owner, name });
  }
  for (const owner of document.querySelectorAll("#page .options input, #page .methods input")) {
    const box = owner.getBoundingClientRect();
    if (owner.checkVisibility()) lines.push({ box, owner, name: "☐" });
  }
  for (const [at, { box, owner, name }] of lines.entries()) {
    const edges = owner.closest("#graph, .scroller, [role=tablist], button, .card, header");
    const { left, right } = (edges ?? document.body).getBoundingClientRect();
    if (box.left < Math.max(left, 0) - 1 || box.right > Math.min(right, innerWidth) + 1) {
      found.push(`${name} is cut off`);
    }
    for (const other of lines.slice(at + 1)) {
      if (owner.contains(other.owner) || other.owner.contains(owner)) continue;
      const gap = (low, high) =>
        Math.max(box[low], other.box[low]) - Math.min(box[high], other.box[high]);
      const isHidden = [owner, other.owner].some((part) => part.closest(".scroller, #side"))
        && owner.closest(".scroller") !== other.owner.closest(".scroller");
      const isUpright = [owner, other.owner].some((part) => /^y.*title$/.test(part.classList));
      if (!isHidden && gap("left", "right") < (isUpright ? -2 : 4) && gap("top", "bottom") < -5) {
        found.push(`${name} touches ${other.name}`);
      }
    }
  }
  return found;
}"""
TABS = ["tab=regions", "tab=inclusion", "tab=size", "tab=compare", "tab=data"]
CROWDED = [
    "tab=regions&methods=d1,d2,dinf,dp,bayes,esttb,adaptive,pnorm&x=-5&rivals=2&pin=v3:1",
    "tab=regions&show=why",
    "tab=regions&show=samples&samples=1000",
    "tab=inclusion&methods=d2,adaptive,esttb&instance=slippage&k=4&rule=uniform&reps=500",
    "tab=data&data_method=mcb",
]


def go(lab, query):
    lab.page.evaluate("(query) => lab.open(query)", query)
    lab.settle()


def open_folds(lab):
    return lab.page.locator(".fold[open]:visible > summary > :first-child").all_text_contents()


def said(lab, title):
    return lab.text(f"summary:has-text('{title}') [data-says]")


def test_the_opening_view_is_mostly_its_picture(visit):
    lab = visit()
    area = lab.page.locator(".nsewdrag").bounding_box()
    assert area["width"] * area["height"] >= 0.36 * 1280 * 720
    assert lab.page.locator("header .actions button:visible").count() == 4
    assert lab.page.locator("main .swatch.d1:visible").count() == 1
    assert not lab.page.locator(".legend").count()
    assert "System 1’s lead over System 2" in lab.text(".xtitle")
    for query in TABS:
        go(lab, query)
        assert 20 < lab.page.evaluate(CONTROLS) <= 35, query
        assert open_folds(lab) == []


# The narrowest window of each layout.
@pytest.mark.parametrize("width", [320, 760, 1060])
def test_no_text_touches_or_is_cut_off_in_a_wide_font(visit, width):
    lab = visit(phone=width < 500)
    usual = lab.page.viewport_size
    style = lab.page.add_style_tag(content="#page * { font-family: 'DejaVu Sans' !important }")
    lab.page.set_viewport_size({"width": width, "height": 720})
    faults = {}
    for query in TABS + CROWDED:
        go(lab, query)
        faults[query] = lab.page.evaluate(CRAMPED)
    pushed = lab.page.add_style_tag(content="#systems td:nth-child(3) { translate: -100% }")
    assert any("touches" in fault for fault in lab.page.evaluate(CRAMPED))
    pushed.evaluate("(style) => style.remove()")
    go(lab, "tab=size&size_picture=overlaid&reps=100")
    legend, area = (lab.page.locator(part).bounding_box() for part in (".legend", ".nsewdrag"))
    assert legend["height"] < area["height"] / 2
    style.evaluate("(style) => style.remove()")
    lab.page.set_viewport_size(usual)
    assert {query: found for query, found in faults.items() if found} == {}


def test_a_fold_says_its_value_and_opens_for_a_link_or_a_lesson(visit):
    lab = visit("?rho=0.3&rule=uniform&methods=d2,esttb")
    assert open_folds(lab) == ["More methods", "Correlation and cutoffs"]
    assert said(lab, "Correlation and cutoffs") == "ρ = 0.3, uniform"
    assert said(lab, "More methods") == "ESTTB, d² shaded"
    lab.click("#reset")
    assert (open_folds(lab), said(lab, "More rivals")) == ([], "none")
    lab.tick("methods", "d2")
    assert open_folds(lab) == [], "the shade has moved to d¹, but nobody asked for that"
    go(lab, "lesson=best&step=hopeless")
    lab.click("#lesson-buttons >> text=Close")
    assert "More rivals" in open_folds(lab)
    assert said(lab, "More rivals") == "17, at a lead of 8"
    lab.type("rivals", "98")
    lab.fold("More rivals")
    lab.type("v1", "2")
    assert "from 0 to 97" in lab.page.inner_text("#doubt")


def test_pointing_at_a_row_or_focusing_it_brings_its_curve_forward(visit):
    def forward():
        lab.settle()
        traces = lab.traces()
        return [name for name in ("d2", "dinf", "dp") if traces[name].get("opacity", 1) == 1]

    lab = visit()
    lab.page.hover("#methods [data-method=dinf] td")
    assert forward() == ["dinf"]
    lab.page.mouse.move(800, 20)
    assert forward() == ["d2", "dinf", "dp"]
    lab.page.focus("#methods [value=dinf]")
    lab.page.keyboard.press("Tab")
    assert forward() == ["dp"]


def test_curves_are_named_where_they_end(visit):
    lab = visit()
    names = lab.page.locator("#names text")
    assert names.all_text_contents() == ["d1", "d2", "dP", "d∞", "Bayes"]
    area, name = lab.page.locator(".nsewdrag").bounding_box(), names.first.bounding_box()
    *_, bottom, top = lab.axes()
    end = area["y"] + area["height"] * (top - lab.traces()["d1"]["y"][-1]) / (top - bottom)
    assert name["y"] < end < name["y"] + name["height"]
    assert name["x"] > area["x"] + area["width"]
    assert b"Bayes" in lab.export("svg")


def test_the_papers_figures_open_by_name(visit):
    lab = visit("?alpha=0.3&k=4&v1=5")
    expected = run_experiment(*PROBLEMS["paper"], 0.05)
    for name, tab in (("Figure 1", "regions"), ("Figure 2", "inclusion"), ("Figure 3", "size")):
        lab.click("text=Lessons")
        lab.click(f"#lessons >> text={name}")
        assert lab.page.evaluate("[lab.values.tab, lab.values.v1]") == [tab, "1"]
    traces = lab.traces()
    assert {name: one["y"][1:-1] for name, one in traces.items()} == {
        name: list(result.size_ecdf) for name, result in expected.items()
    }
    assert {one.get("yaxis", "y") for one in traces.values()} == {"y"}
    lab.choose("size_picture", "A row each")
    assert lab.traces()["bayes"]["yaxis"] == "y5"


def test_paper_has_the_numbers_that_the_list_of_methods_holds(visit):
    lab = visit()
    assert not lab.page.is_visible("#verdicts")
    lab.page.emulate_media(media="print")
    is_printed = lab.page.is_visible("#verdicts")
    lab.page.emulate_media(media="screen")
    assert is_printed
