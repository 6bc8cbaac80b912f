"""The file behind `--output` or `--report`: tried first, and replaced only by a complete one."""

import argparse
import errno
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from components.kit.errors import UserError
from compute.data.formats import folders


@contextmanager
def _explained(path: Path, fix: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UserError(f"cannot write {path} ({error.strerror}). {fix}") from None


def inputs_of(options: argparse.Namespace) -> list[str]:
    """Return the files that a command reads: FILE, `--second`, and those of `--discrepancy`.

    A folder stands for its files of data.
    """
    named = [one for name in ("file", "second") for one in getattr(options, name, None) or ()]
    for folder in list(filter(os.path.isdir, named)):
        # The command says so itself when it cannot read an input.
        with suppress(ValueError):
            named += map(str, folders.contents(Path(folder))[0])
    costs = getattr(options, "discrepancy", None) or []
    named += [one.rpartition(":")[0] for one in ([costs] if isinstance(costs, str) else costs)]
    return [name for name in named if name]


def _is_same(path: Path, source: str | Path | int) -> bool:
    try:
        return os.path.samestat(path.stat(), os.stat(source))
    except (OSError, ValueError):
        # The command says so itself when it cannot read an input.
        return False


def _input_at(path: Path, inputs: Iterable[str | Path]) -> str | None:
    """Return the input that is the same file as `path`, under whatever name."""
    for name in inputs:
        if _is_same(path, name):
            return f"the input {name}"
        with suppress(OSError, ValueError):
            if name == "-" and _is_same(path, sys.stdin.fileno()):
                return "the file on standard input"
    return None


def check(path: Path, flag: str, inputs: Iterable[str | Path]) -> None:
    """Refuse a path that cannot be written or is one of the `inputs`, and leave it as it was.

    Among the inputs, "-" is standard input.
    """
    with _explained(path, f"Give {flag} a file in a folder that exists and may be written."):
        target = Path(os.path.realpath(path))
        # Only a file can be lost. A terminal may well be both read and written.
        if target.is_file() and (same := _input_at(target, inputs)):
            raise UserError(f"{flag} {path} would write over {same}. Give another name.")
        if not path.exists():
            target.touch(exist_ok=False)
            target.unlink()
        elif path.is_file() or path.is_dir():
            path.open("ab").close()
        # Opening a named pipe would end its reader's input.
        elif not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))


def _is_replaceable(path: Path, target: Path) -> bool:
    is_stream = path.parent in (Path("/dev"), Path("/dev/fd"))
    is_plain = path.is_file() or not path.exists()
    return is_plain and not is_stream and os.access(target.parent, os.W_OK)


def write(path: Path, content: str | bytes, flag: str = "--output") -> None:
    """Write a file in full, or else leave what was there."""
    data = content.encode() if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    with _explained(path, f"Make room, or give another {flag}."):
        if not _is_replaceable(path, target):
            path.write_bytes(data)
            return
        with tempfile.TemporaryDirectory(prefix=".subsetlab", dir=target.parent) as folder:
            draft = Path(folder, target.name)
            draft.write_bytes(data)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
