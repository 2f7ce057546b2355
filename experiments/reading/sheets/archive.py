"""The zip archive of XML files that an .xlsx or .ods workbook is."""

import io
import zipfile
from collections.abc import Callable
from typing import NoReturn
from xml.parsers import expat

from operators.core.errors import InputError

MOST_UNPACKED_BYTES = 400 * 2**20
"""A small archive can unpack to more than the memory holds."""
_CHUNK_BYTES = 2**16
"""XML is unpacked a piece at a time, so that none is held whole."""

Attributes = dict[str, str]


def open_archive(content: bytes) -> zipfile.ZipFile:
    """The archive, if it is small enough and its parts are as large as it says."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise InputError(f"unpacks to more than the limit of {MOST_UNPACKED_BYTES >> 20} MB")
    if damaged := archive.testzip():
        raise zipfile.BadZipFile(f"its part {damaged} is damaged")
    return archive


def walk(
    archive: zipfile.ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Call the handlers for each tag and text of a part. Names keep their prefixes."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    parser.EntityDeclHandler = _refuse_entities
    with archive.open(part) as file:
        while chunk := file.read(_CHUNK_BYTES):
            parser.Parse(chunk)
    parser.Parse(b"", True)


def _refuse_entities(*_: object) -> NoReturn:
    """No spreadsheet program writes one, and a few of them can expand to gigabytes."""
    raise ValueError("its XML declares entities")


def local(name: str) -> str:
    """A tag or an attribute without its prefix."""
    return name.rpartition(":")[2]


def is_set(attribute: str | None) -> bool:
    """XML has two ways to say true."""
    return attribute in ("1", "true")
