"""Reads one lesson of a user's own, and finds the line of any fault in how it is written."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from components.teaching.course import HEADING, KEYS, Lesson, StepError
from components.teaching.texts import FORMULA, formula_fault

FORMAT = 1
_HEADER = re.compile(r"\s*\+\+\+\n(.*?)^\+\+\+$", re.DOTALL | re.MULTILINE)
_EXAMPLES = {"title": "A three-way tie", "summary": "What it teaches.", "view": "tab=regions"}


class LessonError(Exception):
    """A fault in a lesson's file: its line, and what is wrong there."""


@dataclass(frozen=True)
class LessonFile:
    """A lesson's text, with its lines counted from 1."""

    text: str

    @classmethod
    def open(cls, path: Path) -> "LessonFile":
        """Read a file as any editor may have saved it."""
        try:
            text = path.read_bytes().decode("utf-8-sig")
        except UnicodeDecodeError as error:
            line = error.object[: error.start].count(b"\n") + 1
            raise LessonError(line, "this is not UTF-8. Save the file as UTF-8.") from None
        return cls("".join(f"{line.rstrip()}\n" for line in re.split(r"\r\n?|\n", text)))

    def line_at(self, place: int) -> int:
        """Return the line that a character is on."""
        return self.text.count("\n", 0, place) + 1

    def line_of(self, step: str, key: str = "", words: str = "") -> int:
        """Return the line of a step's key, or of some words in it, or else of its heading."""
        starts = [one.start() for one in HEADING.finditer(self.text) if one[2] == step]
        start = starts[-1] if starts else 0
        after = HEADING.search(self.text, start + 1)
        pattern = rf"^{key} *[:=]" if key else r"\s+".join(map(re.escape, words.split()))
        end = after.start() if after else len(self.text)
        found = re.compile(pattern, re.MULTILINE).search(self.text, start, end)
        return self.line_at(found.start() if found else start)

    def _header(self, found: re.Match[str]) -> dict[str, Any]:
        try:
            # With the lines before it, so that TOML counts as the file does.
            header = tomllib.loads("\n" * (self.line_at(found.start(1)) - 1) + found[1])
        except tomllib.TOMLDecodeError as error:
            line = re.search(r"line (\d+)", str(error))
            why = f"the header is not TOML ({str(error).partition(' (at ')[0]})."
            fix = ' Write each line as name = "words".'
            raise LessonError(int(line[1]) if line else 1, why + fix) from None
        if header.pop("format", FORMAT) != FORMAT:
            why = f"this SubsetLab reads only format {FORMAT}. Install a later one."
            raise LessonError(self.line_of("", "format"), why)
        for key in header.keys() - _EXAMPLES.keys():
            why = f"the header has no key {key}. It takes {', '.join(_EXAMPLES)} and format."
            raise LessonError(self.line_of("", re.escape(key)), why)
        header.setdefault("view", _EXAMPLES["view"])
        for key, example in _EXAMPLES.items():
            if not (isinstance(header.get(key), str) and header[key].strip()):
                why = f'the header needs a line such as {key} = "{example}".'
                raise LessonError(self.line_of("", key), why)
        return header | {"view": f"tab=regions&{header['view']}"}

    def _slips(self, start: int) -> Iterator[tuple[int, str]]:
        """Yield the place of each thing that would be passed over, or shown as plain text."""
        steps = list(HEADING.finditer(self.text, start))

        def each(pattern: str) -> Iterator[re.Match[str]]:
            return re.compile(pattern, re.MULTILINE).finditer(self.text, start)

        for one in each(r"^##(?!#)"):
            if not HEADING.match(self.text, one.start()):
                yield one.start(), "write a step as ## Title {#name}, its name in a-z, 0-9 and -."
        first = next(each(r"\S"), None)
        if not first or not steps or first.start() < steps[0].start():
            yield first.start() if first else start, "begin with a step, as ## Title {#name}."
        for one in each(rf"^({'|'.join(KEYS)}):.*"):
            step = next((it for it in steps if it.start(3) <= one.start() < it.end(3)), None)
            if not step:
                yield one.start(), f"put {one[1]} right under its heading, with no blank line."
            elif f"\n{one[1]}:" in self.text[step.start() : one.start()]:
                yield one.start(), f"{one[1]} is given twice. Keep one."
            elif one[1] in ("predict", "aside") and one[0].split(":")[1].strip() != "yes":
                yield one.start(), f"write {one[1]}: yes, or leave the line out."
        for one in each(r"^(?!- \[[x ]\] \S) *[-*+] *\[[xX ]?\](?!\()"):
            yield one.start(), "write an option as - [x] Answer | Why, or - [ ] Answer | Why."
        for paragraph in each(r"(?:^.+\n)+"):
            for one in FORMULA.finditer(self.text, *paragraph.span()):
                if fault := formula_fault(one[2]):
                    yield one.start(), f"this LaTeX {fault}."
            rest = FORMULA.sub(lambda one: " " * len(one[0]), paragraph[0])
            if lone := re.search(r"(?<!\\)\$", rest):
                yield (
                    paragraph.start() + lone.start(),
                    r"this $ is not closed. For money, write \$.",
                )

    def lesson(self, name: str) -> Lesson:
        """Return the lesson, or raise a `LessonError`."""
        if not (found := _HEADER.match(self.text)):
            raise LessonError(1, "begin with a header between two lines of +++.")
        header = self._header(found)
        for place, why in sorted(self._slips(found.end())):
            raise LessonError(self.line_at(place), why)
        try:
            return replace(Lesson.of(name, header, self.text[found.end() :]), is_own=True)
        except StepError as error:
            line = self.line_of(error.step, error.key)
            raise LessonError(line, f"step {error.step} {error.problem}.") from None
