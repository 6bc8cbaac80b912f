import re

import pytest

from components.teaching.course import LESSONS, STEPS

# What is in sight, apart from the lesson's own words.
ON_SCREEN = """() => {
  const seen = (part) => part.checkVisibility({ visibilityProperty: true });
  const boxes = [...document.querySelectorAll("main input[type=text]")].filter(seen);
  const drawn = [...document.querySelectorAll("#graph text, #means text")].filter(seen);
  const panels = ["beside", "controls", "headline"].map(lab.element).filter(seen);
  const texts = [...boxes.map((box) => box.value), ...drawn.map((text) => text.textContent)];
  return [...texts, ...panels.map((panel) => panel.innerText)].join(" ");
}"""
OUT_OF_SIGHT = """() => [...document.querySelectorAll(
  "html, main, main > *, #side > *, main .scroller")]
  .filter((part) => part.scrollHeight > part.clientHeight + 2
    || part.scrollWidth > part.clientWidth + 2
    || part.getBoundingClientRect().bottom > innerHeight + 1)
  .map((part) => `${part.id || part.tagName} by ${part.scrollWidth - part.clientWidth}, ${
    part.scrollHeight - part.clientHeight}`)"""
UNDRAWN = """() => lab.plot().data.filter(({ type, x }) => type === "scatter" && x.length).length
  - lab.plot().querySelectorAll(".scatterlayer > .trace").length"""
MISSING = """({ controls, readout }) => [
  ...controls.map((name) => `[data-control="${name}"]`), ...readout.map((id) => `main #${id}`),
].filter((one) => ![...document.querySelectorAll(one)].some((part) => part.checkVisibility()))"""


def numbers(text):
    """Yield each number's value and half its last digit. Names such as "System 2" hold none."""
    names = r"(?:System|Line|Counterexample|Procedure)s?\s\d+(?:(?:,| and| or)\s\d+)*|1\s−\s[αβ]"
    plain = re.sub(rf"<su[bp]>.*?</su[bp]>|\]\(.*?\)|{names}", "", text)
    for digits, decimals, percent in re.findall(r"(\d+(?:,\d{3})*)(\.\d+)?(%?)", plain):
        unit = 0.01 if percent else 1
        value = float(digits.replace(",", "") + decimals) * unit
        yield value, 0.5001 * unit * 10 ** -len(decimals[1:]) if decimals or percent else 0


# In a few runs, since loading the page costs as much as ten steps.
RUNS = [STEPS[at : at + 35] for at in range(0, len(STEPS), 35)]


@pytest.mark.parametrize("steps", RUNS, ids=lambda steps: steps[0].link)
def test_a_clicker_runs_the_course_and_each_step_is_a_whole_slide(visit, steps):
    lab = visit(f"?{steps[0].link}")
    lab.click("[data-do=present]")
    faults = {}
    for step in steps:
        if step.is_aside and step is not steps[0]:
            lab.click("#lesson .aside [data-open]")
        elif step is not steps[0]:
            lab.page.keyboard.press("PageDown")
            lab.settle()
        assert lab.page.evaluate("location.search") == f"?{step.link}"
        needed = {"controls": step.controls, "readout": step.readout}
        shown = [value for value, _ in numbers(lab.page.evaluate(ON_SCREEN))]
        found = {
            "said": lab.text("#saying"),
            "missing": lab.page.evaluate(MISSING, needed),
            "out of sight": lab.page.evaluate(OUT_OF_SIGHT),
            "undrawn": lab.page.evaluate(UNDRAWN),
            "not on screen": [
                value
                for value, slack in numbers(step.text)
                if not any(abs(value - other) <= slack for other in shown)
            ],
        }
        faults |= {f"{step.link}: {kind}": what for kind, what in found.items() if what}
    assert not faults, "\n".join(map(str, faults.items()))


@pytest.mark.reloads
def test_start_here_a_question_its_answer_and_the_way_back(visit):
    lab = visit("?alpha=0.3")
    lab.click("text=Start here")
    assert STEPS[0].title in lab.text("#lesson")
    assert lab.page.evaluate("lab.values.alpha") == "0.05"
    lab.click("text=Lessons")
    lab.click("#lessons >> text=When a system is noisy")
    # A slider in focus must not take the clicker's key.
    lab.page.focus("#v1-slider [role=slider]")
    lab.page.keyboard.press("PageDown")
    lab.settle()
    assert lab.text("#step-next") == "Skip and reveal ›"
    assert lab.page.locator("#verdicts, #outcome, #formulas").locator("visible=true").count() == 0
    lab.click("#step-next")
    assert lab.page.inner_text("#verdicts").count("kept") == 4
    lab.type("v1", "5")
    lab.page.wait_for_url(re.compile(r"\?lesson=noise&step=protects&v1=5$"))
    lab.page.keyboard.press("PageUp")
    lab.settle()
    assert lab.page.evaluate("lab.values.v1") == "1"
    lab.page.go_back()
    lab.settle()
    assert (lab.text("#lesson h2"), lab.page.input_value("#v1")) == ("Noise protects", "5")
    lab.click("#lesson-buttons >> text=Close")
    assert (lab.page.input_value("#v1"), lab.page.is_visible("#alpha")) == ("5", True)
    lab.fold("Why this verdict?")
    lab.fold("How it is computed")
    assert lab.page.locator("#formulas math:visible").count() > 5


def test_an_old_link_keeps_its_view_under_the_lessons_cover(visit):
    lab = visit("?methods=d2,bayes&shade=bayes&x=-3.2&y=2&lesson=corners")
    assert "Why Bayes has corners" in lab.text("#lesson")
    assert (lab.page.input_value("#y"), "✓ kept" in lab.page.inner_text("#methods")) == ("2", True)
    lab.click("#lesson >> text=Begin")
    assert LESSONS["corners"].first.title in lab.text("#lesson")


def test_a_definition_opens_by_hover_keyboard_and_tap(visit):
    lab = visit()
    lab.page.hover("#sentence [data-term=bayes]")
    lab.page.wait_for_selector("#definition:has-text('Bayes')")
    lab.page.press("#methods .help", "Enter")
    assert "largest index" in lab.page.inner_text("#definition")
    lab.page.keyboard.press("Escape")
    assert not lab.page.is_visible("#definition")
    lab = visit(phone=True)
    lab.page.locator("#methods .help").scroll_into_view_if_needed()
    lab.settle()
    lab.page.tap("#methods .help")
    assert "Extended Screen-to-the-Best" in lab.page.inner_text("#definition")
    box = lab.page.locator("#definition").bounding_box()
    assert box["x"] >= 0 <= box["y"]
    assert (box["x"] + box["width"] <= 390, box["y"] + box["height"] <= 844) == (True, True)
