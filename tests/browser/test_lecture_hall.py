import re

import pytest

TRANSFERRED = """() => ["navigation", "resource"]
  .flatMap((kind) => performance.getEntriesByType(kind))
  .reduce((sum, entry) => sum + entry.transferSize, 0)"""


@pytest.mark.reloads
def test_a_first_visit_is_small_and_a_second_tiny(visit):
    lab = visit(first_visit=True)
    assert 1e6 < lab.page.evaluate(TRANSFERRED) <= 2.5e6
    lab.page.goto(lab.page.url + "?v1=2")
    lab.page.wait_for_selector(".main-svg")
    lab.settle()
    assert lab.page.evaluate(TRANSFERRED) <= 200e3


@pytest.mark.reloads
def test_a_long_job_shows_progress_keeps_the_picture_and_can_be_cancelled(visit):
    lab = visit("?tab=size&instance=equal&k=200&reps=100")
    before = lab.traces()
    lab.page.fill("#reps", "100000")
    lab.page.wait_for_function("lab.element('progress').value > 0", timeout=60_000)
    assert lab.traces() == before
    lab.page.wait_for_url(re.compile("reps=100000"))
    other = visit("?tab=size&k=4")
    assert len(other.traces()["dp"]["x"]) == 6
    lab.click("text=Cancel >> visible=true")
    assert "Cancelled. The picture is for earlier" in " ".join(
        lab.page.inner_text("#status").split()
    )
    assert (lab.traces(), lab.page.input_value("#reps")) == (before, "100000")
    lab.click("#tab-inclusion")
    assert lab.text("#saying") == "Cancelled."
    lab.page.click("text=Try again")
    lab.page.wait_for_selector("#status.job")
    lab.click("#tab-regions")
    assert lab.text("#saying") == ""
    assert "shade" in lab.traces()
