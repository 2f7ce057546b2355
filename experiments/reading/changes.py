"""Changes by dotted key to an experiment whose tables may still be in files or DataFrames."""

from collections.abc import Mapping
from typing import Any

from experiments.reading.overrides import changed, slots, steps_of
from experiments.reading.problem.files import read_files, section, table_keys
from experiments.reading.problem.inputs import Inputs
from experiments.reading.sections import class_of
from experiments.reading.tables import TableFile
from operators.core.frames import is_frame


def with_changes(
    document: dict[str, Any], changes: Mapping[str, Any], inputs: Inputs
) -> dict[str, Any]:
    """`problem.components.C3.shape` can only be changed once `components` holds rows.

    Such changes wait until all the others are made, since those may say how to read the file.
    """
    waiting: dict[str, dict[str, Any]] = {}
    for key, value in changes.items():
        top, name, *inside = [*steps_of(key), "", ""]
        table = document.get("problem")
        if top == "problem" and isinstance(table, dict) and any(inside):
            given = table.get(name)
            is_table = name in table and name in _tables(table, inputs)
            if is_table and isinstance(given, str | dict) and _is_about_the_file(inside, value):
                table[name] = {"file": given} if isinstance(given, str) else given
            elif isinstance(given, str) or (is_table and _is_unread(given)):
                waiting.setdefault(name, {})[key] = value
                continue
        elif top == "problem":
            waiting = {own: keys for own, keys in waiting.items() if name not in (own, "")}
        document = changed(document, {key: value})
    if waiting:
        with section("problem"):
            schema = class_of(document["problem"].get("kind"), inputs.folder).schema
            read_files(document["problem"], schema, inputs)
    for key, value in (pair for keys in waiting.values() for pair in keys.items()):
        inputs.edited |= {exact.removeprefix("problem.") for exact in slots(document, key)}
        document = changed(document, {key: value})
    return document


def _is_unread(given: Any) -> bool:
    return isinstance(given, dict) or is_frame(given)


def _tables(table: dict[str, Any], inputs: Inputs) -> Mapping[str, Any]:
    with section("problem"):
        return table_keys(class_of(table.get("kind"), inputs.folder).schema)


def _is_about_the_file(inside: list[str], value: Any) -> bool:
    """As `sheet` and `columns.shape` are, unless they go on like the key of a row with that name."""
    first, second, *_ = inside
    if first == "columns":
        return isinstance(value, str if second else dict)
    return first in TableFile.model_fields and not second
