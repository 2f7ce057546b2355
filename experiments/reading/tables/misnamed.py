"""Refusing a header whose columns are repeated, misspelt or missing, and guessing what was meant."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

from experiments.reading.tables.cells import is_empty
from experiments.reading.tables.columns import Column
from experiments.reading.tables.finding import Header, trimmed
from experiments.reading.tables.headers import Matcher, is_note, without_brackets
from experiments.reading.text.spelling import folded, listed, words_of
from operators.core.errors import InputError, shown

_NOTES = re.compile(r"note|comment|remark|description|observ|unnamed|source|countr|county|account")
"""A header with one of these is unused, and no misspelling, however like a column it is."""
_ROWS_LOOKED_AT = 50
"""To tell what kind of cells an unknown column holds."""
_MISSPELT = 0.74
"""An unknown header at least this like an absent column is refused as a misspelling of it."""
_RELATED = 0.55
"""One at least this like it is offered for it, as "escala" is for `scale`."""
_REARRANGED = 0.75
"""The likeness of the same letters in another order, or of words added or dropped: just enough."""
_ONE_LETTER_OFF = 0.9
"""The likeness of names that differ in one letter, which `difflib` rates low if they are short."""
_MOST_COMPARED = 100
"""Unknown headers, and absent columns, that are compared. Each pair takes time."""
_MOST_QUOTED = 12
"""Headers that a message repeats."""


def unknown_headers(header: Header) -> dict[int, str]:
    """Those that name no column, and are not marked as notes."""
    return {
        place: text
        for place, text in enumerate(header.cells)
        if text and place not in header.found and not is_note(text)
    }


def check_header(header: Header, matcher: Matcher) -> None:
    """Refuse what would leave a column unread, or read from the wrong place."""
    texts: dict[str, str] = {}
    for heading in header.found.values():
        if (name := heading.column.name) in texts:
            both = f", as {texts[name]!r} and {heading.text!r}"
            raise InputError(f"the column {name!r} appears twice{both}")
        texts[name] = heading.text
    unknown = list(unknown_headers(header).values())
    has = f"the other headers are {listed(map(shown, unknown), _MOST_QUOTED)}" if unknown else ""
    for name in matcher.mapping.keys() - texts.keys():
        cause = f"no header is {matcher.mapping[name]!r}, which `columns` gives for {name}"
        raise InputError("; ".join(filter(None, [cause, has])))
    absent = [column for column in matcher.columns if column.name not in texts]
    needed = [column.name for column in absent if column.required]
    if not header.found:
        wanted = listed(needed or [column.name for column in absent])
        raise InputError(
            f"has no header row with columns such as {wanted}; {has.replace('other ', '')}".rstrip(
                "; "
            )
        )
    numbered = {re.sub(r"\d+$", "", folded(name)) for name in texts if name[-1].isdigit()}
    suspects = [column for column in absent if not column.seldom]
    for text in unknown[:_MOST_COMPARED]:
        if _NOTES.search(folded(text)) or not folded(text) or matcher.heading(text):
            continue
        likeness, meant = _likest(text, suspects)
        if likeness >= _MISSPELT and _holds_words(header, header.cells.index(text)):
            likeness, meant = _likest(text, [each for each in suspects if each.kind != "number"])
        if likeness >= _MISSPELT:
            raise InputError(
                f"unknown column {text!r}; did you mean {meant!r}? If it is a note, start it with #"
            )
        if folded(text)[-1].isdigit() and re.sub(r"\d+$", "", folded(text)) in numbered:
            raise InputError(f"the column {text!r} is beyond those of this problem")
    if needed:
        raise InputError("; ".join(filter(None, [f"the column {needed[0]!r} is missing", has])))


def _holds_words(header: Header, place: int) -> bool:
    """Whether a column has words and no numbers near its top, so that it cannot be one of numbers."""
    rows = header.sheet.read(header.start + _ROWS_LOOKED_AT).rows[header.start + 1 :]
    cells = [row[place] for _, row in rows[:_ROWS_LOOKED_AT] if place < len(row)]
    filled = [cell for cell in map(trimmed, cells) if not is_empty(cell, Column("", "number"))]
    return bool(filled) and all(isinstance(c, str) and not re.search(r"\d", c) for c in filled)


def guessed_columns(header: Header, matcher: Matcher) -> dict[str, str]:
    """A map for the user to edit: the likely columns, each with a likely header or a question mark."""
    unknown = list(unknown_headers(header).values())[:_MOST_COMPARED]
    absent = [column for column in matcher.columns if column.name not in header.names]
    guesses: dict[str, str] = {}
    for (likeness, name), text in sorted(((_likest(t, absent), t) for t in unknown), reverse=True):
        if likeness >= _RELATED:
            guesses.setdefault(name, text)
    common = [each for each in absent if each.synonyms and not each.unless]
    for column in [*(each for each in absent if each.required), *common]:
        if column.required or len(guesses) < len(unknown):
            guesses.setdefault(column.name, "?")
    guesses |= {name: text for name, text in matcher.mapping.items() if name in header.names}
    return {each.name: guesses[each.name] for each in matcher.columns if each.name in guesses}


def _likest(header: str, columns: Sequence[Column]) -> tuple[float, str]:
    scored = ((_likeness(header, each.name), each.name) for each in columns[:_MOST_COMPARED])
    return max(scored, key=lambda pair: pair[0], default=(0, ""))


def _likeness(header: str, name: str) -> float:
    """From 0 to 1, how much a header looks like a misspelling of a column's name."""
    one, other = folded(without_brackets(header)), folded(name)
    words, own = set(words_of(header)), set(words_of(name))
    if words and (sorted(one) == sorted(other) or words < own or own < words):
        return _REARRANGED
    if (
        len(one) == len(other)
        and sum(a != b for a, b in zip(one, other, strict=True)) == 1 < len(one) - 1
    ):
        return _ONE_LETTER_OFF
    return SequenceMatcher(None, one, other).ratio()
