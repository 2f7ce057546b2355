"""All that a user's program, script or file can rely on, as lines of text.

`python -m tests.surface` prints them, in the form of `promises.txt`.
"""

import dataclasses
import inspect
from importlib import import_module

import typer.main
from pydantic import BaseModel

from experiments.cli import app
from genetic import Result
from problems import kinds

PACKAGES = ["operators", "genetic", "problems", "experiments"]
PACKAGES += ["problems.lifetimes", "problems.structures"]


def is_ours(thing):
    return getattr(thing, "__module__", "").partition(".")[0] in PACKAGES


def arguments(name, function):
    """One that may be given by position has its number, and one with a default says so."""
    given = [
        each for each in inspect.signature(function).parameters.values() if each.name != "self"
    ]
    for number, each in enumerate(given, 1):
        place = f" at {number}" * (each.kind is each.POSITIONAL_OR_KEYWORD)
        yield f"argument {name}({each.name}){place}{', optional' * (each.default is not each.empty)}"


def members(name, kind):
    """A class's own fields and methods. What it inherits from a public class is listed there."""
    if issubclass(kind, BaseModel):
        yield from (f"field {name}.{field}" for field in kind.model_fields)
    elif dataclasses.is_dataclass(kind) or "__init__" in vars(kind):
        yield from arguments(name, kind)
    for member in dir(kind):
        value = getattr(kind, member, None)
        if member[0] != "_" and inspect.isroutine(value) and callable(value) and is_ours(value):
            yield f"method {name}.{member}"
            yield from arguments(f"{name}.{member}", value)


def python():
    models = [target.partition(":")[0] for target in kinds().values()]
    for package in PACKAGES + models:
        for name in (module := import_module(package)).__all__:
            value, name = getattr(module, name), f"{package}.{name}"
            yield f"name {name}"
            if inspect.isfunction(value):
                yield from arguments(name, value)
            elif inspect.isclass(value) and is_ours(value) and package not in models:
                yield from members(name, value)


def command_line():
    group = typer.main.get_command(app)
    for name, command in {"evomaint": group, **group.commands}.items():
        yield f"command {name}"
        for each in command.params:
            yield from (f"flag {name} {flag}" for flag in each.opts)


def keys(name, schema):
    """Each table's keys and each choice of words, with tables that recur named only once."""

    def walk(place, node):
        if isinstance(node, list):
            for item in node:
                yield from walk(place, item)
        elif isinstance(node, dict):
            yield from (f"choice {place} = {word}" for word in node.get("enum", ()))
            for key, inner in node.get("properties", {}).items():
                yield f"key {place}.{key}"
                yield from walk(f"{place}.{key}", inner)
            target = node.get("$ref", "").rpartition("/")[2]
            if target and (place, target) not in seen and place.count(".") < 3:
                seen.add((place, target))
                yield from walk(place, schema["$defs"][target])
            for way in ("anyOf", "oneOf", "allOf", "items", "additionalProperties"):
                yield from walk(place, node.get(way))

    seen = set()
    return walk(name, schema)


def files():
    from experiments.reading.study_settings import SECTIONS
    from experiments.reading.tables import TableFile
    from experiments.reading.units.conversion import Units
    from operators.registry import BUILT_IN
    from problems import problem_class

    tables = SECTIONS | {kind: problem_class(kind).schema for kind in kinds()}
    tables |= {f"operator {each.name}": each for each in BUILT_IN} | {"result": Result}
    tables |= {"units": Units, "table file": TableFile}
    for name, table in tables.items():
        yield f"table {name}"
        yield from keys(name, table.model_json_schema())


def surface():
    return sorted({*python(), *command_line(), *files()})


if __name__ == "__main__":
    print(*surface(), sep="\n")
