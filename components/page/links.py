"""Links: reading one that may be damaged, and handing one to the room. See docs/links.md."""

from collections import Counter
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import segno
from flask import current_app, has_app_context

from components.kit.addresses import is_local
from components.kit.markup import render
from components.kit.settings import Texts, quoted
from components.page.cards import cards
from components.page.exercises import EXERCISES, exercises, lesson_named, seed_of
from components.page.registry import DEFAULTS, PAGE_MODELS, UNLINKED
from components.teaching.course import ROUTES

FORMAT = "1"
MOST_NAMED = 8


def read(query: str) -> tuple[Texts, list[str]]:
    """Return the settings in a link that can be read, and a sentence for each that cannot."""
    pairs = parse_qsl(query.removeprefix("?"), keep_blank_values=True)
    counts, texts = Counter(name for name, _ in pairs), dict(pairs)
    problems = []
    if texts.pop("format", FORMAT) != FORMAT:
        problems.append("The link comes from a later SubsetLab, so it may show something else.")
    for name, count in counts.items():
        if name in texts and (name not in DEFAULTS or name in UNLINKED):
            problems.append(f"{quoted(name)} is not a setting.")
            del texts[name]
        elif count > 1:
            problems.append(f"{name} is given {count} times; the last one counts.")
    for model in PAGE_MODELS:
        # Dropping one field can leave another without its partner.
        while found := {name: why for name, why in model.problems(texts).items() if name in texts}:
            problems += [f"{name}: {why}" for name, why in found.items()]
            texts = {name: text for name, text in texts.items() if name not in found}
        texts = model.migrated(texts)
    return _with_step(texts), problems


def _with_step(texts: Texts) -> Texts:
    """Put a step's view under the link's own settings. A lesson's name alone means its start."""
    if texts.get("route") in ROUTES and "lesson" not in texts:
        texts = texts | {"lesson": ROUTES[texts["route"]][0]}
    if not (lesson := lesson_named(texts.get("lesson", ""), texts.get("seed"))):
        return texts
    alone = {"lesson", "route", "handout", *(["seed"] if lesson.name == EXERCISES else [])}
    step = lesson.first if set(texts) <= alone else lesson.named(texts.get("step", ""))
    if not step or texts.get("tab", step.view["tab"]) != step.view["tab"]:
        return texts | {"step": ""}
    return step.view | texts | {"step": step.name}


def opened(request: dict[str, Any]) -> dict[str, Any]:
    """Answer a page that has been opened from a link."""
    texts, problems = read(request["query"])
    notice = (
        render("page/templates/damaged.html", problems=problems, most=MOST_NAMED)
        if problems
        else ""
    )
    reply: dict[str, Any] = {"values": texts, "notice": notice}
    if EXERCISES in (texts.get("lesson"), texts.get("handout")):
        seed = seed_of(texts.get("seed"))
        reply["exercises"] = cards(exercises(seed), f"{EXERCISES}-{seed}")
    return reply


def is_address(text: str) -> bool:
    """Tell whether a text can be taken apart as an address."""
    try:
        _ = urlsplit(text).port
    except ValueError:
        return False
    return True


def code_of(address: str) -> str | None:
    """Return an address's QR code, as an image's source, unless it is too long for one."""
    try:
        return segno.make_qr(address, error="l").svg_data_uri(border=4, light="#fff", omitsize=True)
    except segno.DataOverflowError:
        return None


def shared(request: dict[str, Any]) -> dict[str, Any]:
    """Return the address to hand out, with its QR code and who can open it."""
    parts = urlsplit(request["address"])
    network_host = has_app_context() and current_app.config.get("NETWORK_HOST")
    if network_host and is_local(parts.hostname or ""):
        parts = parts._replace(netloc=f"{network_host}:{parts.port or 80}")
    address = parts.geturl()
    code = code_of(address)
    local, asked = is_local(parts.hostname or ""), dict(parse_qsl(parts.query))
    is_own = (asked.get("tab"), asked.get("source")) == ("data", "own")
    return {
        "address": address,
        "code": code,
        "local": local,
        "html": render(
            "page/templates/share.html", address=address, code=code, local=local, is_own=is_own
        ),
    }
