"""Columns that remark on a run: that it failed, or in what unit it was measured."""

import re

import numpy as np

from compute.data.cells import headings
from compute.data.cells.numbers import MISSING, loose, unit
from compute.data.layouts.profile import Profile

_FAILED = re.compile(
    r"(?i)fail(ed|ure)?|err(or(ed)?)?|crash(ed)?|abort(ed)?|time[d_ -]*(out|limit)|killed|oom"
    r"|out.of.memory|mem(ory)?[_ -]*(out|limit)|seg(mentation )?fault.*|exception|invalid"
    r"|infeasible|unsolved|interrupted|cancell?ed|skipped|diverged|dnf|[tm]le"
    r"|fehler|fehlgeschlagen|[ée]chec|fallo"
)
# Beside these, any other status is a failure. Beside "ok" it may be only "slow".
_ENDED_WELL = re.compile(r"(?i)succeeded|completed?|finished|ac|accepted")
_TOLD = re.compile(r"(?i)(?<!not )\b(failed|crashed|aborted|timed out|killed)\b")
_NO, _YES = {"false", "no", "n", "f", "0", "0.0"}, {"true", "yes", "y", "t", "1", "1.0"}


def failures(profile: Profile, j: int) -> list[str]:
    """Return the texts in a column that mark a run as failed."""
    kind = headings.aside(profile.grid.titles[j])
    if profile.roles[j] == "remark":
        return [one for one in profile.grid.labels(j)[1][:2000] if _TOLD.search(one)]
    if j not in profile.words and not (kind and profile.whole(j)):
        return []
    labels = [one for one in profile.grid.labels(j)[1][:2000] if one.lower() not in MISSING]
    is_flag = {one.lower() for one in labels} <= _NO | _YES
    bad = [one for one in labels if one.lower() not in {*_NO, "ok", "success"}]
    # Text in every row, such as an error of 0.1 ms, is a result or a setting.
    is_message = j in profile.words and len(bad) < len(profile.grid.labels(j)[1][:2000])
    if kind == "exit code" or (kind == "failure" and (is_flag or is_message)):
        return [one for one in bad if not unit(one)]
    if kind == "success" and is_flag:
        return [one for one in labels if one.lower() in _NO]
    if kind == "status" and j not in profile.words:
        # As a server or a shell gives them. A few small numbers may be states of any kind.
        least = 400 if "200" in labels else 100 if "0" in labels else np.inf
        is_code = "status" in profile.grid.titles[j].casefold() or least == 400
        return [one for one in labels if is_code and not 0 <= (loose(one) or 0) < least]
    if kind == "status" and len(labels) < 10 and any(map(_ENDED_WELL.fullmatch, labels)):
        return [one for one in labels if not _ENDED_WELL.fullmatch(one)]
    found = _FAILED.match if kind in ("status", "success", "failure") else _FAILED.fullmatch
    return [one for one in labels if found(one)]


def is_remark(profile: Profile, j: int) -> bool:
    """Tell whether a column says how a run ended, or in what unit, and so is no factor."""
    title = profile.grid.titles[j]
    is_mark = bool(headings.aside(title) and failures(profile, j))
    return is_mark or headings.is_outcome(title) or profile.is_units(j)
