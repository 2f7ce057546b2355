"""A plan or its figures as rows under a header, and reading such rows back."""

from collections.abc import Collection, Mapping, Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from genetic.contract.json_data import JsonModel, plain
from operators.core.errors import InputError, unknown_name

_SHOWN_MISSING = 10
"""The most missing rows that an error names, so that it stays short for a large table."""


class Table(JsonModel):
    """Rows under a header."""

    title: str = ""
    columns: list[str]
    rows: Annotated[list[list[Any]], BeforeValidator(plain)]
    inputs: int | None = None
    """In a plan's table, how many of the first columns state the plan. By default, all."""
    aliases: dict[str, str] = Field({}, exclude=True)
    """In a plan's table, another header under which a column is read."""

    @classmethod
    def of(cls, title: str, rows: Sequence[Mapping[str, Any]]) -> "Table":
        """The table of some dicts, without the columns that are None throughout."""
        keys = dict.fromkeys(key for row in rows for key in row)
        columns = [key for key in keys if any(row.get(key) is not None for row in rows)]
        return cls(
            title=title, columns=columns, rows=[[row.get(key) for key in columns] for row in rows]
        )


def keyed_rows(
    rows: Sequence[Mapping[str, Any]], key: str, known: Collection[str]
) -> dict[str, int]:
    """The index of the one row that names each known thing in its column `key`."""
    found: dict[str, int] = {}
    for index, row in enumerate(rows):
        if row[key] not in known:
            raise InputError(unknown_name(key, row[key], known), index, key)
        if found.setdefault(row[key], index) != index:
            raise InputError(f"duplicate {key} {row[key]!r}", index, key)
    if missing := [name for name in known if name not in found]:
        raise InputError(f"is missing {key} {', '.join(missing[:_SHOWN_MISSING])}")
    return found
