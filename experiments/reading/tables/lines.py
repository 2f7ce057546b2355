"""The rows under a header, with their cells read. Rows that hold no data are told apart here."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

from experiments.reading.sheets import Cell, Grid
from experiments.reading.tables.cells import content_of, is_dash, is_error
from experiments.reading.tables.dates import day_order, doubt_about
from experiments.reading.tables.finding import Header, trimmed
from experiments.reading.tables.headers import Heading
from experiments.reading.units.numbers import DecimalMark, decimal_mark
from operators.core.errors import InputError

_NOTE = re.compile(
    r"[*†(]|#(?!\w)|(?:notes?|sources?|notas?|fonte|fuente|quelle|hinweis|obs\.?) ?:", re.IGNORECASE
)
"""How a footnote starts."""
_REMEMBERED_TEXTS = 2048
"""Of one column. Most repeat a few, such as the names of actions or whole percentages."""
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
        after_gap = number > last + 1 and not grid.is_frame
        line, last = Line(number, cells, after_gap=after_gap), number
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


def read_cells(lines: list[Line], found: dict[int, Heading], delimiter: str) -> list[str]:
    """Fill in each line's contents, and say what was assumed."""
    decimals = _decimals(lines, found, delimiter)
    dates = [
        line.at(at) for at, own in found.items() if own.column.kind == "date" for line in lines
    ]
    settled = partial(content_of, decimals=decimals, order=day_order(dates))
    for place, heading in found.items():
        read = partial(settled, column=heading.column, label=heading.label)
        remembered = lru_cache(_REMEMBERED_TEXTS)(read)
        for line in lines:
            try:
                cell = line.at(place)
                if (content := remembered(cell) if type(cell) is str else read(cell)) is not None:
                    line.contents[place] = content
            except InputError as error:
                line.contents[place] = error.with_traceback(None)
    return list(filter(None, [doubt_about(dates)]))


def _decimals(lines: list[Line], found: dict[int, Heading], delimiter: str) -> DecimalMark:
    """An unused column of numbers can settle it too, but only by commas: 1.2 may be a section."""
    numeric = [place for place, heading in found.items() if heading.column.is_numeric]
    texts = [cell for line in lines for at in numeric if isinstance(cell := line.at(at), str)]
    if (decimals := decimal_mark(texts, delimiter)).mark:
        return decimals
    unused: dict[int, list[str]] = {}
    for line in lines:
        for place, cell in enumerate(line.cells):
            if cell and isinstance(cell, str) and place not in found:
                unused.setdefault(place, []).append(cell)
    for cells in unused.values():
        if len(cells) == len(lines) > 1 and all(any(map(str.isdigit, cell[:4])) for cell in cells):
            texts += [cell for cell in cells if "," in cell]
    return decimal_mark(texts, delimiter)


def notes_among(
    lines: list[Line], found: dict[int, Heading], grid: Grid
) -> Iterator[tuple[Line, str, bool]]:
    """Headings and footnotes, from the last up, each with its text and whether it heads any data.

    Such a row holds one text, which is merged across numbers, marked as a note, or set apart under
    the table. A name whose numbers are missing is none of these.
    """
    numeric = {place for place, own in found.items() if own.column.kind in ("number", "date")}
    if not numeric or len(found) < 2:
        return
    texts = [_sole_text(line, grid) for line in lines]
    end = max((n + 1 for n, line in enumerate(lines) if line.contents and not texts[n]), default=0)
    apart = next((n for n in range(end, len(lines)) if lines[n].after_gap), len(lines))
    for index in reversed(range(len(lines))):
        line, text = lines[index], texts[index]
        if not (text and line.contents):
            continue
        held = [line.contents[place] for place in numeric & line.contents.keys()]
        if not all(isinstance(each, InputError) for each in held):
            continue
        spans = bool(held) and line.cells.count(text) > 1
        if _NOTE.match(text) or (index >= apart and len(text.split()) >= _SENTENCE_WORDS):
            yield line, text, False
        elif spans:
            yield line, text, index < end


def _sole_text(line: Line, grid: Grid) -> str:
    if not grid.continued and len(line.cells) - line.cells.count("") > 1:
        return ""
    own = (
        cell
        for place, cell in enumerate(line.cells)
        if cell != "" and (line.number, place) not in grid.continued
    )
    first = next(own, "")
    is_words = isinstance(first, str) and not (is_dash(first) or is_error(first))
    return str(first) if is_words and next(own, None) is None else ""
