"""Finding a table in a file, and reading its rows."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from experiments.reading.tables.cells import decimal_mark, trimmed, value_of
from experiments.reading.tables.columns import Column, check_header, find_columns, folded, is_note
from experiments.reading.tables.sheets import MOST_COLUMNS, Sheet, sheets_of
from experiments.reading.text import read_bytes
from operators.core.errors import Fault, InputError, spell, unknown_name

_MOST_TITLE_ROWS = 50
"""The header is looked for in so many rows, since titles and notes may stand above it."""
_MOST_FAULTS = 100
"""Reading stops after so many, as one wrong column would otherwise give a fault in every row."""
_MOST_SUGGESTED = 6
"""Columns that a message names when no header is found: enough to show which table is meant."""
_TOTALS = ("total", "totals", "totais", "grandtotal", "sum", "soma", "summe", "average")


class IgnoredColumn(UserWarning):
    """A column of numbers that nothing reads."""


@dataclass
class Rows:
    """A table's rows without their empty cells, and where each stands in its file."""

    source: str
    values: list[dict[str, Any]]
    numbers: list[int]

    def locate(self, faults: Sequence[Fault]) -> InputError:
        """An error whose places, which start with a row's index, name the file's rows and columns."""
        located = []
        for cause, place in faults:
            if place and isinstance(place[0], int) and place[0] < len(self.numbers):
                column = f", column {spell(place[1:])}" if place[1:] else ""
                place = (f"row {self.numbers[place[0]]}{column}",)
            located.append(Fault(cause, place))
        return InputError.of(located).inside(self.source)


def read_table(path: Path, columns: Sequence[Column], topic: str = "") -> Rows:
    """The table in a file. ``book.xlsx#Pumps`` names a sheet."""
    file, _, sheet = path.name.partition("#") if not path.exists() else (path.name, "", "")
    return parse_table(read_bytes(path.parent / file), str(path), columns, sheet, topic)


def parse_table(
    content: bytes, source: str, columns: Sequence[Column], sheet: str = "", topic: str = ""
) -> Rows:
    """The table in a file's content. Of sheets that fit equally, the one named `topic` is taken."""
    try:
        sheets = sheets_of(content)
        named = [each for each in sheets if folded(each.name) == folded(sheet)]
        if sheet and not named:
            raise InputError(
                unknown_name("sheet", sheet, [each.name for each in sheets if each.name])
            )
        sheets = named if sheet else sheets
        return _read(source, _lay_out(*_find_header(sheets, columns, topic), columns))
    except InputError as error:
        raise error.inside(source) from None


class _Header(NamedTuple):
    """A row that may be the table's header."""

    sheet: Sheet
    start: int
    """Its index among the sheet's rows."""
    found: dict[int, Column]
    """The known columns that it names, by place."""


def _find_header(sheets: list[Sheet], columns: Sequence[Column], topic: str) -> _Header:
    """The row that names the most columns. On a tie, the sheet named `topic` wins."""
    known = {folded(column.name): column for column in columns}
    candidates = [
        _Header(sheet, start, find_columns(list(map(trimmed, cells[:MOST_COLUMNS])), known))
        for sheet in sheets
        for start, (_, cells) in enumerate(sheet.rows[:_MOST_TITLE_ROWS])
    ]

    def merit(candidate: _Header) -> tuple[int, bool]:
        return len(set(candidate.found.values())), folded(candidate.sheet.name) == folded(
            topic
        ) != ""

    best = max(candidates, key=merit, default=None)
    if not best or not best.found:
        wanted = [column.name for column in columns if column.required] or [c.name for c in columns]
        raise InputError(
            f"has no header row with columns such as {', '.join(wanted[:_MOST_SUGGESTED])}"
        )
    rivals = {each.sheet.name for each in candidates if merit(each) == merit(best)}
    if len(rivals) > 1:
        raise InputError(
            f"the sheets {sorted(rivals)} fit equally; name one, as in book.xlsx#{best.sheet.name}"
        )
    tied = [each for each in candidates if each.sheet is best.sheet and merit(each) == merit(best)]
    columns_named, _ = merit(best)
    # A row that names only one column may be a title. The header is then the last such row.
    return tied[-1] if columns_named == 1 else tied[0]


@dataclass
class _Layout:
    """A table's header and the rows under it, with their cells trimmed."""

    sheet: Sheet
    header: list[Any]
    found: dict[int, Column]
    body: list[tuple[int, list[Any]]]
    """Each row's number in the file, and its cells."""

    @cached_property
    def mark(self) -> str:
        numeric = [
            place for place, column in self.found.items() if column.kind in ("number", "any")
        ]
        numbers = (_at(cells, place) for _, cells in self.body for place in numeric)
        return decimal_mark(numbers, self.sheet.delimiter)

    @cached_property
    def narrowest(self) -> int:
        return min(len(cells) for _, cells in self.body)

    def values(self, number: int, cells: list[Any]) -> dict[str, Any]:
        """One row's values. It is empty if the row holds only notes."""
        # An unquoted decimal comma splits a cell in two, and makes its row longer than the header
        # and than other rows. That is refused even if the extra cells at the end are empty.
        pushed = self.sheet.delimiter == "," and len(cells) > max(len(self.header), self.narrowest)
        if pushed or any(cell != "" for cell in cells[len(self.header) :]):
            raise InputError(
                "has more cells than the header; is there an unquoted comma or semicolon?"
            )
        values, has_data = {}, any(_at(cells, place) != "" for place in self.found)
        for place, column in self.found.items():
            try:
                if _at(cells, place) != "":
                    values[column.name] = value_of(
                        cells[place], column, self.mark, "%" in self.header[place]
                    )
                elif (number, place) in self.sheet.faulty:
                    raise InputError("holds a formula that has an error or no saved value")
                elif column.required and has_data:
                    raise InputError("is empty, but is required")
            except InputError as error:
                raise error.under(column.name) from None
        return values

    def unused_numbers(self) -> Iterator[str]:
        """The headers of columns that seem to hold data, but that nothing reads."""
        _, first_row = self.body[0]
        for place, name in enumerate(self.header):
            numeric = str(_at(first_row, place))[:1].isdigit()
            if numeric and place not in self.found and not is_note(name):
                yield name


def _at(cells: list[Any], place: int) -> Any:
    return cells[place] if place < len(cells) else ""


def _lay_out(
    sheet: Sheet, start: int, found: dict[int, Column], columns: Sequence[Column]
) -> _Layout:
    (first, header), *rest = (
        (number, list(map(trimmed, cells))) for number, cells in sheet.rows[start:]
    )
    header = header[:MOST_COLUMNS]
    try:
        check_header(header, found, columns)
    except InputError as error:
        raise error.under(f"row {first}") from None
    if sheet.unclosed:
        raise InputError("opens a quote that is never closed", f"row {sheet.unclosed}")
    body = [
        (number, cells) for number, cells in rest if cells != header and any(c != "" for c in cells)
    ]
    if len(body) > 1:
        last, last_cells = body[-1]
        if any(folded(cell) in _TOTALS for cell in last_cells):
            raise InputError("looks like a row of totals; delete it, or rename it", f"row {last}")
    return _Layout(sheet, header, found, body)


def _read(source: str, layout: _Layout) -> Rows:
    rows, faults = Rows(source, [], []), list[Fault]()
    for number, cells in layout.body:
        try:
            if not (values := layout.values(number, cells)):
                continue
        except InputError as error:
            values = {}
            faults += error.under(len(rows.values)).faults
        rows.values.append(values)
        rows.numbers.append(number)
        if len(faults) > _MOST_FAULTS:
            break
    if faults:
        raise rows.locate(faults)
    if not rows.values:
        raise InputError("has no rows under its header")
    for name in layout.unused_numbers():
        warnings.warn(f"{source}: the column {name!r} is not used", IgnoredColumn, stacklevel=1)
    return rows
