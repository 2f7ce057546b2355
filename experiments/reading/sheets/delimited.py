"""Text files, which give a sheet for each delimiter that they may use."""

import csv
import io
from functools import partial
from itertools import islice
from typing import Any

from experiments.reading.sheets.grid import MOST_CELLS, MOST_ROWS, Grid, Sheet
from experiments.reading.text.decoding import Text
from operators.core.errors import InputError

_END = "end"
"""A row added after the text. If it is not read back as a row, an unclosed quote swallowed it."""


def text_sheets(decoded: Text) -> list[Sheet]:
    """A semicolon comes first, so that a lone column's "1,5" is one number."""
    text = decoded.text
    if text.count("\n") > MOST_ROWS:
        raise InputError(f"has more than the limit of {MOST_ROWS:,} rows")
    return [
        Sheet("", partial(_split, text, each), False, each, decoded.encoding, decoded.doubt)
        for each in ";\t,|"
        if each in text or each == ";"
    ]


def _split(text: str, delimiter: str, most: int | None) -> Grid:
    if text.count(delimiter) > MOST_CELLS:
        raise InputError(f"has more than the limit of {MOST_CELLS:,} cells")
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True)
    try:
        rows: list[Any] = [(reader.line_num, row) for row in islice(reader, most and most + 1)]
    except csv.Error as error:
        raise InputError(str(error), f"row {reader.line_num}") from None
    _, last = rows.pop()
    if last == [_END] or most:
        return Grid(rows)
    return Grid(rows, unclosed=1 + max((number for number, _ in rows), default=0))
