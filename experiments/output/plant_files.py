"""An experiment's tables as CSV files that a planner can edit."""

from collections.abc import Mapping, Sequence
from typing import Any

from experiments.output.spreadsheets import to_csv
from experiments.output.workbook import cell_text
from experiments.reading.schemas import Key
from experiments.reading.tables.formulas import guarded
from genetic import Table


def table_csv(rows: Sequence[Mapping[str, Any]], row: Key) -> bytes:
    """Names come first. A column of nothing but its default is left out, unless it is a yes or no."""
    keys = {name: row.inside(name) for each in rows for name in each}
    columns = [
        name
        for name in dict.fromkeys(["name", "component", *row.keys, *keys])
        if (key := keys.get(name))
        and ("boolean" in key.types or any(each.get(name) != key.says("default") for each in rows))
    ]
    cells = [[_cell(each.get(name), keys[name]) for name in columns] for each in rows]
    return to_csv(Table(columns=columns, rows=cells))


def _cell(value: Any, key: Key) -> Any:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    if value is None or type(value) in (int, float):
        return value
    text = cell_text(value, key)
    return value if text == f"'{value}" and guarded(value) != value else text  # `to_csv` guards it.
