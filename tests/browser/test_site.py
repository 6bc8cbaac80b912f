"""A published site, from a plain file server, against the live page's numbers.

It has few notches and few lessons. `benchmarks/site.py` makes the same checks of a whole one.
"""

import numpy as np
import pytest

import compute
from components.commands.main import main
from components.kit import methods
from components.page.exercises import exercises
from components.publishing.site import build, recording, tabs
from components.teaching import course
from compute.plane.exercises import problems
from tests.browser.site_checks import assert_alive, assert_as_live
from tests.harness import Dashboard, serving

OWN_LESSON = """+++
title = "Ties"
summary = "What a tie does."
view = "tab=regions&methods=d2,cubes&x=0&y=0"
+++

## A tie {#tie}
controls: v2
readout: verdicts
ask: number

What is half of one?

- [x] `(answer - 0.5) | abs < 0.01` | Just so.
- [ ] `answer > 1` | That is more than one.

## Looks {#looks}
view: tab=looks
controls: looks_step

Look again.
"""
COST = "from compute import p_norm\ncubes = p_norm(3)\n"
URL = "https://example.edu/lab/"


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    root = tmp_path_factory.mktemp("host")
    for folder in ("lessons", "a course"):
        (root / folder).mkdir()
    (root / "lessons" / "1-ties.md").write_text(OWN_LESSON, encoding="utf-8")
    (root / "costs.py").write_text(COST)
    every_lesson, experiments = recording.tasks, tabs.experiments

    def few_lessons(sheets):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(
                recording, "LESSONS", {one: course.LESSONS[one] for one in ("plane", "ties")}
            )
            return every_lesson(sheets)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tabs, "VARIANCES", ("1", "2", "3"))
        patch.setattr(tabs, "ALPHAS", ("0.05", "0.1"))
        patch.setattr(tabs, "NAMES", ["good"])
        patch.setattr(tabs, "EXAMPLES", ["lines", "orders", "clinic"])
        patch.setattr(build, "MOST_WORKERS", 1)
        patch.setattr(tabs, "PROBLEMS", ["paper"])
        patch.setattr(tabs, "_choices", lambda: ["d1,d2,dinf,dp,bayes", "d1,d2,dinf,dp"])
        patch.setattr(tabs, "experiments", lambda: experiments()[1:])
        patch.setattr(recording, "tasks", few_lessons)
        flags = ["--lessons", root / "lessons", "--discrepancy", f"{root / 'costs.py'}:cubes"]
        arguments = ["publish", root / "a course" / "site", "--seeds", "7", "--url", URL, *flags]
        status = main(list(map(str, arguments)))
    try:
        assert status == 0
        yield root
    finally:
        methods.adopt({})
        course.adopt({})


def visit_regions(lab):
    assert_as_live(lab)
    assert (
        not lab.page.locator("#rho, #rivals, #pin-button, #picture").locator("visible=true").count()
    )
    for field, key in (("v3", "ArrowLeft"), ("v1", "End"), ("alpha", "ArrowRight")):
        lab.page.press(f"#{field}-slider [role=slider]", key)
        lab.settle()
        assert_as_live(lab)
    lab.tick("methods", "d2")
    lab.choose("shade", "Adaptive")
    lab.tick("methods", "cubes")
    assert_as_live(lab)
    ticked = {"d1": "d1", "bayes": "bayes", "adaptive": "adaptive", "cubes": compute.p_norm(3)}
    close_calls = 0
    for x, y in np.random.default_rng(0).uniform(-6, 2, (25, 2)).round(2).tolist():
        lab.page.evaluate("lab.set", {"x": str(x), "y": str(y)})
        lab.settle()
        for name, method in ticked.items():
            is_kept = compute.select([0, -x, -y], [3, 2, 2], 0.1, method)[0]
            said = lab.text(f".methods [data-method={name}]")
            assert ("✕" if is_kept else "✓") not in said
            close_calls += "too close" in said
    assert close_calls <= 2
    x, y = compute.boundary([3, 2, 2], 0.1, "dp")[1]
    lab.page.evaluate("lab.set", {"x": str(x), "y": "0"})
    lab.settle()
    assert "too close to call" in lab.text("#methods [data-method=dp]")


def follow_links(lab):
    lab.reopen("?v3=2.2&rho=0.5&nothing=1")
    assert "“nothing” is not a setting" in lab.text("#notice")
    assert "System 3: 2." in lab.page.inner_text("#recorded")
    assert lab.page.evaluate("[lab.values.v3, lab.values.rho]") == ["2", "0"]
    lab.page.fill("#v1", "40")
    lab.page.press("#v1", "Enter")
    lab.settle()
    assert lab.page.input_value("#v1") == "3"
    lab.click("#tab-size")
    lab.tick("methods", "bayes")
    lab.choose("size_picture", "Overlaid")
    assert_as_live(lab)
    assert lab.page.evaluate("lab.values.v1") == "3"
    assert b"Subset size" in lab.export("svg")
    lab.reopen("?zoom=-3,0,-4,-1")
    assert "drag it" not in lab.text("#canvas")
    lab.share()
    assert lab.page.input_value("#address") == f"{URL}?zoom=-3,0,-4,-1"
    lab.page.keyboard.press("Escape")
    lab.page.evaluate("document.querySelector('[data-do=python]').click()")
    lab.page.wait_for_selector("#python[open]")
    assert lab.page.input_value("#python-line").endswith("figure(zoom=[-3, 0, -4, -1])")
    lab.page.keyboard.press("Escape")
    lab.reopen("?methods=")
    assert_as_live(lab)
    lab.reopen("?tab=good")
    assert_as_live(lab)
    assert "Drag" not in lab.page.inner_text("#readout")
    assert lab.page.is_disabled("#handle")
    for query in ("?lesson=plane", "?v2=3"):
        lab.reopen(query)
    assert lab.page.get_attribute("#v2-slider [role=slider]", "aria-valuenow") == "2"
    lab.reopen("?lesson=plane")
    lab.share()
    assert lab.page.input_value("#address") == f"{URL}?{course.LESSONS['plane'].first.link}"
    assert lab.page.evaluate("document.querySelector('.qr').naturalWidth") > 0
    lab.page.keyboard.press("Escape")


def read_examples(lab):
    def offered():
        assert_as_live(lab)
        assert not lab.page.is_visible("#recorded")
        shown = lab.page.locator("[data-controls] [data-control]:visible")
        return set(shown.evaluate_all("(all) => all.map((one) => one.dataset.control)"))

    lab.reopen("?tab=data")
    assert offered() == {"source", "data_alpha", "panel"}
    assert "worked examples" in lab.page.inner_text("#elsewhere")
    assert not lab.page.is_visible("text=Choose files")
    lab.choose("source", "shared demand")
    lab.click("text=They do")
    lab.fold("How were the replications made?")
    assert "made" in offered()
    lab.choose("source", "clinic")
    assert offered() == {"source", "data_alpha"}
    lab.choose("source", "production lines")
    assert offered() == {"source", "data_alpha", "panel"}
    lab.reopen("?tab=data&better=smaller")
    assert lab.page.evaluate("[lab.values.source, lab.values.better]") == ["lines", "larger"]


def answer(lab, text):
    lab.page.fill(".guess input", text)
    lab.page.press(".guess input", "Enter")
    lab.page.wait_for_selector(f".feedback:has-text('You said {text}.')")
    return lab.text(".feedback")


def take_lessons(lab):
    for step in (*course.LESSONS["plane"].steps.values(), course.LESSONS["ties"].first):
        assert_alive(lab, step)
    assert [answer(lab, text)[0] for text in ("0.509", "0.511", "50%")] == list("✓✕✓")
    assert "more than one" in answer(lab, "7")
    lab.reopen("?lesson=ties&step=looks")
    for _ in range(2):
        lab.page.fill("#looks_step", "9")
        lab.page.press("#looks_step", "Enter")
        lab.settle()
        assert lab.page.input_value("#looks_step") == "5"
    lab.reopen("?lesson=plane&step=point")
    for key in ["ArrowRight", "ArrowUp"] * 12:
        lab.page.press("#handle", key)
    lab.page.wait_for_selector(".task.done")


def do_exercises(lab):
    sheet = problems(7)
    lab.reopen("?lesson=exercises&seed=3")
    assert "no sheet 3. It has 7" in lab.text("#notice")
    assert "key" not in lab.text("#lesson")
    lab.click("#step-next")
    assert answer(lab, f"{sheet['pairwise'].verdict('dp').index:.2f}")[0] == "✓"
    lab.reopen("?lesson=exercises&step=power&seed=7")
    for field, mean in zip(("mu2", "mu3"), sheet["power"].means[1:], strict=True):
        lab.type(field, f"{mean:g}")
    assert f"{sheet['power'].chance('d2'):.2f}" in lab.text("#power")
    lab.reopen(
        f"?lesson=exercises&step=dispute&seed=7&{exercises(7).steps['dispute'].task.solution}"
    )
    assert not lab.page.is_visible("text=Show me")
    lab.page.press("#handle", "ArrowUp")
    lab.page.press("#handle", "ArrowDown")
    lab.page.wait_for_selector(".task.done")
    lab.reopen("?lesson=exercises&step=sheet&seed=7")
    with lab.page.expect_download() as download:
        lab.page.click("text=Download my answer sheet")
    saved = download.value.path().read_text(encoding="utf-8")
    assert (saved.count("✓ right"), f"{URL}?lesson=exercises" in saved) == (2, True)
    assert saved.count("Needs the full product") == 1
    lab.reopen("?lesson=exercises&seed=7&handout=exercises")
    lab.page.wait_for_selector("#handout-status:has-text('Ready')")
    assert lab.page.locator("#handout article").count() == 8
    assert not lab.page.locator("#handout .key").count()


def lose_the_network(lab):
    lab.reopen("?handout=plane")
    lab.page.wait_for_selector("#handout-status:has-text('Ready')")
    assert f"Live at {URL}?lesson=plane" in lab.text("#handout")
    lab.reopen("?v1=2")
    lab.context.set_offline(True)
    lab.page.press("#v2-slider [role=slider]", "ArrowLeft")
    lab.page.wait_for_selector("#behind")
    lab.context.set_offline(False)
    lab.settle()
    assert_as_live(lab)
    lab.errors.clear()


# One test, since each would otherwise publish again in whichever process it fell to.
def test_a_site_works_under_any_path_and_says_how_to_serve_it_from_a_disk(published, browser):
    with serving(published) as host:
        lab = Dashboard(browser, f"{host}a%20course/site/")
        asked, errors = [], []
        lab.page.on("request", lambda request: asked.append(request))
        lab.page.on("pageerror", lambda error: errors.append(error))
        journeys = visit_regions, follow_links, read_examples, take_lessons, do_exercises
        for part in (*journeys, lose_the_network):
            part(lab)
            assert lab.errors == errors == []
        own = (f"{host}a%20course/site/", "blob:", "data:")
        assert [
            one.url for one in asked if one.method != "GET" or not one.url.startswith(own)
        ] == []
    lab.page.goto((published / "a course" / "site" / "index.html").as_uri())
    assert "python3 -m http.server" in lab.page.inner_text("body")
    lab.context.close()
