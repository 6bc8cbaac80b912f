import pytest

from components.views.topics.index import TOPIC_LESSONS, TOPICS


@pytest.mark.reloads
def test_a_topic_loads_only_when_opened_and_has_a_lesson_and_an_export(visit):
    lab = visit()
    for topic in TOPICS:
        lab.click("#tab-topics")
        assert lab.page.locator(f"#{topic.name}-controls > *").count() == 0
        # Its card asks for a picture under a name of its own.
        opened = [one["tab"] for one in lab.asked() if not one["visitor"].endswith("stills")]
        assert topic.name not in opened
        lab.click(f".topics h2 [data-set='tab={topic.name}']")
        assert lab.page.locator(f"#{topic.name}-controls section:visible").count() > 0
        assert lab.page.get_attribute("#tab-topics", "aria-selected") == "true"
        lab.click(".topic-title:visible >> text=Lesson")
        assert TOPIC_LESSONS[topic.name].title in lab.text("#lesson")
        assert len(lab.export("csv").splitlines()) > 2
        assert "α = " in lab.export("svg").decode()


@pytest.mark.parametrize("query", ["?tab=search", "?tab=restricted&cap_picture=stages&cap_step=4"])
def test_on_a_phone_the_legend_stays_above_the_plot(visit, query):
    visit(query, phone=True).page.wait_for_function(
        """document.querySelector(".legend").getBoundingClientRect().bottom
            <= document.querySelector(".nsewdrag").getBoundingClientRect().top""",
        timeout=5000,
    )
