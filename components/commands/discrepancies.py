"""`--discrepancy FILE.py:NAME`: a user's own cost, from a file that they name."""

import sys
import traceback
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType

from components.kit.errors import UserError
from components.kit.methods import RESERVED
from compute import discrepancy
from compute.rules.base import MeansRule

MODULE = "subsetlab_discrepancy"


def _run(path: Path) -> ModuleType:
    """Run a file from its text. Its bytecode could be stale, if it was edited within a second."""
    try:
        source = path.read_bytes()
    except OSError as error:
        raise UserError(f"cannot read {path} ({error.strerror}).") from None
    module = sys.modules[MODULE] = ModuleType(MODULE)
    module.__file__ = str(path)
    # Last, so that it can import its neighbours, and they cannot hide a package.
    if (folder := str(path.resolve().parent)) not in sys.path:
        sys.path.append(folder)
    try:
        exec(compile(source, path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        where = f", line {lines[-1]}" if lines else ""
        raise UserError(f"{path}{where}: {type(error).__name__}: {error}") from None
    finally:
        # What belongs to no loaded module goes to workers by value, as it was when it was read.
        del sys.modules[MODULE]
    return module


def _load(given: str) -> tuple[str, MeansRule]:
    file, _, name = given.rpartition(":")
    if not (file and name.isidentifier()):
        raise UserError(
            f"write --discrepancy as FILE.py:NAME, such as costs.py:huber, not {given}."
        )
    if name in RESERVED:
        raise UserError(f"{name} is the name of a built-in method. Rename it in {file}.")
    defined = vars(_run(Path(file)))
    if name not in defined:
        own = [key for key, it in defined.items() if getattr(it, "__module__", None) == MODULE]
        own += [key for key, it in defined.items() if isinstance(it, MeansRule)]
        raise UserError(f"{file} defines no {name}. It has: {', '.join(own) or 'no function'}.")
    if isinstance(found := defined[name], MeansRule):
        return name, found
    try:
        return name, discrepancy(found, name)
    except ValueError as error:
        raise UserError(f"{given}: {error}") from None


def load(flags: Iterable[str]) -> dict[str, MeansRule]:
    """Return each flag's discrepancy, under its NAME."""
    found: dict[str, MeansRule] = {}
    for name, rule in map(_load, flags):
        if name in found or rule.name in (other.name for other in found.values()):
            raise UserError(f"two discrepancies are named {rule.name}. Rename one.")
        found[name] = rule
    return found
