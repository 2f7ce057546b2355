"""Reading one table from a file, with errors that say how to point to it."""

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from experiments.reading.sheets import Sheet, sheets_of
from experiments.reading.tables.body import Body
from experiments.reading.tables.columns import Column
from experiments.reading.tables.finding import SheetsFit, find_header
from experiments.reading.tables.headers import Matcher
from experiments.reading.tables.misnamed import check_header, guessed_columns, unknown_headers
from experiments.reading.tables.rows import Rows
from experiments.reading.tables.source import TableFile
from experiments.reading.text.decoding import UnknownEncoding, as_on_this_system, read_bytes
from operators.core.errors import InputError

Opener = Callable[[str, Iterable[str]], list[Sheet]]
"""Gives a file's sheets, from its encoding and the names expected in it, as `sheets_of` does."""


def read_table(path: Path, columns: Sequence[Column], topic: str = "") -> Rows:
    """The table in a file that a command names. ``book.xlsx#Pumps`` names a sheet."""
    path = as_on_this_system(path)
    file, _, sheet = path.name.partition("#") if not os.path.lexists(path) else (path.name, "", "")
    content = read_bytes(path := path.parent / file)
    return parse_table(content, str(path), columns, sheet, topic)


def parse_table(
    content: bytes, source: str, columns: Sequence[Column], sheet: str = "", topic: str = ""
) -> Rows:
    """The table in a file's content. Of sheets that fit equally, the one named `topic` is taken."""
    given = TableFile(file=source, sheet=sheet)
    return table_in(lambda *how: sheets_of(content, *how), source, given, columns, topic, False)


def table_in(
    opener: Opener,
    source: str,
    given: TableFile,
    columns: Sequence[Column],
    topic: str,
    keyed: bool,
) -> Rows:
    """The table that `given` describes. If it is `keyed`, `topic` is its key in an experiment."""
    rows, matcher = Rows(source), Matcher(columns, given.columns)
    try:
        sheets = opener(given.encoding, (name for column in columns for name in column.names))
        header, rows.notes = find_header(sheets, matcher, given.sheet, topic)
    except UnknownEncoding as error:
        advice = f", or name its code page:\n  {given.line(topic, encoding=error.likely)}"
        raise _with(error, advice * keyed).inside(source) from None
    except SheetsFit as error:
        raise _with(error, f", as in {given.file}#{error.first}").inside(source) from None
    except InputError as error:
        raise error.inside(source) from None
    rows.sheet, rows.encoding = header.sheet.name, header.sheet.encoding
    rows.notes += filter(None, [header.sheet.doubt])
    rows.absent = [column for column in columns if column.name not in header.names]
    if keyed and unknown_headers(header):
        line = given.line(topic, sheet=rows.sheet, columns=guessed_columns(header, matcher))
        rows.advice = (
            f"For headers other than the English ones, check and complete this line:\n  {line}"
        )
    try:
        check_header(header, matcher)
    except InputError as error:
        grid = header.sheet.read(header.start + 1)
        error = _with(error, f". {rows.advice}" * bool(rows.advice))
        if header.found and not grid.is_frame:
            error.under(f"row {grid.rows[header.start][0]}")
        raise error.inside(rows.source) from None
    try:
        return Body(rows, header, matcher).read()
    except InputError as error:
        raise error.inside(rows.source) from None


def _with(error: InputError, advice: str) -> InputError:
    return InputError.of(fault._replace(cause=fault.cause + advice) for fault in error.faults)
