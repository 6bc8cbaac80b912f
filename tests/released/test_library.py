"""Programs written against a released library keep working. `library.txt` lists what they use."""

import ast
import dataclasses
import inspect
import pkgutil
import re
import typing
from collections import defaultdict
from importlib import import_module
from pathlib import Path

import pytest

from compute.data.reading import LAYOUTS, DataError, read
from compute.topics.stopping import SimulationError

LISTING = Path(__file__).with_name("library.txt").read_text(encoding="utf-8")
CALLS = {
    name: (arguments, result)
    for name, arguments, result in re.findall(r"^([\w.]+)\((.*)\)(?: -> (\w+))?$", LISTING, re.M)
}
ATTRIBUTES = defaultdict(list)
for title, listed in re.findall(r"^(\w+): (.*)$", LISTING, re.M):
    ATTRIBUTES[title] += listed.split()


def released_parameters(arguments):
    """Return the positional names in order, and every name's default."""
    parsed = ast.parse(f"def call({arguments}): pass").body[0].args
    positional = [argument.arg for argument in parsed.args]
    given = dict(zip(positional[::-1], parsed.defaults[::-1], strict=False))
    given |= {
        one.arg: node for one, node in zip(parsed.kwonlyargs, parsed.kw_defaults, strict=True)
    }
    defaults = {name: ast.literal_eval(node) for name, node in given.items()}
    return positional, dict.fromkeys(positional, inspect.Parameter.empty) | defaults


def classes_in(hint):
    """Yield the dataclasses that a type hint reaches."""
    if dataclasses.is_dataclass(hint):
        yield hint
    parts = typing.get_type_hints(hint).values() if dataclasses.is_dataclass(hint) else ()
    for part in (*parts, *typing.get_args(hint), *getattr(hint, "__orig_bases__", ())):
        yield from classes_in(part)


@pytest.mark.parametrize("name", CALLS)
def test_a_released_call_means_what_it_did(name):
    positional, defaults = released_parameters(CALLS[name][0])
    now = inspect.signature(pkgutil.resolve_name(name)).parameters
    by_position = [one.name for one in now.values() if one.kind is one.POSITIONAL_OR_KEYWORD]
    assert by_position[: len(positional)] == positional
    for parameter, default in defaults.items():
        assert default is inspect.Parameter.empty or now[parameter].default == default
    added = [now[new] for new in now.keys() - defaults]
    assert [one for one in added if one.default is one.empty and one.kind != one.VAR_KEYWORD] == []


@pytest.mark.parametrize("name", [name for name, (_, result) in CALLS.items() if result])
def test_a_result_keeps_its_attributes(name):
    returned = typing.get_type_hints(pkgutil.resolve_name(name))["return"]
    classes = {found.__name__: found for found in classes_in(returned)}
    assert CALLS[name][1] in classes
    for title, found in classes.items():
        present = {*dir(found), *(field.name for field in dataclasses.fields(found))}
        assert set(ATTRIBUTES[title]) <= present


def test_every_public_name_is_listed():
    topics = pkgutil.iter_modules(import_module("compute.topics").__path__, "compute.topics.")
    modules = [
        "compute",
        "compute.procedures",
        "compute.data.reading",
        *(one.name for one in topics if one.ispkg),
    ]
    public = {f"{module}.{name}" for module in modules for name in import_module(module).__all__}
    added = set(import_module("subsetlab").__all__) - set(import_module("compute").__all__)
    public |= {f"subsetlab.{name}" for name in added}
    assert public == {*CALLS, "compute.procedures", "compute.data.reading.LAYOUTS"}


def test_the_docs_list_every_public_name():
    page = (Path(__file__).parents[2] / "docs/library.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| \[?`([\w.]+)`.*? \| (.*) \|$", page.split("## What is public")[1], re.M)
    listed = {
        f"{module}.{name}" for module, names in rows for name in re.findall(r"`(\w+)`", names)
    }
    assert listed == {*CALLS, "compute.procedures", "compute.data.reading.LAYOUTS"}


def test_the_reader_keeps_its_layouts_and_its_error():
    assert {"wide", "long", "summary"} <= set(LAYOUTS)
    with pytest.raises(ValueError, match="wait") as caught:
        read(b"system,wait,cost\na,1.5,7.1\na,2.5,8.3\nb,3.5,6.2\nb,1.2,9.9\n")
    assert isinstance(caught.value, DataError)
    assert (caught.value.option, caught.value.table.columns) == (
        "value",
        ("system", "wait", "cost"),
    )


def test_a_failed_simulation_keeps_its_data():
    error = SimulationError("It broke.", ([1.0],))
    assert isinstance(error, RuntimeError)
    assert error.data == ([1.0],)
