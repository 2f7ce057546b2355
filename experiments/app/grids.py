"""Editable grids of rows."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from experiments.app.values import as_text, from_text
from experiments.output.words import label
from experiments.reading.tables import Column


def edit_rows(
    rows: Sequence[dict[str, Any]], columns: Sequence[Column], key: str, growing: bool = True
) -> list[dict[str, Any]]:
    """The rows as the user has left them. Columns in use come first, and empty cells are left out."""
    columns = sorted(columns, key=lambda column: not any(column.name in row for row in rows))
    kinds, data = {}, {}
    for name, kind, *_ in columns:
        cells = [row.get(name) for row in rows]
        if kind != "truth" and any(isinstance(cell, list | dict) for cell in cells):
            kind = "any"
        if kind == "any":
            cells = [as_text(cell) for cell in cells]
        kinds[name] = kind
        data[name] = pd.Series(
            cells, dtype={"number": "float64", "truth": "boolean"}.get(kind, "string")
        )
    looks: dict[str, Any] = {
        name: st.column_config.NumberColumn(label(name), format="%.12g")
        if kind == "number"
        else label(name)
        for name, kind in kinds.items()
    }
    edited = st.data_editor(
        pd.DataFrame(data),
        key=key,
        hide_index=True,
        placeholder="",
        column_config=looks,
        num_rows="dynamic" if growing else "fixed",
    )
    read = [
        {
            str(name): from_text(cell) if kinds[str(name)] == "any" else cell
            for name, cell in row.items()
            if not pd.isna(cell)
        }
        for row in edited.to_dict("records")
    ]
    return [kept for row in read if (kept := {k: v for k, v in row.items() if v not in (None, "")})]
