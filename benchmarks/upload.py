"""A change of α or of panel on a large upload, against its first answer."""

import statistics
import tempfile
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.timing import report, seconds
from tests.harness import Dashboard, chromium, running
from tests.oracles import normal_files


def _upload(lab: Dashboard, path: Path) -> None:
    lab.page.set_input_files("input[type=file]", path)
    lab.page.wait_for_function("document.body.innerText.includes('of 200 systems')")
    lab.settle()


def main() -> None:
    table = pd.DataFrame(100 + normal_files(1, 200, 5000)[0].T).add_prefix("design ").round(3)
    with tempfile.TemporaryDirectory() as folder, running() as server, chromium() as browser:
        table.to_csv(Path(folder, "runs.csv"), index=False)
        table.to_excel(Path(folder, "runs.xlsx"), index=False)
        for path in sorted(Path(folder).iterdir()):
            lab = Dashboard(browser, f"{server.url}?tab=data")
            first = seconds(partial(_upload, lab, path), 1)
            changes = {
                "α": [partial(lab.type, "data_alpha", f"0.0{digit}") for digit in range(1, 4)],
                "panel": [partial(lab.tick, "panel", one) for one in ("stop", "file", "table")],
                "panel to Methods": [partial(lab.tick, "panel", "grid")],
            }
            for name, each in changes.items():
                took = statistics.median(seconds(change, 1) for change in each)
                found = f"{took:.2f} s = {took / first:.2f} × the first answer's {first:.1f} s"
                report(f"200 × 5,000, {path.suffix}, {name}", found, "0.2 ×", took <= first / 5)
