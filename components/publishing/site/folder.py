"""The folder that a site goes in. Only files that an earlier `publish` wrote are replaced."""

import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from components.kit.errors import UserError

# It lists the files that were written.
MANIFEST = "subsetlab-site.json"


def _earlier(folder: Path) -> list[Path] | None:
    """Return the files of the site that is in a folder, if one is."""
    try:
        paths = [folder / name for name in json.loads((folder / MANIFEST).read_bytes())["files"]]
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return [path for path in paths if path.parent.resolve().is_relative_to(folder.resolve())]


def check(folder: Path, inputs: Iterable[Path]) -> None:
    """Refuse a folder that cannot be written, or that holds anything but a site or hidden files."""
    try:
        folder.mkdir(exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        others = [path.name for path in sorted(folder.iterdir()) if not path.name.startswith(".")]
    except OSError as error:
        raise UserError(
            f"cannot write in {folder} ({error.strerror}). Name another folder."
        ) from None
    earlier = _earlier(folder)
    if others and earlier is None:
        raise UserError(
            f"{folder} holds {others[0]}, and is not a site that subsetlab wrote. "
            "Name a new or an empty folder."
        )
    replaced = {os.path.realpath(path) for path in (*(earlier or ()), folder / "index.html")}
    if lost := next((one for one in inputs if os.path.realpath(one) in replaced), None):
        raise UserError(f"{lost} is an input, and the site would replace it. Name another folder.")


def write(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write a site in order, so that the old one works until the last file. Then remove the old."""
    earlier = _earlier(folder) or []

    def put(name: str, content: bytes) -> None:
        (path := folder / name).parent.mkdir(exist_ok=True)
        # A new file, so that a link in its place is not written through.
        draft = path.with_name(f".{path.name}.draft")
        draft.unlink(missing_ok=True)
        draft.write_bytes(content)
        draft.replace(path)

    def note(names: Iterable[str]) -> None:
        put(MANIFEST, json.dumps({"format": 1, "files": sorted({*names})}, indent=0).encode())

    try:
        note([*(path.relative_to(folder).as_posix() for path in earlier), *files])
        for name, content in files.items():
            put(name, content)
        stale = set(earlier) - {folder / name for name in files}
        for path in stale:
            path.unlink(missing_ok=True)
        for parent in {path.parent for path in stale} - {folder}:
            with suppress(OSError):
                parent.rmdir()
        note(files)
    except OSError as error:
        raise UserError(
            f"cannot write in {folder} ({error.strerror}). Make room, and run it again."
        ) from None
