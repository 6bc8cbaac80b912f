"""From paths, folders and uploads to the bytes of each file, unpacked and within a limit."""

import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from compute.data.formats import folders
from compute.data.model.errors import DataError
from compute.data.model.text import count, listing, quote

# A few kilobytes of gzip can unpack to gigabytes, so this holds even where no limit is set.
MOST_UNPACKED = 200_000_000
_TABLES = re.compile(r"(?i).*\.(csv|tsv|xls[xm]?|ods|jsonl?|ndjson|parquet)(\.gz)?")


@dataclass(frozen=True)
class NamedFile:
    """A file that is already in memory, as an upload is.

    Attributes
    ----------
    name : str
        Its name, or its path with ``/`` between folders.
    content : bytes
    """

    name: str
    content: bytes = field(repr=False)


def is_files(source: Any) -> bool:
    """Tell one or more files from a table that is already in memory."""
    if isinstance(source, list | tuple):
        return all(isinstance(one, str | os.PathLike | NamedFile) for one in source)
    return isinstance(source, str | os.PathLike | NamedFile | bytes | bytearray | memoryview)


class _Budget:
    """Counts the bytes of all files, and stops reading at the limit."""

    def __init__(self, limit: int | None) -> None:
        self.limit, self.total, self.unpacked = limit, 0, 0

    def _room(self) -> int | None:
        return None if self.limit is None else max(self.limit - self.total, 0)

    def _refusal(self, name: str, limit: int, what: str, fix: str) -> DataError:
        who = f"With {quote(name)} the data" if name else "The data"
        return DataError(f"{who} {what} more than the limit of {limit / 1e6:,g} MB. {fix}")

    def _unpack(self, name: str, packed: bytes) -> bytes:
        own, room = MOST_UNPACKED - self.unpacked, self._room()
        try:
            with gzip.GzipFile(fileobj=io.BytesIO(packed)) as stream:
                content = stream.read((own if room is None else min(own, room)) + 1)
        except (OSError, EOFError, zlib.error):
            raise DataError(
                f"{quote(name) if name else 'The file'} is gzip, but is damaged or cut short. "
                "Pack or fetch it again."
            ) from None
        self.unpacked += len(content)
        if self.unpacked > MOST_UNPACKED:
            raise self._refusal(name, MOST_UNPACKED, "unpack to", "Unpack them first.")
        if content[257:262] == b"ustar":
            raise DataError(
                f"{quote(name) if name else 'The file'} is a tar archive. Unpack it, and give the "
                "files in it."
            )
        return content

    def load(self, name: str, source: Any) -> bytes:
        """Return a file's bytes, unpacked."""
        room = self._room()
        if isinstance(source, str | os.PathLike):
            try:
                with Path(source).open("rb") as stream:
                    # Packing may add a little, and what counts is what it unpacks to.
                    source = stream.read(-1 if room is None else room + 1000)
            except (OSError, ValueError) as error:
                cause = getattr(error, "strerror", None) or "not a valid path"
                raise DataError(
                    f"Cannot read '{str(source)[:300]}': {cause.lower()}. Give the path of a file."
                ) from None
        content = bytes(source)
        is_packed = content.startswith(b"\x1f\x8b") and (room is None or len(content) < room + 1000)
        content = self._unpack(name, content) if is_packed else content
        self.total += len(content)
        if self.limit is not None and self.total > self.limit:
            verb = "unpack to" if is_packed else "come to"
            raise self._refusal(name, self.limit, verb, "Keep only the rows to compare.")
        return content


def _is_prose(file: NamedFile) -> bool:
    """Tell whether a file that is not named like a table has mostly lines without a number."""
    head = file.content[:20_000].replace(b"\0", b"")
    if _TABLES.fullmatch(file.name) or head.lstrip().startswith((b"PK", b"{", b"[")):
        return False
    ends = file.content[-2000:].replace(b"\0", b"")
    cell = rb"(?im)(^|[,;\t|]|\s\s)\s*\"?([-+.]*\d[\d.,e%+-]*|true|false|yes|no)\"?\s*([,;\t|]|$)"
    return not re.search(cell + rb"|\d\s+[-+.]*\d|\s[-+.]*\d[\d.e+-]*\s*$", head + b"\n" + ends)


def _listed(source: Any, skipped: list[str]) -> Iterator[tuple[Any, bool]]:
    """Yield each file, and whether it was found in a folder."""
    for one in source if isinstance(source, list | tuple) else [source]:
        if not (isinstance(one, str | os.PathLike) and os.path.isdir(one)):
            yield one, False
            continue
        found, others = folders.contents(Path(one))
        skipped += [path.relative_to(one).as_posix() for path in others]
        yield from ((path, True) for path in found)


def _refuse_repeats(paths: list[Any]) -> None:
    seen: set[str] = set()
    for path in paths if len(paths) > 1 else ():
        if (real := path if "\0" in str(path) else os.path.realpath(path)) in seen:
            raise DataError(
                f"File {quote(os.path.basename(path))} is given twice, so its rows would count "
                "twice. Give it once."
            )
        seen.add(real)


def gathered(source: Any, limit: int | None, notes: list[str]) -> list[NamedFile]:
    """Return the files of a source in order, and note those of a folder that hold no data."""
    skipped: list[str] = []
    listed = list(_listed(source, skipped))
    paths = [one for one, _ in listed if isinstance(one, str | os.PathLike)]
    _refuse_repeats(paths)
    names, budget, found = iter(folders.relative(paths)), _Budget(limit), []
    for one, is_found in listed:
        if isinstance(one, NamedFile):
            name, one = one.name, one.content
        else:
            name = next(names) if isinstance(one, str | os.PathLike) else ""
        file = NamedFile(name, budget.load(name, one))
        if is_found and _is_prose(file):
            skipped.append(name)
        else:
            found.append(file)
    passed = (
        f"Skipped {count(len(skipped), 'item')} in the folder, as hidden or no data: "
        f"{listing(skipped, 8)}."
    )
    if not found:
        raise DataError(
            f"There are no files of data. {f'{passed} ' * bool(skipped)}Give CSV, TSV, JSON or "
            "Excel files."
        )
    notes += [passed] * bool(skipped)
    return found
