"""Parameters that are given as paths: tables of rows, JSON documents, and a plug-in's own files."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from experiments.reading.extending import find_file
from experiments.reading.problem.inputs import Inputs
from experiments.reading.schemas import key_of
from experiments.reading.tables import Column, TableFile, columns_of
from experiments.reading.text.documents import read_json
from experiments.reading.text.spelling import folded
from experiments.reading.text.values import as_toml
from genetic import InputError, Parameters, unknown_name
from operators.core.frames import is_frame


@contextmanager
def section(*place: str | int) -> Iterator[None]:
    """Put `place` before the key of any error raised inside, unless the error names its own file."""
    try:
        yield
    except InputError as error:
        raise error if error.source else error.under(*place) from None


def _types(annotation: Any) -> Iterator[Any]:
    """An annotation and the members of its unions."""
    yield annotation
    if get_origin(annotation) not in (list, tuple, dict):
        for inner in get_args(annotation):
            yield from _types(inner)


def _is_model(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def table_keys(schema: type[Parameters]) -> dict[str, type[BaseModel]]:
    """The parameters that are tables, each with the model of a row."""
    return {
        field.alias or name: get_args(kind)[0]
        for name, field in schema.model_fields.items()
        for kind in _types(field.annotation)
        if get_origin(kind) in (list, tuple) and _is_model(get_args(kind)[0])
    }


def plan_keys(schema: type[Parameters]) -> list[str]:
    """The parameters that are plans, which only the problem itself can read from a file."""
    return [name for name, key in key_of(schema).keys.items() if key.says("x-plan")]


def read_files(table: dict[str, Any], schema: type[Parameters], inputs: Inputs) -> None:
    """Replace the paths in `table` by their files' content, and its DataFrames by their rows."""
    tables = table_keys(schema)
    for name, field in schema.model_fields.items():
        key, kinds = field.alias or name, list(_types(field.annotation))
        given: Any = table.get(key)
        if key in tables and (is_frame(given) or _names_a_file(given, kinds)):
            with section(key):
                columns = [_with_names(column, table) for column in columns_of(tables[key])]
                if is_frame(given):
                    table[key] = inputs.frame(key, given, columns).values
                else:
                    table[key] = inputs.table(key, _table_file(given, columns), columns).values
        elif not isinstance(given, str) or str in kinds or key in plan_keys(schema):
            continue
        elif Path in kinds:
            table[key] = find_file(inputs.folder, given).absolute()
        elif given.lower().endswith(".json"):
            table[key] = read_json(find_file(inputs.folder, given), inputs.warnings)


def _names_a_file(given: Any, kinds: list[Any]) -> bool:
    """A plug-in's parameter may take text or keys of its own, besides a table."""
    if isinstance(given, str):
        return str not in kinds and Path not in kinds
    takes_keys = any(_is_model(kind) or dict in (kind, get_origin(kind)) for kind in kinds)
    return (
        isinstance(given, dict)
        and not takes_keys
        and not given.keys().isdisjoint(TableFile.model_fields)
    )


def _table_file(given: str | dict[str, Any], columns: list[Column]) -> TableFile:
    file = TableFile.parse({"file": given} if isinstance(given, str) else given)
    names, taken = [column.name for column in columns], dict[str, str]()
    for name, header in file.columns.items():
        if name not in names:
            cause = unknown_name("column", name, names)
            if header in names:
                cause = f"is the wrong way round; write {header} = {as_toml(name)}"
            raise InputError(cause, "columns", name)
        if taken.setdefault(folded(header), name) != name:
            raise InputError(
                f"{header!r} is given for {taken[folded(header)]} too", "columns", name
            )
    return file


def _with_names(column: Column, table: dict[str, Any]) -> Column:
    """A column that refers to another table, with the names of that table's rows."""
    rows = table.get(column.refers)
    if not isinstance(rows, list):
        return column
    return column._replace(names=[str(row.get("name")) for row in rows if isinstance(row, dict)])


@contextmanager
def faults_located(inputs: Inputs) -> Iterator[None]:
    """Let a fault in a table name the row and column of its own file, unless it was edited since."""
    try:
        yield
    except InputError as error:
        for key, rows in inputs.tables.items():
            own = [f._replace(place=f.place[1:]) for f in error.faults if f.place[:1] == (key,)]
            edited = any(cell.startswith(f"{key}.") for cell in inputs.edited)
            if own and not (error.source or edited):
                raise rows.locate(own) from None
        raise
