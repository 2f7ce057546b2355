"""Parameters that are given as paths: tables of rows, JSON documents, and a plug-in's own files."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from experiments.reading.documents import read_json
from experiments.reading.extending import find_file
from experiments.reading.tables import Rows, columns_of, read_table
from genetic import InputError, Parameters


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


def read_files(
    table: dict[str, Any], schema: type[Parameters], folder: Path | None
) -> dict[str, Rows]:
    """Replace the paths in `table` by their files' content. Gives the tables read, to locate faults."""
    tables, read = table_keys(schema), {}
    for name, field in schema.model_fields.items():
        key, kinds = field.alias or name, list(_types(field.annotation))
        if not isinstance(given := table.get(key), str) or str in kinds:
            continue
        if Path in kinds:
            table[key] = find_file(folder, given).absolute()
        elif key in tables:
            read[key] = read_table(find_file(folder, given), columns_of(tables[key]), key)
            table[key] = read[key].values
        elif given.lower().endswith(".json"):
            table[key] = read_json(find_file(folder, given))
    return read


@contextmanager
def faults_located(read: dict[str, Rows], *above: str) -> Iterator[None]:
    """Let a fault in a table name the row and column of its own file."""
    try:
        yield
    except InputError as error:
        depth = len(above) + 1
        for key, rows in read.items():
            own = [
                f._replace(place=f.place[depth:])
                for f in error.faults
                if f.place[:depth] == (*above, key)
            ]
            if own and not error.source:
                raise rows.locate(own) from None
        raise
