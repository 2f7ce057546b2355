"""Values as JSON holds them, and the base of all that is stored that way."""

import re
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict

_STEP = re.compile(r"\[(\d{1,9})\]|([^.\[\]]+)")
"""In a name that `flattened` gives: a place in a list, or a key."""
_PLAIN = frozenset([float, int, str, bool, type(None)])
"""Most values are of these types, and a call for each would be most of the time taken."""


def plain(value: Any) -> Any:
    """The same value in Python's own lists, dicts and numbers."""
    if isinstance(value, dict):
        return {str(k): v if type(v) in _PLAIN else plain(v) for k, v in value.items()}
    if isinstance(value, (list, tuple, range)):
        return [item if type(item) in _PLAIN else plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value


def flattened(value: Any, name: str = "") -> list[list[Any]]:
    """A row of name and value for everything inside, named like ``limits.C1`` or ``order[2]``."""
    if isinstance(value, dict):
        named = {f"{name}.{key}" if name else key: item for key, item in value.items()}
    elif isinstance(value, list):
        named = {f"{name}[{number}]": item for number, item in enumerate(value, 1)}
    else:
        return [[name, value]]
    return [row for inner, item in named.items() for row in flattened(item, inner)]


def refilled(template: Any, values: Iterator[Any]) -> Any:
    """The template with new values, taken in the order that `flattened` lists them."""
    if isinstance(template, dict):
        return {key: refilled(item, values) for key, item in template.items()}
    if isinstance(template, list):
        return [refilled(item, values) for item in template]
    value = next(values)
    if isinstance(template, bool) and isinstance(value, str):
        return {"true": True, "false": False}.get(value.lower(), value)
    return value


def reshaped(template: dict[str, Any], values: dict[str, Any]) -> dict[str, Any] | None:
    """Undo `flattened` for a solution whose lists and tables differ in length from the template's.

    None if it has other keys at the top, or a list with a gap.
    """
    tree: dict[Any, Any] = {}
    for name, value in values.items():
        *steps, last = [int(index) if index else key for index, key in _STEP.findall(name)] or [""]
        node = tree
        for step in steps:
            if not isinstance(node := node.setdefault(step, {}), dict):
                return None
        node[last] = value
    empty = {key: type(own)() for key, own in template.items() if isinstance(own, list | dict)}
    try:
        solution = {key: _with_lists(node) for key, node in (empty | tree).items()}
    except KeyError:
        return None
    return solution if solution.keys() == template.keys() else None


def _with_lists(node: Any) -> Any:
    if not isinstance(node, dict):
        return node
    if any(isinstance(step, int) for step in node):
        return [_with_lists(node[number]) for number in range(1, len(node) + 1)]
    return {key: _with_lists(inner) for key, inner in node.items()}


Numbers = Annotated[Any, BeforeValidator(plain)]
"""A list or an array."""


class JsonModel(BaseModel):
    """Frozen data that is stored as JSON."""

    model_config = ConfigDict(frozen=True, defer_build=True)
