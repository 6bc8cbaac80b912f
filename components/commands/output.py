"""The file behind `--output` or `--report`: tried first, and replaced only by a complete one."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from components.kit.errors import UserError


@contextmanager
def _explained(path: Path, fix: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UserError(f"cannot write {path} ({error.strerror}). {fix}") from None


def check(path: Path, flag: str = "--output") -> None:
    """Refuse a path that cannot be written, and leave it as it was."""
    with _explained(path, f"Give {flag} a file in a folder that exists and may be written."):
        if not path.exists():
            target = Path(os.path.realpath(path))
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


def write(path: Path, text: str, flag: str = "--output") -> None:
    """Write a file in full, or else leave what was there."""
    target = Path(os.path.realpath(path))
    with _explained(path, f"Make room, or give another {flag}."):
        if not _is_replaceable(path, target):
            path.write_bytes(text.encode())
            return
        with tempfile.TemporaryDirectory(prefix=".subsetlab", dir=target.parent) as folder:
            draft = Path(folder, target.name)
            draft.write_bytes(text.encode())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
