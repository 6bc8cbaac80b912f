"""Checks of a recorded site against the live page's own replies, for its test and its benchmark."""

import re

import numpy as np
from markupsafe import Markup

from components.hosting.jobs import without_server
from components.page.painters import paint
from components.page.registry import VIEWS

CONTROLS = """[role=slider]:not(.dot), [data-step], #controls input[type=radio]:not(:checked),
    #lesson [data-set]:not([data-set^=tab]), #readout [data-set]"""


def words(html):
    return "".join(Markup(html).striptags().split())


def assert_as_live(lab):
    """Check that the picture and its numbers are those that a server gives for the settings."""
    values = lab.page.evaluate("({ ...lab.values })")
    assert lab.text("#saying") == ""
    view = VIEWS[values["tab"]]
    settings = view.settings.model_validate(values)
    with without_server():
        live = paint(view.name, settings, "")
        if "axes" in live["refit"]:
            live = paint(view.name, view.settings.model_validate(values | live["refit"]), "")
    drawn = lab.page.evaluate("lab.figure.data")
    assert [one.get("meta") for one in drawn] == [one.get("meta") for one in live["figure"]["data"]]
    for ours, theirs in zip(drawn, live["figure"]["data"], strict=True):
        found, expected = (np.array(one.get("y", []), float) for one in (ours, theirs))
        # Lines run out to a distance that depends on the axes, which a site chooses itself.
        near = expected < (live["figure"]["layout"].get("meta") or {}).get("far", np.inf)
        np.testing.assert_allclose(found[near], expected[near], rtol=1e-4, atol=1e-9)
    is_whole = not lab.page.locator("#verdicts thead:not(:has-text('Index'))").count()
    (assert_same_readout if is_whole else assert_same_verdicts)(lab, live)


def assert_same_readout(lab, live):
    ours, theirs = words(lab.page.inner_html("#readout")), words(live["readout"])
    assert ours == theirs, (ours, theirs)


def assert_same_verdicts(lab, live):
    # Away from the recorded point, a site has the verdicts alone.
    ours = lab.page.locator("#verdicts tbody td:nth-child(3)").all_text_contents()
    theirs = re.findall("✓ kept|✕ screened out", Markup(live["readout"]).striptags())
    assert all(said in (one, "too close to call") for said, one in zip(ours, theirs, strict=True))


def assert_alive(lab, step):
    """Use all that a step shows. Each must change the settings, and give the live picture."""

    def use(act, what):
        lab.page.evaluate("(query) => lab.open(query)", step.link)
        lab.settle()
        before = lab.page.evaluate("({ ...lab.values })")
        act()
        lab.settle()
        assert lab.page.evaluate("({ ...lab.values })") != before, f"{what} is dead"
        assert_as_live(lab)

    def press(part):
        if part.get_attribute("role") != "slider":
            return part.click()
        return part.press(
            "ArrowLeft" if part.get_attribute("aria-valuenow") != "0" else "ArrowRight"
        )

    lab.page.evaluate("(query) => lab.open(query)", step.link)
    lab.settle()
    assert not lab.page.is_visible("#recorded")
    assert_as_live(lab)
    named = [name for name in step.controls if name != "mu1"]
    assert all(lab.page.locator(f"[data-control={name}]:visible").count() for name in named)
    is_movable = lab.page.is_visible("#handle:enabled")
    for part in lab.page.locator(CONTROLS).locator("visible=true").all():
        is_set = part.evaluate(
            """({ dataset: { set } }) => set && [...new URLSearchParams(set)]
              .every(([field, text]) => lab.values[field] === text)"""
        )
        if not is_set:
            use(lambda part=part: press(part), part.evaluate("(part) => part.outerHTML"))
            lab.page.evaluate("(query) => lab.open(query)", step.link)
            lab.settle()
    if is_movable:
        use(lambda: lab.page.press("#handle", "ArrowDown"), "the point")
