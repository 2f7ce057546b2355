"""Telling a file's kind from its content, and opening it with the reader for that kind."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial

from experiments.reading.sheets.archive import open_archive
from experiments.reading.sheets.delimited import text_sheets
from experiments.reading.sheets.grid import Grid, Sheet
from experiments.reading.sheets.ods import ods_sheets
from experiments.reading.text.decoding import decoded
from operators.core.errors import InputError

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
"""How a zip archive (.xlsx, .ods) and an .xls file begin."""
_LOCKED = "EncryptedPackage".encode("utf-16-le")
"""The part that holds an .xlsx workbook with a password, in a file that begins like an .xls."""


def is_workbook(content: bytes) -> bool:
    """Whether a file is a workbook rather than text, whatever its name."""
    return content.startswith((_ZIP, _COMPOUND))


def sheets_of(content: bytes, encoding: str = "", expected: Iterable[str] = ()) -> list[Sheet]:
    """A workbook's sheets, or a text's readings with each delimiter. See `decoded` for the rest."""
    if not is_workbook(content):
        return text_sheets(decoded(content, encoding, expected))
    with _damage_in_words():
        sheets = _workbook(content)
    return [sheet._replace(read=partial(_read, sheet)) for sheet in sheets]


def _workbook(content: bytes) -> list[Sheet]:
    """Each library is imported only for its own kind of file."""
    if content.startswith(_COMPOUND):
        from experiments.reading.sheets.xls import xls_sheets

        if _LOCKED in content:
            raise InputError("has a password; save a copy without one")
        return xls_sheets(content)
    archive = open_archive(content)
    if "content.xml" in archive.namelist():
        return ods_sheets(archive)
    from experiments.reading.sheets.xlsx import xlsx_sheets

    return xlsx_sheets(content, archive)


def _read(sheet: Sheet, most: int | None) -> Grid:
    with _damage_in_words():
        return sheet.read(most)


@contextmanager
def _damage_in_words() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # One reader is in Rust, whose panics are no `Exception`.
        raise InputError(f"is not a workbook that can be read ({error})") from None
