"""A plan typed in by the user, through the problem's own table."""

from typing import Any

import streamlit as st

from experiments.app.grids import edit_rows
from experiments.app.values import as_text, from_text, heading
from experiments.reading.solutions import plan_columns, sample_table
from genetic import InputError, Problem, Solution, Table
from genetic.identity.digests import digest

Rows = list[dict[str, Any]]
_MOST_FIELDS = 6
"""The fields stand side by side, so more would be too narrow to type in."""
_LEAST_COLUMNS = 3
"""Keeps one or two fields from stretching across the whole page."""


def plan_form(table: Table, key: str) -> Rows:
    """A field for each variable if they are few, and otherwise a grid."""
    if table.columns == ["variable", "value"] and len(table.rows) <= _MOST_FIELDS:
        rows = []
        for place, (name, value) in zip(
            st.columns(max(_LEAST_COLUMNS, len(table.rows))), table.rows, strict=False
        ):
            typed = place.text_input(heading(name), as_text(value), key=f"{key}.{name}")
            rows.append({"variable": name, "value": from_text(typed)})
        return rows
    columns = [column for column in plan_columns(table) if column.required]
    given = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
    # A plan with other columns or row names gets a new grid, without the edits made to the last.
    shape = digest(table.columns, sorted(str(row[0]) for row in table.rows))
    return edit_rows(given, columns, f"{key}.{shape}", growing=False)


def solution_of(problem: Problem[Any], table: Table, rows: Rows) -> Solution:
    """The solution that the form holds."""
    blanks = {each.name: each.blank for each in plan_columns(sample_table(problem))}
    rows = [
        blanks | {key: value for key, value in row.items() if value is not None} for row in rows
    ]
    for index, row in enumerate(rows):
        for name in table.columns[: table.inputs]:
            if row.get(name) is None:
                raise InputError("is empty", "plan", index, name)
    try:
        return problem.from_rows(rows)
    except InputError as error:
        raise error.under("plan") from None
