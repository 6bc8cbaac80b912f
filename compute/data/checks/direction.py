"""Signs that smaller is better. They only ever warn: the direction is the user's to give."""

import re

from compute.data.cells import headings
from compute.data.model.errors import Doubt
from compute.data.model.grid import Grid
from compute.data.model.log import Log
from compute.data.model.schema import Schema
from compute.data.model.text import quote

_BAD = re.compile(
    r"(run|wall|cpu|real|lead|cycle|flow|down|wait|idle|exec)?times?|timings?|durations?|elapsed"
    r"|latency|latencies|delays?|wait(s|ing)?|sojourn|makespan|tardiness|lateness|costs?|expenses?"
    r"|(log)?loss(es)?|err(ors?)?|r?mse|mae|mape|regret|penalty|penalties"
    r"|(nano|micro|milli)?seconds|minutes|hours|[nuµμm]s|secs?|mins|hrs"
)
# With one of these, as in "time to failure" or "cost saving", more is better after all.
_GOOD = re.compile(
    r"\b(sav(ed|ings?)|reduction|reduced|avoided|speedup|gain|free|neg|negative|throughput|profit"
    r"|revenue|survival|life|up|on time|in time|first time|(between|to|until) (first )?fail\w*"
    r"|per (unit )?(time|cost|ms|sec\w*|min\w*|hours?)|weight loss)\b"
)
_UNIT = re.compile(rf"(?i)\s*(?:time in )?(?:{headings.TIME_UNIT}|seconds|minutes|hours|days)\s*")
_BRACKETED = re.compile(r"(?<=\s)\((.*?)\)|\[(.*?)\]|_(s)$")


def _is_bad(title: str) -> bool:
    words = headings.words(title.replace("/", " per "))
    if _GOOD.search(" ".join(words)):
        return False
    units = ("".join(found) for found in _BRACKETED.findall(title[:100]))
    return any(map(_BAD.fullmatch, words)) or any(map(_UNIT.fullmatch, units))


def sign(grid: Grid, schema: Schema, selectors: tuple[int, ...], log: Log) -> str:
    """Return what suggests that smaller is better, to start a sentence; "" if nothing does."""
    columns = schema.results
    titles = [grid.titles[j] for j in columns[:50]]
    if all(map(_is_bad, titles)):
        return f"The heading {quote(titles[0])}"
    if _GOOD.search(" ".join(headings.words(titles[0]))):
        return ""
    for title, unit in log.units.items():
        if title in titles and _UNIT.fullmatch(unit.strip("()[]")):
            return f"The unit {quote(unit)}"
    lasts = {word: title for title in grid.titles[:50] for word in headings.words(title)[-1:]}
    if schema.spread and "rounds" in lasts and lasts.keys() & {"iterations", "ops", "loops"}:
        return f"The heading {quote(lasts['rounds'])}, as timers write it,"
    for j, title in enumerate(grid.titles[:50]):
        key = headings.key(title)
        if j in schema.system and j not in columns and "time in" in title and _is_bad(title):
            return f"The heading {quote(title)}"
        is_metric = j in selectors or headings.role(title) == "metric" or key == "variable"
        labels = grid.labels(j)[1] if is_metric or re.fullmatch("units?|.*scoreunit", key) else []
        if len(labels) == 1 and (_is_bad(labels[0]) or _UNIT.fullmatch(labels[0])):
            return f"{quote(labels[0])} in column {quote(title)}"
    return ""


def doubt(found: str) -> Doubt:
    """Return the warning for a `sign`, where no direction was given."""
    return Doubt(
        f"{found} suggests that smaller is better, but larger was taken as better. "
        "Say which is better.",
        ({"minimize": True}, {"maximize": True}),
    )
