"""The one place where files become text."""

import codecs
import re
import unicodedata
from pathlib import Path

from operators.core.errors import InputError

MOST_BYTES = 64 * 2**20
"""A file is read whole into memory, and a device or a pipe might never end."""
_FIRST_READ_BYTES = 2**16
"""Reads double from this size, so that a small file does not need a buffer of `MOST_BYTES`."""
_BYTES_FOR_EACH_ZERO = 4
"""Text with more zero bytes than one in so many is taken for UTF-16, where ASCII has one in two."""

_GARBLED = re.compile("[À-ÿ]{4}|[A-Za-z][‚ƒ„†‡ˆ‰‹¢£¤¥¦§¨¬¯¶¸]+[A-Za-z]|Ã[\u00a0-¿]")  # noqa: RUF001
"""What other code pages look like when they are read as Windows-1252."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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


def decode(content: bytes) -> str:
    """Text from UTF-8, UTF-16 or Windows-1252, with accents composed and plain line ends."""
    marked = [encoding for mark, encoding in _MARKS if content.startswith(mark)]
    if not marked and content.count(0) > len(content) // _BYTES_FOR_EACH_ZERO:
        marked = ["utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"]
    for encoding in marked[:1] or ("utf-8", "cp1252"):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" in text:
            break
        if encoding == "cp1252" and _GARBLED.search(text):
            from charset_normalizer import from_bytes

            guess = from_bytes(content).best()
            like = f" (it may be {guess.encoding})" if guess and guess.encoding != "cp1252" else ""
            raise InputError(f"is neither UTF-8 nor Windows-1252{like}; save it as UTF-8")
        text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
        return unicodedata.normalize("NFC", text.replace("\u00a0", " "))
    raise InputError("is not text in a known encoding; save it as UTF-8")
