"""The command's start, against Python importing only what any answer needs."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.timing import report, seconds
from compute.data.examples import production_lines

COMMAND = ("-m", "components.commands.main")


def _time(*arguments: str) -> float:
    command = [sys.executable, *arguments]
    return seconds(partial(subprocess.run, command, check=True, capture_output=True), 7)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "lines.csv")
        path.write_text(production_lines())
        ours = _time(*COMMAND, "select", str(path))
    floor = _time("-c", "import numpy, scipy.special")
    found = f"{ours:.2f} s = {ours / floor:.2f} × importing NumPy and scipy.special"
    report("select, eight systems", found, "1.5 ×", ours <= 1.5 * floor)
    for name in ([], ["select"], ["experiment"]):
        ours = _time(*COMMAND, *name, "--help")
        found = f"{ours * 1e3:.0f} ms = {ours / floor:.2f} × the same"
        report(" ".join([*name, "--help"]), found, "0.25 ×", ours <= 0.25 * floor)
