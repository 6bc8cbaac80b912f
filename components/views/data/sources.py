"""The data that the settings name: an example, the user's files, or a digest of those."""

import base64
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from components.kit.errors import Withheld
from components.kit.limits import MOST_UPLOAD_BYTES
from components.views.data import choices, digest
from components.views.data.settings import PASTED, UNLINKED, DataSettings
from compute.data.examples import EXAMPLES, OBJECTIVES
from compute.data.reading import NamedFile, Reading, read
from compute.data.second_stage import read_further
from compute.data.tasks import Tasks, read_tasks
from compute.procedures.looks.requirements import parsed
from compute.reporting.command import UNNAMED, Origin
from compute.screening.outputs import Outputs, read_outputs


@dataclass(frozen=True)
class Data:
    """What has been read, and what a command that repeats the reading would name."""

    outputs: Outputs
    origin: Origin
    further: Reading | None = None
    """A plan's second stage. Rounds take all the files as one."""
    further_names: tuple[str, ...] = ()


@lru_cache(maxsize=len(EXAMPLES))
def _example(source: str) -> Reading:
    return read(EXAMPLES[source]().encode(), value=OBJECTIVES.get(source))


def _options(settings: DataSettings) -> dict[str, Any]:
    options = choices.options(settings)
    return options | {"value": options["value"] or OBJECTIVES.get(settings.source)}


def _is_digested(settings: DataSettings) -> bool:
    return bool(settings.digest) and not settings.file and settings.source not in EXAMPLES


def _files(settings: DataSettings) -> list[NamedFile]:
    if settings.source in EXAMPLES:
        return [NamedFile(f"{settings.source}.csv", EXAMPLES[settings.source]().encode())]
    if _is_digested(settings):
        raise Withheld
    if not (names := settings.file_names):
        raise ValueError(
            "Choose files, drop them here, or paste from a spreadsheet. Links carry no data."
        )
    contents = [base64.b64decode(one) for one in settings.file.split(",")]
    if settings.file_is_too_large or sum(map(len, contents)) > MOST_UPLOAD_BYTES:
        what = "These files together are" if names[1:] else f"{names[0]} is"
        raise ValueError(
            f"{what} over the page’s limit of 20 MB. Keep only the rows to compare, or use the "
            "subsetlab select command."
        )
    return list(map(NamedFile, names, contents))


def _source(files: list[NamedFile]) -> bytes | list[NamedFile]:
    return files if files[1:] else files[0].content


def _first_stage(settings: DataSettings) -> int | None:
    """Return how many of the files are read as one, if not all are."""
    is_staged = settings.is_planning and settings.data_delta and settings.source not in EXAMPLES
    count = settings.first_files if is_staged else None
    return count if count and count < len(settings.file_names) else None


def is_digestible(settings: DataSettings) -> bool:
    """Tell whether the answer rests on one reading of all the user's files."""
    is_split = settings.by_column or settings.requirements or _first_stage(settings)
    return settings.source not in EXAMPLES and not is_split


def origin(settings: DataSettings) -> Origin:
    """Return what a command that repeats the reading would name."""
    given = [f"{settings.source}.csv"] if settings.source in EXAMPLES else settings.file_names
    names = tuple(UNNAMED if name == PASTED else name for name in given[: _first_stage(settings)])
    reading = _options(settings) | {"maximize": settings.is_maximizing or None}
    return Origin(names if names[1:] else "".join(names), reading)


def tasks(settings: DataSettings) -> Tasks:
    """Read each task apart."""
    # Further runs are of the task that is open, and need not say so.
    source = _source(_files(settings)[: settings.first_files if settings.task else None])
    return read_tasks(source, settings.by_column, limit=MOST_UPLOAD_BYTES, **_options(settings))


def _outputs(settings: DataSettings, options: dict[str, Any], task: Reading | None) -> Outputs:
    if not (requirements := parsed(settings.requirements)):
        if task and (_first_stage(settings) or not settings.first_files):
            return Outputs(task)
        if settings.source in EXAMPLES and not any(getattr(settings, one) for one in UNLINKED):
            return Outputs(_example(settings.source))
        if _is_digested(settings) and is_digestible(settings):
            return Outputs(digest.read(settings))
    source = _source(_files(settings)[: _first_stage(settings)])
    return read_outputs(source, requirements, limit=MOST_UPLOAD_BYTES, **options)


def _further(settings: DataSettings) -> list[NamedFile]:
    if settings.file_second:
        return [NamedFile("further.csv", base64.b64decode(settings.file_second))]
    return _files(settings)[count:] if (count := _first_stage(settings)) else []


def data(settings: DataSettings, task: Reading | None = None) -> Data:
    """Read the data as one table, or go on from the reading of the `task` that is open."""
    own = origin(settings).within(settings.by_column, settings.task) if task else origin(settings)
    options = _options(settings) | {"where": own.reading["where"]}
    outputs = _outputs(settings, options, task)
    if not (files := _further(settings)):
        return Data(outputs, own)
    try:
        further = read_further(_source(files), outputs.reading, limit=MOST_UPLOAD_BYTES, **options)
    except ValueError as error:
        where = "" if files[1:] else f", {files[0].name}"
        raise ValueError(f"In the further replications{where}: {error}") from None
    return Data(outputs, own, further, tuple(file.name for file in files))
