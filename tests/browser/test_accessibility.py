import pytest
from axe_playwright_python.sync_playwright import Axe

from components.page.registry import VIEWS

# Axe judges nothing that is hidden, but walking the other views' formulas takes half its time.
RUN_AXE = """async (options) => {
  const hidden = [...document.querySelectorAll("#formulas > [hidden]")];
  const contents = hidden.map((part) => [...part.childNodes]);
  hidden.forEach((part) => part.replaceChildren());
  const { violations } = await axe.run(options);
  hidden.forEach((part, at) => part.replaceChildren(...contents[at]));
  return violations;
}"""


def serious(lab):
    """Dark differs from light only in its colours, and a phone from a desk in all but those."""
    if not lab.page.evaluate("Boolean(window.axe)"):
        lab.page.evaluate(Axe().axe_script)
    rules = {"color-contrast": {"enabled": lab.page.viewport_size["width"] > 400}}
    options = {"resultTypes": ["violations"], "selectors": False, "rules": rules}
    if lab.page.evaluate("matchMedia('(prefers-color-scheme: dark)').matches"):
        options["runOnly"] = ["color-contrast", "link-in-text-block"]
    found = lab.page.evaluate(RUN_AXE, options)
    return [
        (rule["id"], node["html"][:200])
        for rule in found
        for node in rule["nodes"]
        if rule["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize(("theme", "phone"), [("light", False), ("dark", False), ("light", True)])
def test_axe_finds_nothing_serious(visit, theme, phone):
    lab = visit("?lesson=test&show=samples&bad=1", color_scheme=theme, phone=phone)
    lab.click("text=How it is computed")
    assert serious(lab) == []
    lab.tick("show", "verdicts")
    for tab in VIEWS:
        lab.page.evaluate("tab => lab.set({ tab })", tab)
        lab.settle()
        assert serious(lab) == []
        assert lab.page.evaluate("document.documentElement.scrollWidth <= screen.width")
    lab.page.evaluate("lab.open('lesson=moves&step=d2')")
    lab.settle()
    lab.click("#lesson .term")
    assert serious(lab) == []
    lab.click("text=Copy link")
    assert serious(lab) == []


def test_the_keyboard_reaches_tabs_menus_and_options(visit):
    lab = visit()
    keys = lab.page.keyboard
    lab.page.focus("text=Present")
    for key in ("Tab", "Enter", "ArrowDown", "Enter"):
        keys.press(key)
        lab.settle()
    assert "only dp" in lab.traces()
    lab.page.get_by_role("radio", name="Uniform").press("Space")
    lab.settle()
    assert "7.81" in lab.text("#verdicts")
    lab.page.press("#tab-regions", "ArrowRight")
    lab.settle()
    assert lab.page.is_visible("#summary")
