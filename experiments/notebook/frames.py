"""Tables as pandas DataFrames."""

from typing import Any

from experiments.reading.problem.files import table_keys
from experiments.reading.tables import columns_of
from genetic import InputError, Problem, Table, unknown_name
from operators.core.frames import DataFrame


def frame_of(table: Table, indexed: bool = False) -> DataFrame:
    """If `indexed`, the first column is its index."""
    try:
        import pandas as pd
    except ImportError:
        raise ImportError('DataFrames need pandas: pip install "evomaint[notebook]"') from None

    columns = [[row[place] for row in table.rows] for place in range(len(table.columns))]
    frame = pd.DataFrame(
        {place: pd.Series(cells, dtype=_dtype(cells)) for place, cells in enumerate(columns)}
    )
    frame.columns = table.columns
    return frame.set_index(table.columns[0]) if indexed else frame


def _dtype(cells: list[Any]) -> str | None:
    """Beside an empty cell, pandas would make floats of whole numbers, and objects of truths."""
    kinds = set(map(type, cells))
    if kinds == {int, type(None)} and all(abs(cell or 0).bit_length() < 64 for cell in cells):
        return "Int64"
    return "boolean" if kinds == {bool, type(None)} else None


def problem_frame(problem: Problem[Any], key: str) -> DataFrame:
    """One of a problem's own tables, without the columns that are empty throughout."""
    tables = table_keys(problem.schema)
    if key not in tables:
        raise InputError(unknown_name("table", key, tables))
    rows = problem.parameters.model_dump(mode="json").get(key)
    if not isinstance(rows, list | None):
        raise InputError("is not given as a table of rows here", key)
    columns = [column.name for column in columns_of(tables[key])]
    return frame_of(Table.of("", rows) if rows else Table(columns=columns, rows=[]))
