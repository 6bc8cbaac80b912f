import pytest
from axe_playwright_python.sync_playwright import Axe

from components.page.registry import VIEWS
from components.views.topics.index import NAMES

# Axe judges nothing that is hidden, but walking it takes half its time.
# Contrast is most of the rest, so each look that text has is judged once, in both themes.
RUN_AXE = """async (withContrast) => {
  // The page mends Dash's controls a moment after they change.
  await new Promise((mended) => setTimeout(mended, 50));
  const hidden = [...document.querySelectorAll(":not(label)[hidden], dialog:not([open])")];
  const contents = hidden.map((part) => [...part.childNodes]);
  hidden.forEach((part) => part.replaceChildren());
  const plain = { resultTypes: ["violations"], selectors: false };
  const rules = { "color-contrast": { enabled: false } };
  // A finding has the impact of its rule, and only the serious ones count.
  for (const { id, impact } of axe._audit.rules) {
    if (["minor", "moderate"].includes(impact)) rules[id] = { enabled: false };
  }
  const found = (await axe.run({ ...plain, rules })).violations;
  const look = (part) => {
    const { color, fontSize, fontWeight } = getComputedStyle(part);
    const layers = new Set([color, fontSize, fontWeight]);
    for (let at = part; at; at = at.parentElement) {
      const { background, opacity } = getComputedStyle(at);
      layers.add(background + opacity);
    }
    return [...layers].join();
  };
  const hasText = (part) => [...part.childNodes].some((one) => one.nodeValue?.trim());
  const top = document.querySelector("dialog[open]") ?? document.body;
  const texts = [...top.querySelectorAll("*")].filter((part) => part instanceof HTMLElement
    && (hasText(part) || part.matches("input, select")) && part.checkVisibility());
  window.judged ??= new Set();
  for (const theme of withContrast ? ["dark", "light"] : []) {
    document.documentElement.style.colorScheme = theme;
    document.getAnimations().forEach((one) => one.cancel());
    const fresh = texts.filter((part) => judged.size < judged.add(look(part)).size);
    if (fresh.length) {
      found.push(...(await axe.run(fresh, { ...plain, runOnly: ["color-contrast"] })).violations);
    }
  }
  hidden.forEach((part, at) => part.replaceChildren(...contents[at]));
  return found;
}"""


def serious(lab):
    if not lab.page.evaluate("Boolean(window.axe)"):
        lab.page.evaluate(Axe().axe_script)
    # A phone has the colours of a desk.
    found = lab.page.evaluate(RUN_AXE, lab.page.viewport_size["width"] > 400)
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
    lab.fold("How it is computed")
    assert serious(lab) == []
    lab.page.evaluate("lab.open('tab=regions&methods=d2,esttb&rivals=1&rho=0.1&pin=v3:1')")
    lab.settle()
    assert serious(lab) == []
    lab.page.evaluate("lab.open('tab=regions')")
    faults = []
    for tab in VIEWS:
        lab.page.evaluate("tab => lab.set({ tab })", tab)
        lab.settle()
        assert lab.page.evaluate("document.documentElement.scrollWidth <= screen.width")
        # A topic has the same parts at either width.
        faults += [] if phone and tab in NAMES else serious(lab)
    assert faults == []
    lab.page.evaluate("lab.open('lesson=shapes&step=both')")
    lab.settle()
    lab.click("#lesson .term")
    assert serious(lab) == []
    lab.share()
    assert serious(lab) == []
    # Too faint in the dark theme alone.
    lab.page.add_style_tag(content="#share p { color: #333 !important }")
    assert {rule for rule, _ in serious(lab)} == (set() if phone else {"color-contrast"})


@pytest.mark.reloads
def test_the_keyboard_reaches_tabs_menus_and_options(visit):
    lab = visit()
    keys = lab.page.keyboard
    lab.page.focus("#pin-button")
    keys.press("Tab")
    for key, option in (("Enter", "regions"), ("ArrowDown", "disagreement")):
        keys.press(key)
        lab.page.wait_for_selector(
            f".dash-dropdown-option [value={option}]:focus", state="attached"
        )
    keys.press("Enter")
    lab.settle()
    assert "only dp" in lab.traces()
    lab.page.press("summary:has-text('Correlation and cutoffs')", "Enter")
    lab.page.get_by_role("radio", name="Uniform").press("Space")
    lab.settle()
    assert "7.81" in lab.text("#verdicts")
    lab.page.press("#tab-regions", "ArrowRight")
    lab.settle()
    assert "Mean size" in lab.page.inner_text("#methods")
