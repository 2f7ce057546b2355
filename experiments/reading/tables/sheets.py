"""From a file's bytes to grids of cells.

A workbook gives a grid for each sheet, and a text file one for each delimiter that it may use.
`rows.py` then picks the grid whose header fits best.
"""

import csv
import io
import re
import zipfile
from typing import Any, NamedTuple

from experiments.reading.text import decode
from operators.core.errors import InputError

MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 1_000_000, 10_000, 20_000_000
"""A table is held whole in memory, so its size is bounded."""
_MOST_UNPACKED_BYTES = 400 * 2**20
"""A workbook is a zip archive, and a small one can unpack to more than the memory holds."""
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
"""How a zip archive (.xlsx, .ods) and an .xls file begin."""
_END = "end"
"""A row added after the text. If it is not read back as a row, an unclosed quote swallowed it."""
_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="(?P<letters>[A-Z]{1,3})(?P<row>\d{1,7})"[^>]*>')
"""The tag that opens a cell in a sheet's XML, with its address, such as B12."""
_LONGEST_CELL_BYTES = 9000
"""How far to look for the end of a cell. Excel allows a formula 8,192 characters."""


class Sheet(NamedTuple):
    """Rows of cells, each row with the number that its program shows."""

    name: str
    rows: list[tuple[int, list[Any]]]
    delimiter: str = ""
    faulty: frozenset[tuple[int, int]] = frozenset()
    """The row and column of each formula error, which the workbook's reader gives as empty."""
    unclosed: int = 0
    """The row of a quote that swallowed the rest of the file, if any."""


def sheets_of(content: bytes) -> list[Sheet]:
    """A workbook's sheets, or a text's readings with each delimiter."""
    return _workbook(content) if content.startswith(_WORKBOOK_MARKS) else _readings(decode(content))


def _readings(text: str) -> list[Sheet]:
    if text.count("\n") > MOST_ROWS:
        raise InputError(f"has more than the limit of {MOST_ROWS:,} rows")
    sheets, errors = [], []
    # A semicolon comes first, so that a lone column's "1,5" is one number.
    for delimiter in [each for each in ";\t,|" if each in text or each == ";"]:
        if text.count(delimiter) > MOST_CELLS:
            raise InputError(f"has more than the limit of {MOST_CELLS:,} cells")
        reader = csv.reader(
            io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True
        )
        try:
            *rows, (_, last) = [(reader.line_num, row) for row in reader]
            unclosed = 0 if last == [_END] else 1 + max((number for number, _ in rows), default=0)
            sheets.append(Sheet("", rows, delimiter, unclosed=unclosed))
        except csv.Error as error:
            errors.append(f"row {reader.line_num}: {error}")
    if not sheets:
        raise InputError(errors[0])
    return sheets


def _workbook(content: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    try:
        faulty = _survey(content) if content.startswith(b"PK") else frozenset[tuple[int, int]]()
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        grids = {
            n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in book.sheet_names
        }
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # The reader is in Rust, whose panics are no `Exception`.
        raise InputError(f"is not a workbook that can be read ({error})") from None
    return [Sheet(name, list(enumerate(grid, 1)), faulty=faulty) for name, grid in grids.items()]


def _survey(content: bytes) -> frozenset[tuple[int, int]]:
    """Refuse a workbook that would fill the memory, and find its formula errors."""
    faulty = set()
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {_MOST_UNPACKED_BYTES >> 20} MB")
        for name in archive.namelist():
            xml, height, width = archive.read(name) if "worksheets/" in name else b"", 0, 0
            for cell in _CELL.finditer(xml):
                tag = cell.group()
                if tag.endswith(b"/>"):
                    continue
                row, column = int(cell["row"]), _column_number(cell["letters"])
                height, width = max(height, row), max(width, column)
                body = xml[
                    cell.end() : xml.find(b"</c>", cell.end(), cell.end() + _LONGEST_CELL_BYTES)
                ]
                # The cell holds an error, or a formula that is not text and has no saved value.
                if b't="e"' in tag or (
                    body.startswith(b"<f")
                    and b't="str"' not in tag
                    and not re.search(rb"<v>[^<]", body)
                ):
                    faulty.add((row, column - 1))
            if height * width > MOST_CELLS:
                raise InputError(
                    f"has a sheet that spans more than the limit of {MOST_CELLS:,} cells"
                )
    return frozenset(faulty)


def _column_number(letters: bytes) -> int:
    """A is 1, Z is 26 and AA is 27."""
    return sum((letter - ord("A") + 1) * 26**n for n, letter in enumerate(letters[::-1]))
