"""The start of the command, against the first release and against its bare imports."""

import os
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.timing import in_turns, released, report
from compute.data.examples import production_lines

COMMAND = ("-m", "components.commands.main")
HELPS = ("--help", "select --help", "experiment --help")


def python(*arguments: str, cwd: str | None = None) -> Callable[[], object]:
    # The first run leaves bytecode, as an installation would.
    env = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, *arguments]
    return partial(subprocess.run, command, check=True, capture_output=True, cwd=cwd, env=env)


def main() -> None:
    with released() as folder:
        path = Path(folder, "lines.csv")
        path.write_text(production_lines())
        runs = [
            python(*COMMAND, "select", str(path)),
            python("-m", "components.cli", "select", str(path), cwd=folder),
            python("-c", "import numpy, scipy.special"),
            *(python(*COMMAND, *line.split()) for line in HELPS),
        ]
        ours, before, floor, *helps = in_turns(runs, 11)
    found = f"{ours:.2f} s = {ours / before:.2f} × the first release"
    report("select, eight systems", found, "0.5 ×", ours <= 0.5 * before)
    found = f"{ours / floor:.2f} × importing NumPy and scipy.special"
    report("the same", found, "1.5 ×", ours <= 1.5 * floor)
    for line, time in zip(HELPS, helps, strict=True):
        found = f"{time * 1e3:.0f} ms = {time / floor:.2f} × those imports"
        report(line, found, "0.25 ×", time <= 0.25 * floor)
