"""The rows under a header, with their cells read. Rows that hold no data are told apart here."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from experiments.reading.sheets import Cell, Grid
from experiments.reading.tables.cells import content_of, is_dash
from experiments.reading.tables.finding import Header, trimmed
from experiments.reading.tables.headers import Heading
from experiments.reading.units.numbers import DecimalMark, decimal_mark
from operators.core.errors import InputError

_NOTE = re.compile(
    r"[*#†(]|(?:note|source|nota|fonte|fuente|quelle|hinweis|obs)\w*\W", re.IGNORECASE
)
"""How a footnote starts."""
_SENTENCE_WORDS = 4
"""Alone in a row under the table, so many words are a note and no name."""


@dataclass(slots=True)
class Line:
    """One row of a sheet."""

    number: int
    cells: list[Cell]
    contents: dict[int, Any] = field(default_factory=dict)
    """What the known columns hold, by place. A cell that cannot be read holds its error."""
    after_gap: bool = False

    def at(self, place: int) -> Cell:
        """A cell, which is empty beyond the row's end."""
        return self.cells[place] if place < len(self.cells) else ""


def lines_under(header: Header, grid: Grid) -> list[Line]:
    """Those that are neither empty nor a repeat of the header, as on each printed page."""
    lines, last = [], grid.rows[header.start][0]
    own = list(map(trimmed, grid.rows[header.start][1]))
    for number, raw in grid.rows[header.start + 1 :]:
        cells = list(map(trimmed, raw))
        if cells.count("") == len(cells):
            continue
        line, last = Line(number, cells, after_gap=number > last + 1), number
        if not _repeats(line, own, header):
            lines.append(line)
    return lines


def _repeats(line: Line, header_row: list[Cell], header: Header) -> bool:
    """Also the lower half of a header whose cells are merged down."""
    same = False
    for place in header.found:
        if (cell := line.at(place)) != "":
            if header_row[place : place + 1] != [cell]:
                return False
            same = True
    return same and (len(header.found) > 1 or line.cells == header_row)


def read_cells(lines: list[Line], found: dict[int, Heading], delimiter: str) -> None:
    """Fill in each line's contents."""
    decimals = _decimals(lines, found, delimiter)
    for place, heading in found.items():
        column, label = heading.column, heading.label
        for line in lines:
            try:
                if (content := content_of(line.at(place), column, label, decimals)) is not None:
                    line.contents[place] = content
            except InputError as error:
                line.contents[place] = error.with_traceback(None)


def _decimals(lines: list[Line], found: dict[int, Heading], delimiter: str) -> DecimalMark:
    """Unused columns can settle it too, but only by a comma: 1.2 there may be a section's number."""
    numeric = [place for place, heading in found.items() if heading.column.is_numeric]
    texts = (cell for line in lines for at in numeric if isinstance(cell := line.at(at), str))
    if (decimals := decimal_mark(texts, delimiter)).mark:
        return decimals
    rest = (
        cell
        for line in lines
        for place, cell in enumerate(line.cells)
        if isinstance(cell, str) and (place in numeric or (place not in found and "," in cell))
    )
    return decimal_mark(rest, delimiter)


def notes_among(lines: list[Line], found: dict[int, Heading]) -> Iterator[tuple[Line, str, bool]]:
    """Rows that hold one text and nothing else, with that text, and whether data follows them.

    Such a row is a heading or a footnote if it could be no row of this table.
    """
    numeric = {place for place, heading in found.items() if heading.column.kind == "number"}
    if not numeric or len(found) < 2:
        return
    followed = False
    for line in reversed(lines):
        texts = {cell for cell in line.cells if cell != ""} if len(line.cells) else set()
        text = next(iter(texts))
        if len(texts) > 1 or not isinstance(text, str) or is_dash(text) or not line.contents:
            followed |= bool(line.contents)
            continue
        spans = len(line.cells) - line.cells.count("") > 1
        worded = bool(_NOTE.match(text)) or (not followed and len(text.split()) >= _SENTENCE_WORDS)
        unread = [
            isinstance(line.contents.get(at), InputError) for at in numeric & line.contents.keys()
        ]
        if all(unread) and (worded or (spans and unread)):
            yield line, text, followed and not _NOTE.match(text)
        else:
            followed = True
