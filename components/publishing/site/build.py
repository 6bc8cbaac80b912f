"""From the course to the files of a site."""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from components.hosting.lanes import CORES
from components.hosting.workers import Pool
from components.kit import methods
from components.kit.markup import render
from components.page import links, marking
from components.page.cards import cards
from components.page.exercises import EXERCISES, exercises
from components.page.skeleton import topic_controls
from components.publishing.site import recording, shell
from components.publishing.site.packing import zipped
from components.teaching import course
from components.teaching.course import LESSONS, STEPS, Lesson
from components.views.topics.index import NAMES
from compute.rules.base import MeansRule

MOST_WORKERS = 8


@dataclass(frozen=True)
class Edition:
    """What the lecturer has asked for."""

    seeds: Sequence[int]
    has_key: bool
    url: str | None
    rules: Mapping[str, MeansRule]
    lessons: Mapping[str, Lesson]

    def adopt(self) -> None:
        """Add their own discrepancies and lessons, in this process."""
        methods.adopt(self.rules)
        course.adopt(self.lessons)


def _codes(url: str, seeds: Sequence[int]) -> dict[str, Any]:
    """Return the QR code of the site, and of each lesson, step and sheet, by its address."""
    queries = [f"lesson={name}" for name in LESSONS] + [step.link for step in STEPS]
    queries += [f"lesson={EXERCISES}&seed={seed}" for seed in seeds]
    return {one: links.code_of(one) for one in (url, *(f"{url}?{query}" for query in queries))}


def _others(edition: Edition) -> dict[str, Any]:
    """Return the answers to the requests that are not for pictures."""
    found = {f"controls-{name}": topic_controls({"topic": name}) for name in NAMES}
    for seed in edition.seeds:
        sheet = exercises(seed, edition.has_key)
        found[f"sheet-{seed}"] = {"cards": cards(sheet, f"{EXERCISES}-{seed}")}
    if edition.has_key:
        asked: dict[str, Any] = {name: {"lesson": name} for name in LESSONS}
        asked |= {f"{EXERCISES}-{n}": {"lesson": EXERCISES, "seed": n} for n in edition.seeds}
        found["keys"] = {name: marking.key(request) for name, request in asked.items()}
    return found | ({"codes": _codes(edition.url, edition.seeds)} if edition.url else {})


def build(edition: Edition, watch: Callable[[Sequence[Any]], Iterable[Any]]) -> dict[str, bytes]:
    """Return every file of a site, by its path. `watch` passes on the parts of the work."""
    edition.adopt()
    # With its key, so that each problem's solution is among what is recorded.
    sheets = {n: list(exercises(n).steps.values()) for n in edition.seeds}
    recorded = recording.Recording()
    with Pool(min(MOST_WORKERS, CORES)) as pool:
        pool.set_up = edition.adopt
        calls = [pool.submit(task, str(at)) for at, task in enumerate(recording.tasks(sheets))]
        for call in watch(calls):
            recorded.update(call.result())
    site = {
        "places": recorded.places,
        "seeds": list(map(str, edition.seeds)),
        "elsewhere": render("publishing/site/elsewhere.html", topics=NAMES),
        "hasKey": edition.has_key,
        "formerly": {f"{one.lesson}/{old}": one.name for one in STEPS for old in one.formerly},
    }
    others = {name: zipped(reply) for name, reply in _others(edition).items()}
    files = recorded.files | others | shell.files(site, edition.url)
    # A page that is still open must not mix its own files with those of a later edition.
    digest = hashlib.sha256(b"".join(files[name] for name in sorted(files))).hexdigest()
    folder = f"recorded-{digest[:10]}"
    packed = {f"{folder}/{name}.bin": content for name, content in files.items()}
    return packed | {"index.html": shell.index(folder)}
