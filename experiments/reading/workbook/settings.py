"""The sheet of settings: a key and its value in each row."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from experiments.reading.keys import key_at
from experiments.reading.overrides import dotted, steps_of
from experiments.reading.sheets import Cell, Grid, column_letters
from experiments.reading.study_settings import SECTIONS
from experiments.reading.tables.cells import STRUCK, content_of, is_empty
from experiments.reading.tables.columns import Column, column_for
from experiments.reading.tables.finding import MOST_TITLE_ROWS, trimmed
from experiments.reading.tables.headers import is_note
from experiments.reading.tables.quantities import Quantities
from experiments.reading.tables.unit_cells import UNIT_WORDS
from experiments.reading.text.spelling import folded, listed
from experiments.reading.units.labels import NO_LABEL, Label, label_of
from experiments.reading.units.numbers import DecimalMark, rounded
from genetic import InputError, Parameters

_ROLES = {"key": "key", "setting": "key", "parameter": "key", "value": "value"}
_ROLES |= dict.fromkeys(UNIT_WORDS, "unit")
"""Of the sheet's columns, by their headers."""
_UNIT = re.compile(r"\s*\(([^()]*)\)$")
"""After a key, as after a header."""
_SECONDS_AN_HOUR = 3600


class Setting(NamedTuple):
    """One row that has a value."""

    steps: list[str]
    cell: Cell
    label: Label
    row: int
    address: str
    """Of its value, for messages."""

    @property
    def place(self) -> str:
        """Its cell and its key."""
        return f"{self.address}, {dotted(self.steps)}"


def settings_in(grid: Grid, notes: list[str]) -> Iterator[Setting]:
    """The sheet's settings. What it leaves unread is added to the `notes`."""
    rows = [(number, list(map(trimmed, cells))) for number, cells in grid.rows]
    start, places = _header(rows)
    (_, header), *body = rows[start:]
    used = {*places.values(), *(at for at, text in enumerate(header) if is_note(str(text)))}
    filled = {at for _, cells in body for at, cell in enumerate(cells) if cell != ""}
    if unused := listed(map(column_letters, sorted(filled - used))):
        notes.append(f"column {unused} is not used; a # before a header marks it as a note")
    for number, cells in body:
        own = {
            role: cells[at] if at < len(cells) and (number, at) not in grid.continued else ""
            for role, at in places.items()
        }
        key, address = str(own["key"]), f"cell {column_letters(places['value'])}{number}"
        if is_note(key) or own["value"] == "":
            continue
        if not (steps := _steps(_UNIT.sub("", key))):
            raise InputError("has a value, but no key", address)
        if (number, places["value"]) in grid.struck:
            raise InputError(STRUCK, address)
        unit = _UNIT.search(key)
        label = label_of(str(own.get("unit", "")) or (unit[1] if unit else ""))
        yield Setting(steps, own["value"], label if any(label[1:]) else NO_LABEL, number, address)


def _header(rows: list[tuple[int, list[Cell]]]) -> tuple[int, dict[str, int]]:
    """The header's index, and the place of each of its columns."""
    for index, (number, cells) in enumerate(rows[:MOST_TITLE_ROWS]):
        texts = ["" if is_note(str(cell)) else folded(cell) for cell in cells]
        roles = [_ROLES.get(text.removesuffix("s"), "") for text in texts]
        if {"key", "value"} <= set(roles):
            if roles.count("value") > 1:
                raise InputError("the column 'value' appears twice", f"row {number}")
            return index, {role: roles.index(role) for role in roles if role}
    raise InputError("has no header row with the columns key and value")


def _steps(key: str) -> list[str]:
    """A key of `[problem]` needs no prefix."""
    steps = steps_of(key)
    if steps and steps[0].lower() in ("problem", *SECTIONS):
        return [steps[0].lower(), *steps[1:]]
    return steps and ["problem", *steps]


def value_of(
    setting: Setting, schema: type[Parameters], decimals: DecimalMark, notes: list[str]
) -> Any:
    """Its value, read like a cell of a column with its key. None where it stands for no value."""
    column = _column(setting.steps, schema)
    if is_empty(setting.cell, column):
        return None
    content = content_of(setting.cell, column, setting.label, decimals)
    if column.kind == "any" and setting.cell in ("true", "false"):
        return setting.cell == "true"
    quantities = Quantities(column, setting.label, [content])
    value = quantities.value(content)
    notes += quantities.warnings()
    label = next(iter(quantities.labels), NO_LABEL)
    in_seconds = setting.steps in (["solver", "time_limit"], ["solver", "prove"])
    if in_seconds and label.unit and label.unit.base == "h":
        return rounded(value * label.unit.size * _SECONDS_AN_HOUR)
    if label != NO_LABEL and not column.measure:
        notes.append(f"{setting.place} is read as it stands, without its unit {label.text!r}")
    return value


def _column(steps: list[str], schema: type[Parameters]) -> Column:
    """Where text is allowed, "none" may be a name or a choice, so it counts as required."""
    key, outer = key_at(steps, schema)
    column = column_for(steps[-1], key, outer=outer)
    if not key.forms:
        column = column._replace(share=not outer)
    elif column.kind == "text" and key.types - {"null", "string"}:
        column = column._replace(kind="any")
    return column._replace(required=column.kind != "number")
