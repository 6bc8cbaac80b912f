"""The private parts of Plotly and Dash that scripts/internals.js and the styles rely on."""

import re

from tests.harness import ROOT

PARTS = """async () => {
  const own = await import("./assets/scripts/internals.js");
  const area = lab.plot().querySelector(".nsewdrag");
  const [box, frame] = [area, lab.plot()].map((part) => part?.getBoundingClientRect());
  const [x] = own.axesOf(lab.plot()) ?? [];
  const holds = (check) => { try { return Boolean(check()); } catch { return false; } };
  let heard = false;
  holds(() => own.onProps(() => (heard = true)));
  dash_clientside.set_props("page", { lang: "en" });
  await new Promise(requestAnimationFrame);
  return Object.entries({
    "Plotly's _fullLayout": () => x.range.length === 2,
    "Plotly's .nsewdrag": () => own.isPlotArea(area),
    "Plotly's l2p and _offset": () => Math.abs(x.toPixel(x.range[0]) - box.left + frame.left) < 1,
    "Plotly's p2l": () => Math.abs(x.toValue(x.toPixel(-1)) + 1) < 0.01,
    "Dash's getLayout": () => own.propsOf("picture").value === "regions",
    "Dash's store": () => heard,
    "Dash's slider thumb": () => lab.element("v1-slider").querySelector(own.THUMB),
  }).filter(([, check]) => !holds(check)).map(([name]) => name);
}"""
PRIVATE = r"_full[A-Z]|\bl2p\b|\bp2l\b|_offset|nsewdrag|dash_component_api|window\.store|\.dash-"


def test_no_upgrade_has_broken_a_private_part(visit):
    lab = visit()
    assert lab.page.evaluate(PARTS) == []
    files = [*ROOT.glob("assets/*.css"), ROOT / "assets/scripts/internals.js"]
    source = "".join(path.read_text(encoding="utf-8") for path in files)
    # A menu's options exist only while it is open.
    lab.page.click("#picture")
    classes = set(re.findall(r"\.dash-[a-z-]+", source))
    assert [name for name in classes if not lab.page.locator(name).count()] == []


def test_only_one_script_knows_of_them():
    scripts = ROOT.glob("assets/scripts/*.js")
    knowing = [one.name for one in scripts if re.search(PRIVATE, one.read_text(encoding="utf-8"))]
    assert knowing == ["internals.js"]
