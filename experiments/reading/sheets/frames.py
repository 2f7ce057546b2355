"""A pandas DataFrame as a sheet."""

from datetime import timedelta
from typing import Any

from experiments.reading.sheets.formats import NumberFormat
from experiments.reading.sheets.grid import Cell, Formatted, Grid, Sheet, check_span
from experiments.reading.text.values import as_toml
from operators.core.errors import InputError, shown
from operators.core.frames import DataFrame, cells_of


def frame_sheet(frame: DataFrame) -> Sheet:
    """Its rows keep their numbers, and its header comes before the lowest."""
    check_span(*frame.shape)
    header, rows, numbers = cells_of(frame)
    lines: list[tuple[int, list[Cell]]] = [(min(numbers, default=0) - 1, list(header))]
    for number, row in zip(numbers, rows, strict=True):
        try:
            lines.append((number, list(map(_cell, row))))
        except TypeError:
            cause = f"has a list of something other than numbers or text (got {shown(row)})"
            raise InputError(cause, f"row {number}") from None
    grid = Grid(lines, is_frame=True)
    return Sheet("", lambda _: grid)


def _cell(value: Any) -> Cell:
    """A date becomes its ISO text, which keeps its zone, and may also be a name."""
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, timedelta):
        return Formatted(value / timedelta(days=1), NumberFormat("hours"))
    if isinstance(value, list | dict):
        return as_toml(value)
    return "" if value is None else str(value).removesuffix(" 00:00:00")
