"""Between the page's settings and the reader's keywords, and what each choice would set."""

import json
from typing import Any
from urllib.parse import urlencode

from components.kit.settings import quoted
from components.views.data.settings import DataSettings
from compute.data.model.errors import DataError, Fix
from compute.data.model.log import BY_REQUEST, DATA, REPLICATION, SYSTEM, VALUE
from compute.data.model.preview import Line, Table

WORDS = {
    "value": "value_column",
    "replication": "replication_column",
    "spread": "summary_spread",
    "per": "per_column",
    **{name: name for name in ("sheet", "layout", "decimal", "encoding")},
}
LISTS = {
    "system": "system_columns",
    "ignore": "ignored_columns",
    "skip_rows": "skipped_rows",
    "use_rows": "used_rows",
}
NUMBERS = {"batch": "batch", "confidence": "summary_confidence"}
_FIELDS = WORDS | NUMBERS | {"n": "summary_n", "by": "by_column"}
# What a column can be chosen for, other than naming the systems, as the page calls it.
PURPOSES = {VALUE: VALUE, REPLICATION: REPLICATION, "by": "task", "per": "run", "n": "sample size"}
_DIRECTIONS = {
    "minimize": ("Smaller is better", "better=smaller"),
    "maximize": ("Larger is better", "is_larger_meant=yes"),
}


def _number(text: str, option: str) -> float | None:
    try:
        return float(text.replace(",", ".")) if text.strip() else None
    except ValueError:
        raise DataError(f"{quoted(text)} is not a number.", option) from None


def options(settings: DataSettings) -> dict[str, Any]:
    """Return the keywords for reading the file."""
    where = json.loads(settings.more_where or "[]")
    if settings.where_column and settings.where_value:
        sign = [settings.where_sign] * bool(settings.where_sign)
        where.insert(0, (settings.where_column, *sign, settings.where_value))
    return {
        **{name: getattr(settings, field) or None for name, field in WORDS.items()},
        **{name: _list(settings, name) for name in LISTS},
        **{name: _number(getattr(settings, field), name) for name, field in NUMBERS.items()},
        "n": settings.summary_n.strip() or None,
        "header": {"yes": True, "no": False}.get(settings.header),
        "where": where,
    }


def _list(settings: DataSettings, option: str) -> list[Any]:
    return json.loads(getattr(settings, LISTS[option]) or "[]")


def _query(changes: Fix) -> str:
    """Return keywords of the reader as settings, written as in a link."""
    texts: dict[str, str] = {}
    for option, given in changes.items():
        if option == "where":
            (column, *sign, value), *more = given
            texts |= {"where_column": column, "where_value": value}
            texts["where_sign"] = "!=" * (sign == ["!="])
            texts["more_where"] = json.dumps(more) if more else ""
        elif option == "header":
            texts["header"] = "yes" if given else "no"
        elif option in LISTS:
            texts[LISTS[option]] = json.dumps(given) if given else ""
        else:
            texts[_FIELDS[option]] = "" if given is None else given
    return urlencode(texts)


def answer(settings: DataSettings, fix: Fix) -> tuple[str, str]:
    """Return a button's words for one of the reader's fixes, and what it sets."""
    if direction := next((_DIRECTIONS[option] for option in fix if option in _DIRECTIONS), None):
        return direction
    if "require" in fix:
        return "Make it a requirement", urlencode(
            {"where_column": "", "data_require": fix["require"][0]}
        )
    phrases = []
    for option, given in fix.items():
        if option == "where":
            given = [f"{one[0]} is{' not' * ('!=' in one[1:-1])} {one[-1]}" for one in given]
        said = " and ".join(map(str, given[:4])) if isinstance(given, list) else given
        if isinstance(given, list) and given[4:]:
            said += f" and {len(given) - 4} more"
        phrases.append(
            {
                "system": f"systems are named by {said}",
                "where": f"keep rows where {said}",
                "layout": f"use the {said} layout",
                "header": f"the first row holds {'names' if given else 'data'}",
                "ignore": f"leave out {said}",
                "skip_rows": f"skip row {said}",
                "by": f"answer for each {said}",
                "per": f"average the rows of each {said}",
                "batch": f"average batches of {said} rows",
                "n": f"the sample size is {said}",
            }.get(option, f"the {option} is {said}")
        )
    earlier = {name: _list(settings, name) for name in ("ignore", "skip_rows")}
    earlier["where"] = options(settings)["where"]
    grown = {name: earlier[name] + given for name, given in fix.items() if name in earlier}
    words = ", and ".join(phrases)
    return words[0].upper() + words[1:], _query(fix | grown)


def roles(settings: DataSettings, table: Table, name: str) -> dict[str, str]:
    """Return the roles that a column can be given, each with what it sets."""
    found = [one for one, role in zip(table.columns, table.roles, strict=True) if role == SYSTEM]
    system, ignore = (_list(settings, option) for option in ("system", "ignore"))
    others = [other for other in system or found if other != name]
    # First it gives up whatever it was chosen for.
    free: Fix = {
        "system": others if system else [],
        "ignore": [one for one in ignore if one != name],
    }
    free |= {option: "" for option in PURPOSES if getattr(settings, _FIELDS[option]) == name}
    wanted: dict[str, Fix] = {
        SYSTEM: {"system": [one for one in table.columns if one in {*others, name}]},
        **{role: {option: name} for option, role in PURPOSES.items()},
        "leave out": {"ignore": [*free["ignore"], name]},
        "automatic": {},
    }
    return {role: _query(free | changes) for role, changes in wanted.items()}


def toggled(settings: DataSettings, line: Line) -> str:
    """Return what to set so that a row of data is left out, or any other is read."""
    skip, use = (
        [number for number in _list(settings, option) if number != line.number]
        for option in ("skip_rows", "use_rows")
    )
    if line.role == DATA:
        skip.append(line.number)
    elif line.role != BY_REQUEST:
        use.append(line.number)
    return _query({"skip_rows": skip, "use_rows": use})
