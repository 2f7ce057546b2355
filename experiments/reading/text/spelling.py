"""Comparing what people type, and listing it in messages."""

import re
import unicodedata
from collections.abc import Iterable

LONGEST_COMPARED = 200
"""Characters of a text that are compared. It bounds the time that a very long cell takes."""
_MOST_LISTED = 6
"""A message lists no more things than this, and counts the rest."""


def unaccented(text: str) -> str:
    """Text without its accents, and with plain forms of such signs as "²"."""
    plain = unicodedata.normalize("NFKD", text)
    if plain.isascii():
        return plain
    return "".join(letter for letter in plain if not unicodedata.combining(letter))


def words_of(text: object) -> list[str]:
    """A text's words, without case or accents."""
    return re.findall(r"[^\W_]+", unaccented(str(text)[:LONGEST_COMPARED].casefold()))


def folded(text: object) -> str:
    """A header without its case, accents, spaces and punctuation."""
    return "".join(words_of(text))


def word_set(text: str) -> frozenset[str]:
    """A vocabulary, from its words with spaces between them."""
    return frozenset(text.split())


def listed(things: Iterable[object], most: int = _MOST_LISTED) -> str:
    """Such as "1, 2 and 3", or "1, 2 and 40 more"."""
    texts = list(map(str, things))
    if len(texts) > most:
        texts = [*texts[: most - 1], f"{len(texts) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def rows_listed(numbers: Iterable[int]) -> str:
    """Such as "row 3", or "rows 3 and 7"."""
    numbers = list(numbers)
    return f"row{'s' * (len(numbers) > 1)} {listed(numbers)}"
