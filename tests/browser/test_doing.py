"""Drawing, answering, the exercises and paper."""

import json
import re
from urllib.parse import parse_qsl

import numpy as np
import pytest

from components.page.exercises import exercises
from components.teaching.course import LESSONS
from components.views.topics.index import TOPICS
from compute.plane.drawing import Drawing

STORED = "JSON.parse(localStorage.getItem('subsetlab-progress'))"


def drawn(lab):
    points = np.array(lab.page.evaluate("lab.values.drawing").split(","), float)
    return Drawing(points.reshape(-1, 2), (1, 2, 3))


def centre(lab, selector):
    box = lab.page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_region_is_drawn_by_mouse_and_keys_made_valid_and_shared(visit):
    lab = visit("?picture=draw&mu2=3&mu3=3")
    x, y = centre(lab, ".grip >> nth=3")
    lab.page.mouse.move(x, y)
    lab.page.mouse.down()
    lab.page.mouse.move(x + 90, y - 90, steps=6)
    lab.page.mouse.up()
    lab.settle()
    assert "Not valid" in lab.text("#validity")
    before = drawn(lab).points
    lab.page.press(".grip >> nth=0", "Shift+ArrowLeft")
    lab.settle()
    assert drawn(lab).points[0, 0] < before[0, 0]
    assert float(lab.text("#mass")) == pytest.approx(drawn(lab).kept(), abs=1e-4)
    lab.click("text=Make it valid")
    lab.page.wait_for_function("!lab.values.fit && location.search.includes('drawing')")
    lab.settle()
    assert (lab.text("#mass"), drawn(lab).is_valid(0.05)) == ("0.9500", True)
    score = f"{drawn(lab).kept((-3, -3)):.3f}"
    lab.page.wait_for_function(
        "new URLSearchParams(location.search).get('drawing') === lab.values.drawing"
    )
    assert visit(lab.page.evaluate("location.search")).text("[data-method=yours] td") == score


def test_a_finger_draws_too(visit):
    lab = visit("?picture=draw", phone=True)
    lab.page.locator(".grip >> nth=3").scroll_into_view_if_needed()
    x, y = centre(lab, ".grip >> nth=3")
    screen = lab.context.new_cdp_session(lab.page)
    for kind, at in (("Start", [0]), ("Move", [20]), ("Move", [50]), ("End", [])):
        points = [{"x": x + by, "y": y - by} for by in at]
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    lab.settle()
    assert "Not valid" in lab.text("#validity")


def test_the_challenge_is_noticed_and_the_drawing_goes_on_to_where_it_lost(visit):
    lab = visit("?lesson=draw&step=beat")
    lab.click("text=Show me")
    lab.page.wait_for_timeout(500)
    assert lab.page.evaluate(STORED) is None
    lab = visit("?lesson=draw&step=beat&drawing=-2.9,2,-2.9,-6")
    lab.page.wait_for_selector(".task.done")
    lab.click("#step-next")
    assert drawn(lab).points.tolist() == [[-2.9, 2], [-2.9, -6]]


def marks(lab):
    steps = (lab.page.evaluate(STORED) or {"steps": {}})["steps"]
    return {key: entry.get("right") for key, entry in steps.items()}


@pytest.mark.reloads
def test_show_me_earns_nothing_even_after_a_reload_and_ones_own_answer_then_does(visit):
    lab = visit("?lesson=draw&step=valid")
    lab.click("text=Show me")
    lab.page.wait_for_function(
        "lab.values.drawing.includes('-3.') && location.search.includes('-3.')"
    )
    lab.open(lab.page.url)
    lab.page.wait_for_selector(".tick:has-text('Shown')")
    lab.page.wait_for_timeout(500)
    assert marks(lab) == {}
    # The same dots, but by the student's own press.
    lab.click("#reset")
    lab.click("button:text-is('Make it valid')")
    lab.page.wait_for_selector(".task.done")
    lab.page.evaluate("lab.open('lesson=plane&step=point')")
    lab.click("text=Show me")
    lab.page.press("#handle", "ArrowUp")
    lab.page.wait_for_selector(".task.done")


@pytest.mark.reloads
def test_the_diamond_stays_for_the_challenge_and_back_keeps_the_drawing(visit):
    lab = visit("?lesson=draw&step=beat&mu2=1&drawing=-2.9,2,-2.9,-6")
    x, y = centre(lab, "#handle")
    lab.page.mouse.click(x - 60, y + 60)
    lab.settle()
    assert (lab.page.evaluate("lab.values.mu2"), centre(lab, "#handle")) == ("4", (x, y))
    for button in ("next", "back", "back", "next", "next", "next", "back"):
        lab.click(f"#step-{button}")
    assert drawn(lab).points.tolist() == [[-2.9, 2], [-2.9, -6]]
    lab.page.evaluate("lab.open('lesson=draw&step=beat&start=dp')")
    lab.settle()
    lab.click("#step-next")
    assert np.ptp(drawn(lab).points, axis=0).min() > 1


@pytest.mark.reloads
def test_an_answer_given_during_a_cut_gets_its_mark_on_the_sheet(visit):
    lab = visit("?lesson=exercises&seed=7&step=pairwise")
    # No reply ever comes. A real cut would also log an error, which `visit` forbids.
    lab.page.evaluate(
        "import('./assets/scripts/server.js')"
        ".then((m) => m.answerWith(() => new Promise(() => {})))"
    )
    lab.page.fill(".guess input", "1.35")
    lab.page.press(".guess input", "Enter")
    assert marks(lab) == {"exercises-7/pairwise": None}
    lab.open(lab.page.url.replace("pairwise", "sheet"))
    lab.page.evaluate(
        "import('./assets/scripts/boot.js').then((m) => m.boot.url='https://a.test/')"
    )
    with lab.page.expect_download() as download:
        lab.page.click("text=Download my answer sheet")
    sheet = download.value.path().read_text(encoding="utf-8")
    assert '<td>1.35</td><td>✓ right</td><td><a href="https://a.test/?lesson=' in sheet
    lab.share()
    assert lab.page.input_value("#address").startswith("https://a.test/?lesson=")


# In points: of the page's own text, and of that in each figure.
LEAST_TYPE = """async () => {
  const sizes = [];
  const measure = (root, scale) => {
    for (const part of root.querySelectorAll("*")) {
      const hasText = [...part.childNodes].some((one) => /[^\\s\\u200b]/.test(one.data ?? ""));
      const points = 0.75 * parseFloat(getComputedStyle(part).fontSize);
      if (hasText && part.checkVisibility()) sizes.push(points * scale(part));
    }
  };
  measure(lab.element("handout"), (part) => part.getScreenCTM?.().a ?? 1);
  for (const image of document.querySelectorAll("#handout figure img")) {
    const copy = document.body.appendChild(document.createElement("div"));
    copy.innerHTML = decodeURIComponent(image.src.slice(image.src.indexOf(",") + 1));
    measure(copy, () => image.width / image.naturalWidth);
    copy.remove();
  }
  return Math.min(...sizes);
}"""


@pytest.mark.reloads
def test_the_exercises_on_paper_are_legible_and_their_key_stands_alone(visit):
    lab = visit("?seed=7&handout=exercises")
    lab.page.wait_for_selector("#handout-print:enabled")
    assert "--url" in lab.page.inner_text("#handout")
    lab.page.emulate_media(media="print")
    assert "--url" not in lab.page.inner_text("#handout")
    assert lab.page.evaluate(LEAST_TYPE) >= 7
    assert "34.1" in lab.page.locator("#values:visible").first.text_content()
    assert lab.page.locator("#handout-answers article:has(img):has(table)").count() == 2
    assert "127.0.0.1" not in lab.page.inner_html("#handout")
    lab.page.emulate_media(media="null")


def test_each_kind_of_answer_is_marked_at_the_reveal_kept_and_cleared(visit):
    lab = visit("?lesson=noise&step=raise")
    lab.click("[data-choice=Easier]")
    assert lab.text("#lesson .feedback") == ""
    lab.click("#step-next")
    lab.page.wait_for_selector(".earlier .wrong:has-text('sounds like a worse one')")
    lab.page.evaluate("lab.open('lesson=cutoffs&step=cost')")
    lab.page.fill(".guess input", "45%")
    lab.click("#step-next")
    lab.page.wait_for_selector(".earlier .right")
    lab.page.evaluate("lab.open('lesson=plane&step=level')")
    lab.page.wait_for_selector(".clicked")
    lab.settle()
    x, y = centre(lab, "#handle")
    lab.page.mouse.click(x, y - 85)
    lab.settle()
    clicked = lab.page.evaluate("lab.values.y")
    lab.click("#step-next")
    lab.page.wait_for_selector(".earlier .right")
    assert lab.page.evaluate("lab.values.y") == clicked
    lab.page.reload()
    lab.page.wait_for_selector(".earlier .right")
    assert list(lab.page.evaluate(STORED)["steps"]) == [
        "noise/raise",
        "cutoffs/cost",
        "plane/level",
    ]
    lab.click("text=Lessons")
    assert lab.text("[data-progress=noise]") == "✓ done"
    lab.click("[data-do=forget]")
    assert (lab.page.evaluate(STORED), lab.text("[data-progress=noise]")) == (None, "")


def test_progress_in_format_1_opens(visit):
    lab = visit()
    stored = {"format": 1, "steps": {"noise/raise": {"answer": "Harder", "right": True}}}
    lab.page.evaluate(
        "text => localStorage.setItem('subsetlab-progress', text)", json.dumps(stored)
    )
    lab.page.evaluate("lab.open('lesson=noise&step=raise')")
    lab.page.wait_for_selector("[data-choice=Harder][aria-pressed=true]")


def test_the_route_presents_and_keys_step_unless_a_control_has_them(visit):
    lab = visit("?lesson=shapes&step=corner&route=50")
    assert lab.page.evaluate("'present' in document.documentElement.dataset")
    stage = lab.page.locator("#lesson").bounding_box()
    assert stage["width"] < 0.3 * 1280
    for key, step in (("Space", "tightest"), ("ArrowRight", "bound"), ("ArrowLeft", "tightest")):
        lab.page.keyboard.press(key)
        lab.settle()
        assert lab.page.evaluate("lab.values.step") == step
    lab.page.press("#alpha-slider [role=slider]", "ArrowRight")
    lab.settle()
    assert lab.page.evaluate("[lab.values.step, lab.values.alpha > 0.05]") == ["tightest", True]


def test_an_answer_sheet_links_to_the_work(visit):
    lab = visit("?lesson=exercises&seed=7&step=pairwise")
    assert "practice" in exercises(7).first.text
    lab.page.fill(".guess input", "99")
    lab.page.press(".guess input", "Enter")
    lab.page.wait_for_selector(".feedback .wrong")
    solution = exercises(7).steps["dispute"].task.solution
    lab.page.evaluate(
        "query => lab.open(query)", f"lesson=exercises&seed=7&step=dispute&{solution}"
    )
    lab.page.wait_for_selector(".task.done")
    lab.page.evaluate("lab.open('lesson=exercises&seed=7&step=sheet')")
    with lab.page.expect_download() as download:
        lab.page.click("text=Download my answer sheet")
    sheet = download.value.path().read_text(encoding="utf-8")
    assert [sheet.count(words) for words in ("✕ not yet", "✓ right", "Not answered")] == [1, 1, 6]
    work = re.findall(r'href="[^?]*\?(.*?)"', sheet)[1].replace("&amp;", "&")
    assert dict(parse_qsl(work)).items() >= dict(parse_qsl(f"seed=7&{solution}")).items()


@pytest.mark.reloads
def test_a_handout_has_every_step_no_buttons_and_its_answers_at_the_back(visit):
    lab = visit("?lesson=noise")
    lab.click("[data-do='dialog export']")
    lab.page.click("#export [data-do*=handout]")
    lab.page.click("#handout-print:enabled", trial=True)
    lab.page.emulate_media(media="print")
    assert (
        lab.page.evaluate("getComputedStyle(document.querySelector('.question')).breakAfter")
        == "page"
    )
    front, back = (lab.text(f"#handout-{part}") for part in ("steps", "answers"))
    first, question, answer = (step.title for step in LESSONS["noise"].path)
    assert (first in front, question in front, answer in front) == (True, True, False)
    assert answer in back
    assert lab.page.locator("button:visible").count() == 0
    sizes = lab.page.locator("#handout img").evaluate_all(
        "all => all.map((one) => one.naturalWidth)"
    )
    assert len(sizes) == 3 and min(sizes) > 0
    lab.page.emulate_media(media="null")


@pytest.mark.reloads
def test_your_data_prints_every_system_and_its_axis(visit):
    lab = visit("?tab=data")
    lab.page.set_viewport_size({"width": 700, "height": 1000})
    lab.page.emulate_media(media="print")
    lab.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    paper = lab.page.locator("#printed")
    box = paper.bounding_box()
    texts = [one.bounding_box() for one in paper.locator(".ytick text, .xtitle").all()]
    assert len(texts) == 9
    assert all(box["y"] <= one["y"] <= box["y"] + box["height"] - one["height"] for one in texts)
    assert box["x"] + box["width"] <= 700
    lab.page.emulate_media(media="null")
    lab.page.set_viewport_size({"width": 1280, "height": 720})


def test_each_topic_has_its_picture(visit):
    lab = visit("?tab=topics")
    lab.page.wait_for_function("!document.querySelector('.topics img:not([src])')")
    pictures = lab.page.locator(".topics img").evaluate_all("all => all.map((one) => one.src)")
    assert len(set(pictures)) == len(TOPICS)
