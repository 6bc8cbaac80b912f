"""Reads the teaching texts: Markdown with a TOML header, and LaTeX between dollar signs."""

import re
import tomllib
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert, convert_to_element
from markdown_it import MarkdownIt
from markupsafe import Markup

COMPONENTS = Path(__file__).resolve().parent.parent
_markdown = MarkdownIt("commonmark", {"html": True})
FORMULA = re.compile(r"(?<!\\)(\$\$?)(.+?)(?<!\\)\1", re.DOTALL)


def formula_fault(latex: str) -> str | None:
    """Say why a formula cannot be typeset, if it cannot. The converter lets most faults through."""
    plain = re.sub(r"\\.", "", latex)
    if plain.count("{") != plain.count("}"):
        return "has a brace without its partner"
    try:
        tree = convert_to_element(latex)
    except Exception as error:
        return f"cannot be read ({type(error).__name__})"
    for part in tree.iter():
        if re.fullmatch(r"\\[a-zA-Z]+", part.text or ""):
            return f"has an unknown command, {part.text}"
        if part.tag == "mfrac" and len(part) != 2:
            return "has a fraction without its two parts"
    return None


def to_html(source: str) -> Markup:
    """Typeset a lesson's Markdown. Browsers draw MathML natively, so no script is needed."""
    formulas: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        formulas.append(convert(found[2], display="block" if found[1] == "$$" else "inline"))
        return f"⟦{len(formulas) - 1}⟧"

    prose = FORMULA.sub(set_aside, source)
    # No line ends inside "System 1", "1 − α" or "α = 0.05".
    prose = re.sub(r"(?:(?<=System)|(?<=Line))\s(?=\d)|\s(?=[=−]\s)|(?<=\s[=−])\s", "\u00a0", prose)
    html = _markdown.render(prose)
    # A link to "?…" changes settings in place.
    html = re.sub(
        r'<a href="\?(.*?)">(.*?)</a>', r'<button class="link" data-set="\1">\2</button>', html
    )
    return Markup(re.sub(r"⟦(\d+)⟧", lambda found: formulas[int(found[1])], html))


def to_phrase(source: str) -> Markup:
    """Typeset one line, without a paragraph around it."""
    return Markup(to_html(source).strip().removeprefix("<p>").removesuffix("</p>"))


def read(path: Path) -> tuple[dict[str, Any], str]:
    """Return a file's header and its Markdown."""
    return split(path.read_text(encoding="utf-8"))


def split(text: str) -> tuple[dict[str, Any], str]:
    """Return a text's header and its Markdown."""
    _, header, body = text.split("+++", 2)
    return tomllib.loads(header), body


def in_order(pattern: str) -> list[Path]:
    """Return the files below `components` that match, by the number that begins their names."""
    return sorted(COMPONENTS.glob(pattern), key=lambda path: int(path.stem.split("-")[0]))


# Each part of "How it is computed", with the condition under which it shows.
FORMULAS = [(header["when"], body) for header, body in map(read, in_order("**/formulas/*.md"))]
