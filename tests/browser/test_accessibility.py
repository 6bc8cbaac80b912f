import pytest
from axe_playwright_python.sync_playwright import Axe

from components.page.registry import VIEWS

# Axe judges nothing that is hidden, but walking the glossary and other formulas takes half its time.
RUN_AXE = """async ([within, options]) => {
  const hidden = [...document.querySelectorAll("#formulas > [hidden], #glossary:not([open])")];
  const contents = hidden.map((part) => [...part.childNodes]);
  hidden.forEach((part) => part.replaceChildren());
  const { violations } = await axe.run(within, options);
  hidden.forEach((part, at) => part.replaceChildren(...contents[at]));
  return violations;
}"""


def serious(lab, within="html"):
    """Dark differs from light only in its colours, and a phone from a desk in all but those."""
    if not lab.page.evaluate("Boolean(window.axe)"):
        lab.page.evaluate(Axe().axe_script)
    is_desk, plain = (
        lab.page.viewport_size["width"] > 400,
        {"resultTypes": ["violations"], "selectors": False},
    )
    found = lab.page.evaluate(
        RUN_AXE, [within, plain | {"rules": {"color-contrast": {"enabled": is_desk}}}]
    )
    if is_desk:
        lab.page.emulate_media(color_scheme="dark")
        lab.settle()
        found += lab.page.evaluate(
            RUN_AXE, [within, plain | {"runOnly": ["color-contrast", "link-in-text-block"]}]
        )
        lab.page.emulate_media(color_scheme="light")
    return [
        (rule["id"], node["html"][:200])
        for rule in found
        for node in rule["nodes"]
        if rule["impact"] in ("serious", "critical")
    ]


@pytest.mark.reloads
@pytest.mark.parametrize("phone", [False, True])
def test_axe_finds_nothing_serious(visit, phone):
    lab = visit("?lesson=test&show=samples&bad=1", phone=phone)
    lab.click("text=How it is computed")
    assert serious(lab) == []
    lab.tick("show", "verdicts")
    for tab in VIEWS:
        lab.page.evaluate("tab => lab.set({ tab })", tab)
        lab.settle()
        assert serious(lab, "main") == []
        assert lab.page.evaluate("document.documentElement.scrollWidth <= screen.width")
    lab.page.evaluate("lab.open('lesson=shapes&step=both')")
    lab.settle()
    lab.click("#lesson .term")
    assert serious(lab) == []
    lab.click("text=Copy link")
    assert serious(lab) == []


@pytest.mark.reloads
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
