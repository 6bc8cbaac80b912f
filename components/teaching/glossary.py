"""The glossary, and the marks that let a term on the page open its definition."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from markupsafe import Markup

from components.teaching.texts import to_html

_ENTRY = re.compile(r"^## (.+) \{#([a-z0-9-]+)\}\nforms: (.+)\n", re.MULTILINE)


@dataclass(frozen=True)
class Term:
    """A heading, the ways in which the term is written, and what it means."""

    title: Markup
    forms: list[str]
    definition: Markup

    @property
    def order(self) -> list[str]:
        """Where its title goes in the alphabet, word by word. Greek letters come last."""
        plain = unicodedata.normalize("NFKD", self.title.striptags()).casefold()
        return re.findall(r"[\w∞]+", plain)


def _read(path: Path) -> dict[str, Term]:
    _, *parts = _ENTRY.split(path.read_text(encoding="utf-8"))
    return {
        name: Term(Markup(title), forms.split("; "), to_html(text))
        for title, name, forms, text in zip(*[iter(parts)] * 4, strict=True)
    }


def _spellings(form: str) -> set[str]:
    """Return a word with its plural and its capital. A symbol or a name stays as it is."""
    if not re.fullmatch(r"[a-z][a-z -]{2,}", form):
        return {form}
    return {word + end for word in (form, form.capitalize()) for end in ("", "s")}


TERMS = _read(Path(__file__).with_suffix(".md"))
_NAMES = {
    spelling: name
    for name, term in TERMS.items()
    for form in term.forms
    for spelling in _spellings(form)
}
_WORDS = "|".join(
    re.escape(spelling).replace(r"\ ", r"\s+") for spelling in sorted(_NAMES, key=len, reverse=True)
)
# Passed over: controls, titles, formulas, drawings, users' text, tags, and names like "System 1".
_SCAN = re.compile(
    r"<(button|a|h[1-3]|cite|label|select|summary|math|svg|bdi)\b.*?</\1>"
    r"|<[^>]*>|&#?\w+;|Systems?\s\d"
    rf"|\b(?=\w)(?P<term>{_WORDS})(?!\w|<su[bp]>)|\w+",
    re.DOTALL,
)
_MARK = re.compile(r'<span class="term"[^>]*"(?P<name>[^"]+)">(?P<words>.*?)</span>', re.DOTALL)


def _name(found: re.Match[str]) -> str | None:
    return found["term"] and _NAMES[" ".join(found["term"].split())]


def terms_in(html: str) -> list[str]:
    """Return the names of the terms that some HTML uses, each once."""
    return list(dict.fromkeys(filter(None, map(_name, _SCAN.finditer(html)))))


def marked(html: str) -> Markup:
    """Make the first use of each term in some HTML open its definition (scripts/glossary.js)."""
    seen = set()

    def mark(found: re.Match[str]) -> str:
        name = _name(found)
        if not name or name in seen:
            return found[0]
        seen.add(name)
        return f'<span class="term" role="button" tabindex="0" data-term="{name}">{found[0]}</span>'

    return Markup(_SCAN.sub(mark, html))


def once(html: str) -> Markup:
    """Keep only the first mark of each term, in a pane whose parts were marked one by one."""
    seen = set()

    def first(found: re.Match[str]) -> str:
        is_repeat = found["name"] in seen
        seen.add(found["name"])
        return found["words"] if is_repeat else found[0]

    return Markup(_MARK.sub(first, html))
