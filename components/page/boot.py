"""What the page's scripts need to know from the start, including the HTML that never changes."""

from typing import Any

from components.hosting import guards
from components.kit import theme
from components.kit.controls import Form
from components.kit.limits import MOST_SECOND_BYTES, MOST_UPLOAD_BYTES
from components.kit.markup import render
from components.page.cards import cards
from components.page.registry import DEFAULTS, UNLINKED, VIEWS
from components.page.requests import ROUTE
from components.teaching.course import CORE, LESSONS, ROUTES
from components.teaching.glossary import TERMS
from components.teaching.texts import FORMULAS, to_html
from components.views.data.settings import PRIVATE
from components.views.data.view import TOO_LARGE
from components.views.topics.index import NAMES, TOPIC_LESSONS, TOPICS


def boot(form: Form) -> dict[str, Any]:
    """Return what assets/scripts/boot.js reads."""
    teaching = {
        "lessons": list(LESSONS.values()),
        "core": CORE,
        "terms": TERMS,
        "formulas": FORMULAS,
        "to_html": to_html,
        "topics": TOPICS,
        "topic_lessons": TOPIC_LESSONS,
    }
    fixed = {
        "lesson-buttons": "teaching/buttons.html",
        "method-notes": "teaching/formulas.html",
        "titles": "page/templates/titles.html",
        "dialogs": "page/templates/dialogs.html",
    }
    return {
        "route": guards.url_prefix() + ROUTE.lstrip("/"),
        "defaults": DEFAULTS,
        "bindings": form.bindings,
        "fields": {name: list(view.settings.model_fields) for name, view in VIEWS.items()},
        "unlinked": UNLINKED,
        "private": PRIVATE,
        "steps": [card for lesson in LESSONS.values() for card in cards(lesson)],
        "titles": {name: lesson.title for name, lesson in LESSONS.items()},
        "core": CORE,
        "routes": ROUTES,
        "covers": {name: render("teaching/cover.html", lesson=it) for name, it in LESSONS.items()},
        "handout": render("teaching/handout.html"),
        "unloaded": NAMES,
        "dark": theme.DARK,
        "mostSecondBytes": MOST_SECOND_BYTES,
        "mostBytes": MOST_UPLOAD_BYTES,
        "tooLarge": TOO_LARGE,
        "fixed": {slot: render(template, **teaching) for slot, template in fixed.items()},
    }
