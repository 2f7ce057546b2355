"""The one place where files become text."""

import codecs
import os
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from experiments.reading.text.code_pages import CODE_PAGES, WESTERN, rival_readings
from operators.core.errors import InputError, shown

MOST_BYTES = 64 * 2**20
"""A file is read whole into memory, and a device or a pipe might never end."""
_FIRST_READ_BYTES = 2**16
"""Reads double from this size, so that a small file does not need a buffer of `MOST_BYTES`."""
_BYTES_FOR_EACH_ZERO = 4
"""Text with more zero bytes than one in so many is taken for UTF-16, where ASCII has one in two."""
_NAMES_SOUGHT = 5
"""Enough to tell code pages apart."""
_READINGS_SHOWN = 4
"""Of a word whose code page is in doubt. The likeliest come first."""

_GARBLED = re.compile("[À-ÿ]{4}|[A-Za-z][‚ƒ„†‡ˆ‰‹¢£¤¥¦§¨¬¯¶¸]+[A-Za-z]|Ã[\u00a0-¿]")  # noqa: RUF001
"""What other code pages look like when they are read as Windows-1252."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def as_on_this_system(path: Path) -> Path:
    """A path that may have been written on Windows."""
    return path if os.path.lexists(path) else Path(str(path).replace("\\", "/"))


def read_bytes(path: Path) -> bytes:
    """A file's content, unless it is too large."""
    try:
        with path.open("rb") as file:
            content = b""
            while len(content) <= MOST_BYTES and (
                more := file.read(max(_FIRST_READ_BYTES, len(content)))
            ):
                content += more
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read: {cause}").inside(path) from None
    if len(content) > MOST_BYTES:
        raise InputError(f"is larger than the limit of {MOST_BYTES >> 20} MB").inside(path)
    return content


class Text(NamedTuple):
    """A file's text, with accents composed and plain line ends."""

    text: str
    encoding: str
    doubt: str = ""
    """Another reading that is less likely, but possible."""


class UnknownEncoding(InputError):
    """Text whose code page cannot be told. `likely` is the best guess."""

    likely = "cp1250"


def decode(content: bytes) -> str:
    """Text from UTF-8, UTF-16 or Windows-1252."""
    return decoded(content).text


def decoded(content: bytes, encoding: str = "", expected: Iterable[str] = ()) -> Text:
    """The same, or in the `encoding` given. Names that are `expected` in it can settle a code page.

    A file that is Unicode is read as that, so that saving it anew does not garble it.
    """
    marked = [name for mark, name in _MARKS if content.startswith(mark)]
    if not marked and content.count(0) > len(content) // _BYTES_FOR_EACH_ZERO:
        marked = ["utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"]
    for name in marked[:1] or filter(None, ("utf-8", encoding)):
        if (text := _tried(content, name)) is not None:
            return Text(text, name.removesuffix("-sig"))
    if encoding and not marked:
        raise InputError(f"is not text in the encoding {encoding!r}")
    if marked or 0 in content:
        raise InputError("is not text in a known encoding; save it as UTF-8")
    if names := [name for name in expected if not name.isascii()][:_NAMES_SOUGHT]:
        for page in CODE_PAGES:
            if (text := _tried(content, page)) and all(name in text for name in names):
                return Text(text, page)
    return _western(content)


def _western(content: bytes) -> Text:
    text, (readings, unlikely) = _tried(content, WESTERN), rival_readings(content)
    listed = list(readings.items())[:_READINGS_SHOWN]
    rivals = " or ".join(f"{shown(word)} ({page})" for page, word in listed)
    if text is None or unlikely or _GARBLED.search(text):
        if line := _only_stray_line(content):
            raise InputError(
                "is not UTF-8, as the rest of the file is; type it anew", f"line {line}"
            )
        example = f": a word reads {rivals}" if readings else ""
        error = UnknownEncoding(f"its encoding is unclear{example}; save it as UTF-8")
        whole = (page for page in ("shift_jis", *CODE_PAGES) if _tried(content, page))
        others = (page for page in (*readings, *whole) if page != WESTERN)
        error.likely = next(others, error.likely)
        raise error
    return Text(text, WESTERN, rivals and f"was read as {WESTERN}, but a word could be {rivals}")


def _only_stray_line(content: bytes) -> int:
    """The number of the one line that is not UTF-8, where others are more than ASCII. Or else 0."""
    beyond = {n: line for n, line in enumerate(content.split(b"\n"), 1) if not line.isascii()}
    stray = [number for number, line in beyond.items() if _tried(line, "utf-8") is None]
    return stray[0] if len(stray) == 1 < len(beyond) - 1 else 0


def _tried(content: bytes, encoding: str) -> str | None:
    try:
        text = content.decode(encoding)
    except UnicodeError:
        return None
    if "\0" in text:
        return None
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text.replace("\u00a0", " "))
