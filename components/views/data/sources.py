"""The data that the settings name: an example, the user's files, or a digest of those."""

import base64
from functools import lru_cache

from components.kit.errors import Withheld
from components.kit.limits import MOST_UPLOAD_BYTES
from components.views.data import choices, digest
from components.views.data.settings import PASTED, UNLINKED, DataSettings
from compute.data.examples import EXAMPLES
from compute.data.reading import NamedFile, Reading, read
from compute.data.tasks import Tasks, read_tasks
from compute.reporting.command import UNNAMED, Origin


@lru_cache(maxsize=len(EXAMPLES))
def _example(source: str) -> Reading:
    return read(EXAMPLES[source]().encode())


def _files(settings: DataSettings) -> bytes | list[NamedFile]:
    if settings.source in EXAMPLES:
        return EXAMPLES[settings.source]().encode()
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
    return list(map(NamedFile, names, contents)) if names[1:] else contents[0]


def reading(settings: DataSettings) -> Reading:
    """Read the data as one table."""
    if settings.source in EXAMPLES and not any(getattr(settings, field) for field in UNLINKED):
        return _example(settings.source)
    if settings.digest and not settings.file and settings.source not in EXAMPLES:
        return digest.read(settings)
    return read(_files(settings), limit=MOST_UPLOAD_BYTES, **choices.options(settings))


def tasks(settings: DataSettings) -> Tasks:
    """Read each task apart. A digest holds only one."""
    if settings.digest and not settings.file and settings.source not in EXAMPLES:
        raise Withheld
    options = choices.options(settings)
    return read_tasks(_files(settings), settings.by_column, limit=MOST_UPLOAD_BYTES, **options)


def origin(settings: DataSettings) -> Origin:
    """Return what a command that repeats the reading would name."""
    given = [f"{settings.source}.csv"] if settings.source in EXAMPLES else settings.file_names
    names = tuple(UNNAMED if name == PASTED else name for name in given)
    reading = choices.options(settings) | {"maximize": settings.is_maximizing or None}
    return Origin(names if names[1:] else names[0], reading)
