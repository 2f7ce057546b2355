"""A sheet's cells, whatever kind of file they came from."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from experiments.reading.sheets.formats import PLAIN, NumberFormat
from operators.core.errors import InputError

MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 1_000_000, 10_000, 20_000_000
"""A table is held whole in memory, so its size is bounded."""
DAY_0, DAYS_TO_1904 = datetime(1899, 12, 30), 1462
"""Spreadsheets count dates from this day, or in workbooks from early Macs from so many days later."""
_SUMMING_UP = re.compile(
    r"(?:of:=)?(?P<function>SUM|SUBTOTAL|AVERAGE)\((?:1?0?9[,;])?"
    r"[\[.$]*(?P<column>[A-Z]+)\$?\d+:[.$]*(?P=column)\$?(?P<last>\d+)\]?\)"
)
"""Such as SUM(B2:B9), as Excel or LibreOffice stores it."""
_LONGEST_SUM = 60
"""Characters. No longer formula is such a sum."""


class Formatted(NamedTuple):
    """A number whose format says more about it. A time is in days, and a date in days from `DAY_0`."""

    number: float
    format: NumberFormat


class Broken(NamedTuple):
    """A formula's error, such as ``#DIV/0!``. The text is empty if it has no saved value at all."""

    text: str = ""


Cell = str | int | float | bool | Formatted | Broken
Address = tuple[int, int]
"""A row's number as its program shows it, and a column's place from 0."""


def formatted(number: float, shown_as: NumberFormat, from_1904: bool = False) -> Cell:
    """The cell of a number."""
    if from_1904 and shown_as.kind == "date":
        number += DAYS_TO_1904
    return number if shown_as == PLAIN else Formatted(number, shown_as)


def dated(moment: date) -> Cell:
    """The cell of a date."""
    whole = moment if isinstance(moment, datetime) else datetime.combine(moment, time())
    return Formatted((whole.replace(tzinfo=None) - DAY_0) / timedelta(days=1), NumberFormat("date"))


@dataclass
class Grid:
    """Rows of cells, each row with its number. An empty cell is empty text."""

    rows: list[tuple[int, list[Cell]]]
    continued: set[Address] = field(default_factory=set)
    """Cells that are merged with the one on their left."""
    struck: set[Address] = field(default_factory=set)
    """Cells whose text is struck through."""
    formulas: dict[Address, str] = field(default_factory=dict)
    """Cells that sum up their column above them, each with its function: SUM or AVERAGE."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    unclosed: int = 0
    """The row of a quote that swallowed the rest of a text file, if any."""
    is_frame: bool = False
    """Whether it is a DataFrame's. Its first row is then its header, and its numbers are mere labels."""

    def note_formula(self, at: Address, formula: str) -> None:
        """Keep a formula if it sums up its own column, down to the row above or the one before."""
        match = _SUMMING_UP.fullmatch(formula) if len(formula) < _LONGEST_SUM else None
        if (
            match
            and match["column"] == column_letters(at[1])
            and 0 < at[0] - int(match["last"]) <= 2
        ):
            self.formulas[at] = "AVERAGE" if match["function"] == "AVERAGE" else "SUM"

    def merge(self, ranges: Iterable[tuple[Address, Address]]) -> None:
        """Give each merged range's value to all its cells. A range is its first and last cell."""
        by_number, filled = dict(self.rows), 0
        height = max(by_number, default=0)
        width = max(map(len, by_number.values()), default=0)
        for (top, left), (bottom, right) in ranges:
            first, bottom, right = (
                by_number.get(top, []),
                min(bottom, height),
                min(right, width - 1),
            )
            if left >= len(first) or first[left] == "" or right < left or bottom < top:
                continue
            filled += (bottom - top + 1) * (right - left + 1)
            check_span(1, filled)
            for number in filter(by_number.__contains__, range(top, bottom + 1)):
                cells = by_number[number]
                cells += [""] * (left - len(cells))
                cells[left : right + 1] = [first[left]] * (right - left + 1)
                self.continued.update((number, place) for place in range(left + 1, right + 1))


class Sheet(NamedTuple):
    """A workbook's sheet, or one way to split a text file. It is read only when it is asked for."""

    name: str
    read: Callable[[int | None], Grid]
    """Gives at least so many of the first rows, or all of them."""
    hidden: bool = False
    delimiter: str = ""
    encoding: str = ""
    doubt: str = ""
    """What its reader could not make sure of."""


def check_span(height: int, width: int) -> None:
    """Refuse a sheet that would fill the memory."""
    if height * width > MOST_CELLS:
        raise InputError(f"spans more than the limit of {MOST_CELLS:,} cells")


def column_letters(place: int) -> str:
    """0 is A, 25 is Z and 26 is AA."""
    earlier, last = divmod(place, 26)
    return (column_letters(earlier - 1) if earlier else "") + chr(ord("A") + last)
