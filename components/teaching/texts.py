"""Reads the teaching texts: Markdown with a TOML header, and LaTeX between dollar signs."""

import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markupsafe import Markup

COMPONENTS = Path(__file__).resolve().parent.parent
_markdown = MarkdownIt("commonmark", {"html": True})


def to_html(source: str) -> Markup:
    """Typeset the project's own Markdown. Browsers draw MathML natively, so no script is needed."""
    formulas: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        formulas.append(convert(found[2], display="block" if found[1] == "$$" else "inline"))
        return f"⟦{len(formulas) - 1}⟧"

    html = _markdown.render(re.sub(r"(\$\$?)(.+?)\1", set_aside, source, flags=re.DOTALL))
    # A link to "?…" changes settings in place.
    html = re.sub(
        r'<a href="\?(.*?)">(.*?)</a>', r'<button class="link" data-set="\1">\2</button>', html
    )
    return Markup(re.sub(r"⟦(\d+)⟧", lambda found: formulas[int(found[1])], html))


def _read(path: Path) -> tuple[dict[str, Any], str]:
    _, header, body = path.read_text(encoding="utf-8").split("+++", 2)
    return tomllib.loads(header), body


@dataclass(frozen=True)
class Lesson:
    """A question, the view that it is asked of, and its answer."""

    name: str
    title: str
    view: str
    question: str
    answer: str

    @classmethod
    def read(cls, path: Path) -> "Lesson":
        """Read a file named like ``1-test.md``. The number orders; the rest names it in links."""
        header, body = _read(path)
        question, answer = body.split("## Answer")
        return cls(path.stem.split("-", 1)[1], header["title"], header["view"], question, answer)

    @property
    def tab(self) -> str:
        """The tab that it is asked on."""
        return self.view.split("&")[0].removeprefix("tab=")

    @property
    def link(self) -> str:
        """The settings that open this lesson."""
        return f"{self.view}&lesson={self.name}"


def _in_order(pattern: str) -> list[Path]:
    return sorted(COMPONENTS.glob(pattern), key=lambda path: int(path.stem.split("-")[0]))


LESSONS = {lesson.name: lesson for lesson in map(Lesson.read, _in_order("**/lessons/*.md"))}
# Each part of "How it is computed", with the condition under which it shows.
FORMULAS = [(header["when"], body) for header, body in map(_read, _in_order("**/formulas/*.md"))]
