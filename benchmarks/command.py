"""The start of the command, against the first release and against its bare imports."""

import os
import subprocess
import sys
from functools import partial
from pathlib import Path

from benchmarks.timing import first_release, report, seconds
from compute.data.examples import production_lines

COMMAND = ("-m", "components.commands.main")


def _time(*arguments: str, cwd: str | None = None) -> float:
    # The first run leaves bytecode, as an installation would.
    env = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    run = partial(subprocess.run, check=True, capture_output=True, cwd=cwd, env=env)
    return seconds(partial(run, [sys.executable, *arguments]), 7)


def main() -> None:
    with first_release() as folder:
        path = Path(folder, "lines.csv")
        path.write_text(production_lines())
        ours = _time(*COMMAND, "select", str(path))
        before = _time("-m", "components.cli", "select", str(path), cwd=folder)
    found = f"{ours:.2f} s = {ours / before:.2f} × the first release"
    report("select, eight systems", found, "0.5 ×", ours <= 0.5 * before)
    floor = _time("-c", "import numpy, scipy.special")
    found = f"{ours / floor:.2f} × importing NumPy and scipy.special"
    report("the same", found, "1.5 ×", ours <= 1.5 * floor)
    for name in ([], ["select"], ["experiment"]):
        ours = _time(*COMMAND, *name, "--help")
        found = f"{ours * 1e3:.0f} ms = {ours / floor:.2f} × the same"
        report(" ".join([*name, "--help"]), found, "0.25 ×", ours <= 0.25 * floor)
