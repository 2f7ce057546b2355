"""Editable grids of rows. Numbers are held as text, since a column of numbers drops a comma."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from experiments.app.values import as_text, from_text
from experiments.output.words import label
from experiments.reading.tables import Column

Row = dict[str, Any]


def edit_rows(rows: Sequence[Row], columns: Sequence[Column], key: str) -> list[Row]:
    """The rows as the user has left them. Columns in use come first, and empty cells are left out."""
    columns = sorted(columns, key=lambda column: not any(column.name in row for row in rows))
    named = {column.name: _fitted(column, rows) for column in columns}
    edited = st.data_editor(
        pd.DataFrame({name: _cells(column, rows) for name, column in named.items()}),
        key=key,
        hide_index=True,
        placeholder="",
        column_config={name: _look(column) for name, column in named.items()},
        num_rows="dynamic",
    )
    read = [
        {
            name: from_text(cell, named[name]) if isinstance(cell, str) else cell
            for name, cell in row.items()
            if not pd.isna(cell)
        }
        for row in edited.to_dict("records")
    ]
    return [kept for row in read if (kept := {k: v for k, v in row.items() if v is not None})]


def _fitted(column: Column, rows: Sequence[Row]) -> Column:
    """A column of text may hold lists too, as a rule's components do."""
    cells = [row[column.name] for row in rows if column.name in row]
    if column.kind == "text" and not all(isinstance(cell, str) for cell in cells):
        return column._replace(kind="any")
    return column


def _cells(column: Column, rows: Sequence[Row]) -> Any:
    cells = [row.get(column.name) for row in rows]
    if column.kind == "truth":
        return pd.Series(cells, dtype="boolean")
    return pd.Series([as_text(cell, column) or None for cell in cells], dtype="string")


def _look(column: Column) -> Any:
    if column.kind == "text" and column.names:
        return st.column_config.SelectboxColumn(label(column.name), options=column.names)
    return label(column.name)
