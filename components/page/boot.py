"""What the page's scripts need to know from the start, including the HTML that never changes."""

from typing import Any

from components.hosting import guards
from components.kit import methods, theme
from components.kit.controls import Form
from components.kit.limits import MOST_UPLOAD_BYTES
from components.kit.markup import render
from components.page.cards import cards
from components.page.registry import DEFAULTS, PAPER_FIGURES, UNLINKED, VIEWS
from components.page.requests import ROUTE
from components.teaching.course import CORE, LESSONS, ROUTES
from components.teaching.glossary import TERMS
from components.teaching.texts import FORMULAS, to_html
from components.views import shared_controls
from components.views.data.settings import PASTED, PRESETS, PRIVATE
from components.views.topics.index import NAMES, TOPIC_LESSONS, TOPICS


def boot(form: Form, url: str | None = None) -> dict[str, Any]:
    """Return what assets/scripts/boot.js reads. Links that are handed out begin with `url`."""
    own = [lesson for lesson in LESSONS.values() if lesson.is_own]
    teaching = {
        "lessons": [lesson for lesson in LESSONS.values() if not lesson.is_own],
        "own": own,
        "core": CORE,
        "terms": TERMS,
        "formulas": FORMULAS,
        "to_html": to_html,
        "topics": TOPICS,
        "figures": PAPER_FIGURES,
        "topic_lessons": TOPIC_LESSONS,
    }
    fixed = {
        "lesson-buttons": "teaching/buttons.html",
        "method-notes": "teaching/formulas.html",
        "titles": "views/topics/titles.html",
        "dialogs": "page/templates/dialogs.html",
    }
    return {
        "route": guards.url_prefix() + ROUTE.lstrip("/"),
        "url": url,
        "defaults": DEFAULTS,
        "bindings": form.bindings,
        "fields": {
            name: [field for field in view.settings.model_fields if field not in view.unread]
            for name, view in VIEWS.items()
        },
        "borrowed": {name: view.borrowed for name, view in VIEWS.items()},
        "snapshots": {
            name: held for view in VIEWS.values() for name, held in view.snapshots.items()
        },
        "blanks": {name: view.blank() for name, view in VIEWS.items() if view.blank},
        "layouts": shared_controls.LAYOUTS,
        "methods": methods.offered(),
        "faint": theme.FAINT,
        "unlinked": UNLINKED,
        "private": PRIVATE,
        "steps": [card for lesson in LESSONS.values() for card in cards(lesson)],
        "titles": {name: lesson.title for name, lesson in LESSONS.items()},
        "core": CORE,
        "own": [lesson.name for lesson in own],
        "routes": ROUTES,
        "covers": {name: render("teaching/cover.html", lesson=it) for name, it in LESSONS.items()},
        "handout": render("teaching/handout.html"),
        "unloaded": NAMES,
        "dark": theme.DARK,
        "presets": PRESETS,
        "mostBytes": MOST_UPLOAD_BYTES,
        "pasted": PASTED,
        "fixed": {slot: render(template, **teaching) for slot, template in fixed.items()}
        | shared_controls.method_lists(),
    }
