"""LibreOffice's workbooks. Their XML holds each cell's kind beside its value, so one walk reads all."""

import math
import re
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from zipfile import ZipFile

from experiments.reading.sheets.archive import Attributes, walk
from experiments.reading.sheets.formats import PLAIN, NumberFormat
from experiments.reading.sheets.grid import (
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_ROWS,
    Address,
    Broken,
    Cell,
    Formatted,
    Grid,
    Sheet,
    check_span,
    dated,
    formatted,
)
from experiments.reading.sheets.ods_styles import Styles
from operators.core.errors import InputError

_CELLS = ("table:table-cell", "table:covered-table-cell")
_ASIDES = ("office:annotation", "table:shapes", "draw:frame", "draw:custom-shape")
"""Comments and drawings, whose text is not the cell's."""
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_IN_A_DAY = (1, 24, 24 * 60, 24 * 60 * 60)
"""Days, hours, minutes and seconds."""


def ods_sheets(archive: ZipFile) -> list[Sheet]:
    """All sheets are in one part. One that is too large is refused only when it is asked for."""
    styles = Styles()
    if "styles.xml" in archive.namelist():
        walk(archive, "styles.xml", styles.start, styles.end, styles.text)
    reader = _Reader(styles)
    walk(archive, "content.xml", reader.start, reader.end, reader.text)
    return [Sheet(each.name, partial(_grid, each), each.hidden) for each in reader.tables]


@dataclass
class _Table:
    name: str
    hidden: bool
    grid: Grid = field(default_factory=lambda: Grid([]))
    merged: list[tuple[Address, Address]] = field(default_factory=list)
    column_styles: list[str] = field(default_factory=list)
    row: int = 1
    too_large: bool = False


def _grid(table: _Table, _: int | None) -> Grid:
    if table.too_large:
        check_span(1, MOST_CELLS + 1)
    table.grid.merge(table.merged)
    table.merged = []
    return table.grid


class _Reader:
    def __init__(self, styles: Styles) -> None:
        self.styles, self.tables = styles, list[_Table]()
        self.row: Attributes = {}
        self.cell: Attributes | None = None
        self.cells: list[Cell] = []
        self.paragraphs: list[str] = []
        self.place = self.asides = self.held = 0
        self.writing = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if self.asides or tag in _ASIDES:
            self.asides += 1
        elif tag in _CELLS:
            self.cell, self.paragraphs = attributes, []
        elif self.cell is not None:
            if tag == "text:p":
                self.paragraphs.append("")
                self.writing = True
            elif tag in ("text:s", "text:tab", "text:line-break"):
                self.text(" " * min(int(attributes.get("text:c", 1)), MOST_COLUMNS))
        elif tag == "table:table-row":
            self.row, self.cells, self.place = attributes, [], 0
        elif tag == "table:table-column":
            self._add_columns(attributes)
        elif tag == "table:table":
            hidden = attributes.get("table:style-name") in self.styles.hidden
            self.tables.append(_Table(attributes.get("table:name", ""), hidden))
        elif not self.tables:
            self.styles.start(tag, attributes)

    def text(self, text: str) -> None:
        if self.writing and not self.asides:
            self.paragraphs[-1] += text
        elif not self.tables:
            self.styles.text(text)

    def end(self, tag: str) -> None:
        if self.asides:
            self.asides -= 1
        elif tag == "text:p":
            self.writing = False
        elif tag in _CELLS and self.cell is not None:
            self._add_cell(self.cell)
            self.cell = None
        elif tag == "table:table-row":
            self._add_row()
        elif not self.tables:
            self.styles.end(tag)

    def _add_columns(self, attributes: Attributes) -> None:
        table = self.tables[-1]
        first = len(table.column_styles)
        count = min(int(attributes.get("table:number-columns-repeated", 1)), MOST_COLUMNS - first)
        table.column_styles += [attributes.get("table:default-cell-style-name", "")] * count
        if attributes.get("table:visibility", "visible") != "visible":
            table.grid.hidden_columns.update(range(first, first + count))

    def _add_cell(self, attributes: Attributes) -> None:
        table, first = self.tables[-1], self.place
        self.place += int(attributes.get("table:number-columns-repeated", 1))
        style = (
            attributes.get("table:style-name")
            or self.row.get("table:default-cell-style-name")
            or "".join(table.column_styles[first : first + 1])
        )
        cell = _value(attributes, "\n".join(self.paragraphs), self.styles.format_of(style))
        if cell == "" or table.too_large:
            return
        if self.place > MOST_COLUMNS:
            table.too_large = True
            return
        self.cells += [""] * (first - len(self.cells)) + [cell] * (self.place - first)
        if self.styles.is_struck(style):
            table.grid.struck.update((table.row, place) for place in range(first, self.place))
        table.grid.note_formula((table.row, first), attributes.get("table:formula", ""))
        down = int(attributes.get("table:number-rows-spanned", 1)) - 1
        across = int(attributes.get("table:number-columns-spanned", 1)) - 1
        if down or across:
            table.merged.append(((table.row, first), (table.row + down, first + across)))

    def _add_row(self) -> None:
        """A few bytes can repeat a row a million times, so it is counted before it is copied."""
        table, count = self.tables[-1], int(self.row.get("table:number-rows-repeated", 1))
        numbers = range(table.row, table.row + count)
        table.row += count
        if not self.cells or table.too_large:
            return
        if numbers.stop - 1 > MOST_ROWS or count * len(self.cells) > MOST_CELLS:
            table.too_large = True
            return
        self.held += count * len(self.cells)
        if self.held > MOST_CELLS:
            raise InputError(f"has more than the limit of {MOST_CELLS:,} cells")
        table.grid.rows += [(number, list(self.cells)) for number in numbers]
        if self.row.get("table:visibility", "visible") != "visible":
            table.grid.hidden_rows.update(numbers)


def _value(attributes: Attributes, shown: str, shown_as: NumberFormat) -> Cell:
    kind = attributes.get("office:value-type")
    if "table:formula" in attributes and kind is None and not shown:
        return "" if "calcext:value-type" in attributes else Broken()
    failed = "table:formula" in attributes and shown.startswith(("#", "Err:"))
    if attributes.get("calcext:value-type") == "error" or (failed and shown.strip("#")):
        return Broken(shown or "#N/A")
    if kind == "percentage":
        return Formatted(float(attributes["office:value"]), NumberFormat("percent"))
    if kind in ("float", "currency"):
        label = shown_as.label or attributes.get("office:currency", "")
        shown_as = shown_as._replace(label=label) if shown_as.kind == "number" else PLAIN
        return formatted(float(attributes["office:value"]), shown_as)
    if kind == "time" and (match := _DURATION.fullmatch(attributes["office:time-value"])):
        sign, *parts = match.groups()
        days = sum(float(part or 0) / many for part, many in zip(parts, _IN_A_DAY, strict=True))
        is_time = shown_as.kind in ("hours", "minutes")
        return Formatted(-days if sign else days, shown_as if is_time else NumberFormat("hours"))
    if kind in ("date", "time"):
        try:
            return dated(datetime.fromisoformat(attributes.get("office:date-value", "")))
        except ValueError:
            return Formatted(math.nan, NumberFormat("date"))
    if kind == "boolean":
        return attributes.get("office:boolean-value") == "true"
    return attributes.get("office:string-value") or shown
