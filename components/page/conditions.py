"""A lesson's conditions: Jinja expressions, which see the settings and nothing else."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any

from jinja2 import StrictUndefined, TemplateSyntaxError, nodes
from jinja2.environment import TemplateExpression
from jinja2.sandbox import ImmutableSandboxedEnvironment

from components.kit.methods import offered
from components.kit.settings import Texts, quoted
from components.page.registry import VIEWS
from components.teaching.course import Step
from components.views.regions.drawing import YOURS
from components.views.regions.facts import Facts
from components.views.regions.settings import RegionSettings

# They never come from a request, but a lesson's file may be someone else's.
_sandbox = ImmutableSandboxedEnvironment(undefined=StrictUndefined, autoescape=True)
_sandbox.globals.clear()


@lru_cache(maxsize=4096)
def _compiled(condition: str) -> TemplateExpression:
    return _sandbox.compile_expression(condition, undefined_to_none=False)


def _names(step: Step, changes: Texts) -> dict[str, Any]:
    settings, _ = VIEWS[step.view["tab"]].settings.read(step.view | changes, step.view)
    facts = Facts(settings).names() if isinstance(settings, RegionSettings) else {}
    return dict(settings) | facts


def holds(condition: str, step: Step, changes: Texts, **more: Any) -> bool:
    """Tell whether a condition holds in a step's view, with some of its settings changed."""
    return bool(_compiled(condition)(_names(step, changes) | more))


def numbers_in(condition: str, step: Step) -> Iterator[float]:
    """Yield the value of each part of a condition that is a number, whatever the answer is."""
    names = _names(step, {})
    for part in _sandbox.parse(f"{{{{ {condition} }}}}").find_all(nodes.Expr):
        program = nodes.Template([nodes.Assign(nodes.Name("found", "store"), part)])
        program.set_lineno(1)
        # A part that uses the answer fails, since that is undefined.
        with suppress(Exception):
            found = vars(_sandbox.from_string(program).make_module(names))["found"]
            if math.isfinite(found):
                yield float(found)


def _of_call(call: nodes.Call, step: Step) -> str | None:
    name = getattr(call.node, "name", "")
    if name not in ("kept", "subset", "chance"):
        return None
    allowed = [*offered(), *(["floor", YOURS] if name == "chance" else [])]
    if len(call.args) != 1 or getattr(call.args[0], "value", allowed[0]) not in allowed:
        return f"{name} takes one of {', '.join(allowed)}, in quotes."
    for keyword in call.kwargs:
        if name != "chance" or keyword.key not in RegionSettings.model_fields:
            return f"{name} has no setting {keyword.key}."
    changes = {
        one.key: one.value.value for one in call.kwargs if isinstance(one.value, nodes.Const)
    }
    return next(iter(RegionSettings.problems(step.view | changes).values()), None)


def fault(condition: str, step: Step, changes: Texts, **more: Any) -> str | None:
    """Say why a condition cannot be used, if it cannot.

    It is read as well as run, since `and` and `or` hide from one run what another will meet.
    """
    try:
        _compiled(condition)
        tree = _sandbox.parse(f"{{{{ {condition} }}}}")
    except TemplateSyntaxError as error:
        return f"the condition {quoted(condition)} cannot be read: {error.message}"
    known = _names(step, changes) | more
    for one in tree.find_all(nodes.Name):
        if one.name not in known:
            return f"the condition uses {one.name}, which is no setting of this step's tab."
    for call in tree.find_all(nodes.Call):
        if why := _of_call(call, step):
            return why
    try:
        holds(condition, step, changes, **more)
    except Exception as error:
        return f"the condition fails ({type(error).__name__}: {' '.join(str(error).split())})."
    return None
