"""`subsetlab publish`: write the course as a site that needs no server of ours."""

import argparse
import shlex
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from tqdm import tqdm

from components.commands import discrepancies
from components.kit import methods
from components.kit.errors import UserError
from components.page import own_lessons
from components.publishing.site import folder, marks
from components.publishing.site.build import Edition, build
from compute.numerics.known.cost_checks import CostError


def _watched(parts: Sequence[Any]) -> Iterable[Any]:
    return tqdm(
        parts, "Recording", bar_format="{l_bar}{bar}| {elapsed}", mininterval=2, leave=False
    )


def run(options: argparse.Namespace) -> None:
    """Record the site, write it, and say how to look at it."""
    methods.adopt(rules := discrepancies.load(options.discrepancy))
    lessons = own_lessons.load(options.lessons) if options.lessons else {}
    for lesson in lessons.values():
        for step in lesson.steps.values():
            marks.check(step)
    inputs = [Path(one.rpartition(":")[0]) for one in options.discrepancy]
    folder.check(options.folder, [*inputs, *(options.lessons.iterdir() if options.lessons else ())])
    try:
        files = build(Edition(options.seeds, options.key, options.url, rules, lessons), _watched)
    except CostError as error:
        raise UserError(f"your own discrepancy failed, and nothing was written. {error}") from None
    folder.write(options.folder, files)
    size, where = sum(map(len, files.values())) / 1e6, shlex.quote(str(options.folder))
    print(f"Wrote {len(files) + 1:,} files, {size:.0f} MB, to {where}. Put them on any web host.")
    print("To look first, run this and open http://127.0.0.1:8000/")
    print(f"  python3 -m http.server --bind 127.0.0.1 --directory {where}")
    if not options.url:
        print("For QR codes, publish again with --url and the address that the site will have.")
