"""How a table was understood, as plain data: what `evomaint check` shows of it."""

from collections.abc import Mapping
from typing import Any

from experiments.reading.sheets import column_letters
from experiments.reading.tables.rows import ReadColumn, Rows
from experiments.reading.units.labels import unit_text


def account_of(key: str, rows: Rows, units: Mapping[str, str]) -> dict[str, Any]:
    """Its file, sheet, rows, columns and units, and the defaults that stand in for the rest."""
    return {
        "key": key,
        "file": rows.file,
        "sheet": rows.sheet or None,
        "encoding": rows.encoding or None,
        "rows": len(rows.numbers),
        "first_row": rows.numbers[0],
        "last_row": rows.numbers[-1],
        "columns": [_column(each, units) for each in rows.columns],
        "absent": {column.name: column.default for column in rows.absent},
        "unused": rows.unused,
    }


def _column(read: ReadColumn, units: Mapping[str, str]) -> dict[str, Any]:
    measure = read.column.simple_measure.removeprefix("log ")
    return {
        "key": read.column.name,
        "header": read.header,
        "place": column_letters(read.place),
        "given_in": list(dict.fromkeys(label.usual_text for label in read.labels)),
        "unit": unit_text(measure, units) or None,
        "empty": len(read.empty_rows),
        "default": read.column.default,
    }
