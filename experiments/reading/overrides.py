"""Dotted keys, such as ``problem.components.C3.shape``, and changes made through them."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from experiments.reading.text.documents import MOST_NESTING, tidy
from experiments.reading.text.values import parse_value
from operators.core.errors import InputError, unknown_name

_STEP = re.compile(r'"([^"]*)"|([^.\[\]"]+)')
"""One step of a dotted key: in quotes, or else up to the next dot or bracket."""
_CHANGE = re.compile(r'((?:"[^"]*"|[^=])*+)=(.*)', re.DOTALL)
"""A key, up to the first equals sign that is not in quotes."""
_WINDOWS_PATH = re.compile(
    r'"[^"]*\\[^"]*\.(?:csv|tsv|txt|xls[xmb]?|ods|json)(?:#[^"]*)?"', re.IGNORECASE
)
"""In double quotes, TOML would take its backslashes for escapes."""
_QUOTED_CHARACTERS = 80
"""Of a bad key in its message, which then fits on a line."""
_MOST_ROW_DIGITS = 9
"""No table has a row with a longer number, and `int` refuses a very long one."""


def parse_override(text: str) -> tuple[str, Any]:
    """Split ``key=value``."""
    parts = _CHANGE.fullmatch(text)
    key, value = parts.groups() if parts else ("", "")
    if not key.strip():
        raise InputError(f"{text!r} should look like dotted.key=value").inside("--set")
    if _WINDOWS_PATH.fullmatch(value):
        return key.strip(), tidy(value.strip('"'))
    return key.strip(), parse_value(value)


def changed(document: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of the document with new values at some dotted keys."""
    copy: dict[str, Any] = tidy(document)
    for key, value in changes.items():
        for holder, step in slots(copy, key).values():
            holder[step] = tidy(value)
    return copy


def steps_of(key: str) -> list[str]:
    """The parts of a dotted key."""
    return [quoted or bare.strip() for quoted, bare in _STEP.findall(key)]


def dotted(steps: list[str]) -> str:
    """The dotted key of some steps, none of which has a double quote."""
    return ".".join(step if re.fullmatch(r"[\w-]+", step) else f'"{step}"' for step in steps)


def slots(document: dict[str, Any], key: str) -> dict[str, tuple[Any, Any]]:
    """Where the values that a dotted key means are held.

    Each has an entry from its exact key to its table or list, and its key or index in that.
    Missing tables are made. A row is picked by its number from 1, its name, or `*` for all.
    """
    steps = steps_of(key)
    if not 0 < len(steps) <= MOST_NESTING:
        raise InputError(f"{key[:_QUOTED_CHARACTERS]!r} is not a dotted key")
    try:
        return dict(_slots(document, steps, ""))
    except InputError as error:
        raise error.under(key) from None


def _slots(node: Any, steps: list[str], path: str) -> Iterator[tuple[str, tuple[Any, Any]]]:
    step, *rest = steps
    indices: list[Any] = [step] if isinstance(node, dict) else _rows(node, step)
    for index in indices:
        here = f"{path}{index if isinstance(node, dict) else index + 1}"
        if not rest:
            yield here, (node, index)
            continue
        inner = node.setdefault(index, {}) if isinstance(node, dict) else node[index]
        if isinstance(inner, str) and step in ("selection", "crossover", "mutation"):
            inner = node[index] = {"name": inner}
        if not isinstance(inner, dict | list):
            raise InputError(f"{step!r} is a single value, with no {rest[0]!r} inside")
        yield from _slots(inner, rest, f"{here}.")


def _rows(rows: list[Any], step: str) -> list[int]:
    names = [str(row.get("name", "")) if isinstance(row, dict) else "" for row in rows]
    is_number = step.isdecimal() and not (step.startswith("0") and step in names)
    if is_number and len(step) <= _MOST_ROW_DIGITS and 1 <= int(step) <= len(rows):
        return [int(step) - 1]
    if named := [index for index, name in enumerate(names) if step in (name, "*")]:
        return named
    cause = unknown_name("row", step, dict.fromkeys(filter(None, names)))
    raise InputError(f"{cause} (rows are numbered from 1 to {len(rows)})")
