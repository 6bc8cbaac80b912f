"""Work for the tests of jobs. Each worker imports this file, so it imports little."""

import os
import time
from pathlib import Path

from compute.support import progress


def until_released(folder, name):
    """Leave a mark for each start, then report progress until a file appears."""
    with open(os.path.join(folder, name), "a") as marks:
        marks.write("x")
    while not os.path.exists(os.path.join(folder, "release")):
        progress.report(0.25)
        time.sleep(0.01)
    return name


def deaf(folder, name):
    """Leave a mark, and then report nothing."""
    Path(folder, name).touch()
    time.sleep(60)


def dies(folder, times):
    with open(os.path.join(folder, "starts"), "a") as marks:
        marks.write("x")
    return "lived" if os.path.getsize(marks.name) > times else os._exit(3)


def process_id(_):
    return os.getpid()
