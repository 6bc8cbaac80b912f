"""The table of topics, and the page that lists them."""

from importlib import import_module

from components.kit import theme
from components.kit.markup import render
from components.kit.settings import Settings
from components.kit.view import Picture, View
from components.teaching.course import LESSONS

# One row per topic: the name of its folder, whose `view.py` defines VIEW.
NAMES = [
    "estimated",
    "skew",
    "looks",
    "restricted",
    "search",
    "good",
    "stopping",
]
TOPICS: list[View] = [import_module(f"components.views.topics.{name}.view").VIEW for name in NAMES]
# Each topic's first lesson.
TOPIC_LESSONS = {
    tab: lesson
    for lesson in reversed(LESSONS.values())
    if (tab := lesson.first.view["tab"]) in NAMES
}


def _draw(settings: Settings) -> Picture:
    cards = render("views/topics/index.html", topics=TOPICS, lessons=TOPIC_LESSONS)
    return Picture(theme.placeholder(""), "The list of topics.", "", list, headline=cards)


INDEX = View("topics", "Topics", Settings, _draw, lane=lambda settings: "light")
