"""The fields in which a plan's cells are changed: one for each if they are few, or else a grid."""

from typing import Any

import pandas as pd
import streamlit as st

from experiments.app.choices import Cell
from experiments.app.edited_plan import EditedPlan
from experiments.app.values import Unreadable, as_text, from_text, heading
from experiments.output.words import cell as in_words
from experiments.output.words import label, printable
from experiments.reading.tables import Column

state = st.session_state
_MOST_FIELDS = 6
"""The fields stand side by side, so more would be too narrow to type in."""
_LEAST_COLUMNS = 3
"""Keeps one or two fields from stretching across the whole page."""
_PINNED, _CHANGED = "\N{BLACK CIRCLE} ", "\N{WHITE CIRCLE} "
"""Before a cell of the grid. An empty square would look like a character that the font lacks."""
_GRID_ROWS, _ROW_PIXELS = 9, 32
"""The grid scrolls beyond so many rows, so that the verdict below it stays in sight."""


def edit_cells(plan: EditedPlan, pins: dict[Cell, Any], can_pin: bool) -> None:
    """Draw the fields. Each writes to the plan, or to the pins, as soon as it changes."""
    if not plan.original:
        st.caption("This plan has no cells to change.")
    elif (
        plan.table.columns == ["variable", "value"]
        and len(plan.rows) <= _MOST_FIELDS
        and not can_pin
    ):
        places = st.columns(max(_LEAST_COLUMNS, len(plan.rows)))
        for place, cell in zip(places, plan.original, strict=False):
            with place:
                _value_field(plan, pins, cell, heading(cell[0]))
    else:
        _grid(plan, pins)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            cell = _pick_cell(plan)
            _value_field(plan, pins, cell, "Becomes")
            if plan.is_ordered:
                _place_field(plan, cell[0])
            if can_pin:
                _pin_field(plan, pins, cell)


def _grid(plan: EditedPlan, pins: dict[Cell, Any]) -> None:
    changes, key = plan.changes(pins), f"grid.{plan.shape}.{state.get('grids', 0)}"

    def text(cell: Cell) -> str:
        value = plan.value(cell, pins)
        mark = _PINNED if cell in pins else _CHANGED if cell in changes else ""
        if not mark and isinstance(value, str) and value == plan.blanks[cell[1]]:
            return ""
        return mark + (in_words(value.text if isinstance(value, Unreadable) else value))

    def take() -> None:
        for row, column in state[key].selection.cells:
            state[f"row.{plan.shape}"] = plan.order[row]
            if int(column):
                state[f"column.{plan.shape}"] = plan.headers[int(column) - 1]

    rows = [[printable(name), *(text((name, h)) for h in plan.headers)] for name in plan.order]
    looks = {
        str(place): st.column_config.Column(label(name), pinned=not place)
        for place, name in enumerate([plan.table.columns[0], *plan.headers])
    }
    marks = f"{_CHANGED}marks a change" + f", and {_PINNED}a pin" * bool(pins)
    st.caption(f"Click a cell, and change it below. {marks}.")
    st.dataframe(
        pd.DataFrame(rows, columns=list(looks)),
        hide_index=True,
        column_config=looks,
        row_height=_ROW_PIXELS,
        height=(_GRID_ROWS + 1) * _ROW_PIXELS if len(rows) > _GRID_ROWS else "auto",
        key=key,
        on_select=take,
        selection_mode="single-cell",
    )


def _pick_cell(plan: EditedPlan) -> Cell:
    """The choice outlives a search, so that the user sees what became of the cell."""
    names = sorted(plan.rows) if plan.is_ordered else list(plan.rows)
    thing = heading(plan.table.columns[0])
    return (
        st.selectbox(
            thing, names, format_func=printable, key=f"row.{plan.shape}", on_change=_unselect
        ),
        st.selectbox(
            "Column",
            plan.headers,
            format_func=label,
            key=f"column.{plan.shape}",
            on_change=_unselect,
        ),
    )


def _unselect() -> None:
    """Start a new grid, or the cell that was clicked would still look like the one being changed."""
    state["grids"] = state.get("grids", 0) + 1


def _value_field(plan: EditedPlan, pins: dict[Cell, Any], cell: Cell, title: str) -> None:
    key, value = f"{plan.key}.{cell!r}", plan.value(cell, pins)
    choices: Any = (
        [False, True] if isinstance(plan.original[cell], bool) else plan.choices.get(cell)
    )
    column = Column(cell[1], share=plan.experiment.problem.metric_measures.get(cell[1]) == "share")

    def take() -> None:
        plan.set(cell, state[key] if choices else from_text(state[key], column))
        if cell in pins:
            pins[cell] = plan.edits[cell]

    if choices:
        choices = list(dict.fromkeys([*choices, value]))
        st.selectbox(title, choices, choices.index(value), in_words, key=key, on_change=take)
    else:
        text = value.text if isinstance(value, Unreadable) else as_text(value)
        st.text_input(title, text, key=key, on_change=take)


def _place_field(plan: EditedPlan, name: str) -> None:
    now = plan.order.index(name)
    key = f"{plan.key}.place.{name}.{now}"
    st.selectbox(
        "Place in the order",
        range(1, len(plan.order) + 1),
        now,
        key=key,
        on_change=lambda: plan.move(name, state[key] - 1),
    )


def _pin_field(plan: EditedPlan, pins: dict[Cell, Any], cell: Cell) -> None:
    def flip() -> None:
        if cell in pins:
            plan.edits[cell] = pins.pop(cell)
        else:
            pins[cell] = plan.value(cell, pins)

    hint = "Every search then keeps this cell as it is."
    st.button("Unpin this cell" if cell in pins else "Pin this cell", on_click=flip, help=hint)
