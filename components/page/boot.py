"""What the page's scripts need to know from the start, including the HTML that never changes."""

from typing import Any

from components.hosting import guards
from components.kit import theme
from components.kit.controls import Form
from components.kit.limits import MOST_UPLOAD_BYTES
from components.kit.markup import render
from components.page.registry import DEFAULTS, UNLINKED, VIEWS
from components.teaching.course import LESSONS, STEPS, Step
from components.teaching.glossary import TERMS
from components.teaching.texts import FORMULAS, to_html
from components.views.data.settings import PRIVATE
from components.views.data.view import TOO_LARGE
from components.views.topics.index import NAMES, TOPIC_LESSONS, TOPICS


def _card(step: Step) -> dict[str, Any]:
    lesson = LESSONS[step.lesson]
    html = render(
        "teaching/step.html",
        lesson=lesson,
        number=list(LESSONS).index(lesson.name) + 1,
        step=step,
        text=to_html(step.text),
    )
    needed = ("lesson", "name", "link", "view", "controls", "readout", "predict")
    return {"html": html, **{field: getattr(step, field) for field in needed}}


def boot(form: Form) -> dict[str, Any]:
    """Return what assets/scripts/boot.js reads."""
    teaching = {
        "lessons": list(LESSONS.values()),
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
        "route": guards.url_prefix() + guards.ROUTE.lstrip("/"),
        "defaults": DEFAULTS,
        "bindings": form.bindings,
        "fields": {name: list(view.settings.model_fields) for name, view in VIEWS.items()},
        "unlinked": UNLINKED,
        "private": PRIVATE,
        "steps": [_card(step) for step in STEPS],
        "covers": {name: render("teaching/cover.html", lesson=it) for name, it in LESSONS.items()},
        "unloaded": NAMES,
        "dark": theme.DARK,
        "mostBytes": MOST_UPLOAD_BYTES,
        "tooLarge": TOO_LARGE,
        "fixed": {slot: render(template, **teaching) for slot, template in fixed.items()},
    }
