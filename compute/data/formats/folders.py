"""Which of a folder's files hold data, and what to call each of several files."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

from compute.data.cells import headings
from compute.data.model.errors import DataError
from compute.data.model.text import quote

MOST_FILES = 10_000
_HIDDEN = re.compile(r"(?i)\..*|~\$.*|.*~|__macosx|__pycache__|thumbs\.db|desktop\.ini")
_NO_DATA = re.compile(
    r"(?i)(read[ _-]?me|licen[cs]e|changelog|makefile|requirements)(\.\w+)*"
    r"|.*\.(png|jpe?g|gif|svg|bmp|tiff?|webp|eps|pdf|html?|css|docx?|pptx?|rst|tex|mp4"
    r"|py|pyc|ipynb|r|rmd|jl|m|js|sh|bat|c|cpp|java|nlogo|ya?ml|toml|ini|cfg|lock)"
)
# Digits alone, as in "rate0.25", are no extension.
_EXTENSION = re.compile(r"(?i)(?<=[^/])(\.[a-z][a-z\d]{0,6})?(\.gz)?$")
_BETWEEN_WORDS = re.compile(r"([/_ ,=-]|\.(?!\d)|(?<!\d)\.)")
_RUN = re.compile(r"(?i)[/_ ,.-]*(seed|(?<![a-z])(s|run|rep(lication)?|trial|fold))[_ =-]?\d+")
_LAST_NUMBER = re.compile(r"(.*)[/_ -](\d+)")


def _natural(path: Path) -> list[list[str | int]]:
    """Order run2 before run10."""
    split = (re.split(r"(\d+)", part.casefold()) for part in path.parts)
    return [[int(one) if at % 2 else one for at, one in enumerate(part)] for part in split]


def _refuse(error: OSError) -> None:
    cause = (error.strerror or "unreadable").lower()
    raise DataError(f"Cannot read the folder {quote(error.filename)}: {cause}. Name the files.")


def contents(folder: Path) -> tuple[list[Path], list[Path]]:
    """Return the files under a folder that may hold data, in order, and what is passed over."""
    found: list[Path] = []
    skipped: list[Path] = []
    for root, folders, names in os.walk(folder, onerror=_refuse):
        # A link to a folder may lead in a circle.
        closed = [one for one in folders if _HIDDEN.fullmatch(one) or Path(root, one).is_symlink()]
        folders[:] = [one for one in folders if one not in closed]
        skipped += [Path(root, one) for one in closed]
        for path in (Path(root, name) for name in names):
            is_other = _HIDDEN.fullmatch(path.name) or _NO_DATA.fullmatch(path.name)
            (skipped if is_other or not os.path.isfile(path) else found).append(path)
        if len(found) > MOST_FILES:
            raise DataError(
                f"The folder holds over {MOST_FILES:,} files. Choose one with only the results."
            )
    return sorted(sorted(found), key=_natural), sorted(skipped)


def relative(paths: Sequence[str | os.PathLike[str]]) -> list[str]:
    """Return paths as seen from the innermost folder that holds them all."""
    parts = [Path(os.path.abspath(path)).parts for path in paths]
    levels = zip(*(one[:-1] for one in parts), strict=False)
    shared = len(list(takewhile(lambda level: len(set(level)) == 1, levels)))
    return ["/".join(one[shared:]) for one in parts]


def differing(names: Sequence[str]) -> list[str]:
    """Return names without the words that all of them start or end with."""
    split = [_BETWEEN_WORDS.split(name) for name in names]
    for shared, rest in ((slice(2), slice(2, None)), (slice(-2, None), slice(-2))):
        while all(one[shared] == split[0][shared] and any(one[rest][::2]) for one in split):
            split = [one[rest] for one in split]
    return ["".join(one) for one in split]


def labels(names: Sequence[str]) -> list[str]:
    """Return a distinct label for each file: the part of its name that differs."""
    names = [name.replace("\\", "/") for name in names]
    stems = [_EXTENSION.sub("", name, count=1) for name in names]
    if len(set(stems)) < len(set(names)):
        times = Counter(stems)
        return numbered([n if times[s] > 1 else s for n, s in zip(names, stems, strict=True)])
    return numbered(differing(stems))


def is_series(names: Sequence[str]) -> bool:
    """Tell whether names differ only in their numbers, as those of runs do."""
    return len({re.sub(r"\d+", "", name) for name in names}) == 1


def groups(names: Sequence[str]) -> list[str]:
    """Return what each file is a run of, if the names are of several runs of several things."""
    stems = [_EXTENSION.sub("", name.replace("\\", "/"), count=1) for name in names]
    found = [_RUN.sub("", stem).strip("/_ ,.-") for stem in stems]
    if not all(map(_RUN.search, stems)):
        ends = [end for label in labels(names) if (end := _LAST_NUMBER.fullmatch(label))]
        seen = {int(end[2]) for end in ends}
        # Unless they count, or hold everyone's favourite seed, numbers are likelier settings.
        is_runs = len(ends) == len(names) and len(seen) > 2
        found = [end[1] for end in ends] * (is_runs and (max(seen) <= len(seen) or 42 in seen))
    return differing(found) if all(found) and 2 <= len(set(found)) <= len(found) / 2 else []


def crossed(names: Sequence[str]) -> list[list[str]]:
    """Split names in two, if most starts come with most ends, as tasks do with systems."""
    split = [_BETWEEN_WORDS.split(name) for name in names]
    cuts = range(1, min(map(len, split), default=0), 2)
    # A folder is the likeliest task, and either part may have several words.
    for at in sorted([*cuts, *(-at - 1 for at in cuts)], key=lambda at: split[0][at] != "/"):
        parts = [["".join(one[side]) for one in split] for side in (slice(at), slice(at + 1, None))]
        sizes = [len(set(part)) for part in parts]
        if min(sizes) > 1 and len(set(names)) > 0.75 * sizes[0] * sizes[1]:
            return parts
    return []


def halves(names: Sequence[str]) -> list[list[str]]:
    """Return the two things that each file is named by, apart from its run, if there are two."""
    parts = crossed(groups(names) or labels(names))
    stems = [{re.sub(r"[\d.]+", "", one) for one in part} for part in parts]
    # A part that differs only in a number is a setting, unless it is called a task.
    return parts * all(len(own) > 1 or headings.is_task(min(own)) for own in stems)


def numbered(names: Sequence[str]) -> list[str]:
    """Return names with a number after each that has come before."""
    found: dict[str, None] = {}
    for name in names:
        own, times = name.strip() or "unnamed", 1
        while own in found:
            own = f"{name} ({(times := times + 1)})"
        found[own] = None
    return list(found)
