"""Values as the text of a field, and back. What could be read in two ways is refused."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from experiments.output.words import label, printable
from experiments.reading.tables import Column
from experiments.reading.text.values import as_toml, parse_value
from experiments.reading.units.labels import NO_LABEL, PERCENT
from experiments.reading.units.numbers import DecimalMark, rounded, written_in
from genetic import InputError
from operators.core.errors import Fault, Place, shown

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
_LINKING = re.compile(r"(:(?=\S)|@|www(?=\.))")
"""Escaping does not stop these from making a link or an emoji, but an invisible joiner does."""
_QUOTED = re.compile(r""""(?:[^"\\]|\\.)*"|'[^']*'""")
_COMMA_AMONG_DIGITS = re.compile(r"[\d.]*\d,\d[\d.]*")
"""In a list, this could be one number or two."""
_ANYTHING = Column("")


@dataclass(frozen=True)
class Unreadable:
    """Stands for a text that has no value, so that the rest of the form is still drawn."""

    text: str
    cause: str


def as_text(value: Any, column: Column = _ANYTHING) -> str:
    """The text that reads back as this value: TOML, except that plain text needs no quotes."""
    if value is None:
        return ""
    if isinstance(value, str) and (column.kind == "text" or from_text(value, column) == value):
        return value
    text = as_toml(value)
    # A further zero shows that the point of 1.125 does not set thousands apart.
    return text + "0" * (isinstance(value, float) and isinstance(from_text(text), Unreadable))


def from_text(text: str, column: Column = _ANYTHING) -> Any:
    """The value that a field's text stands for. It is None if the field is empty."""
    if not (text := text.strip()):
        return None
    try:
        return text if column.kind == "text" else _value(text, column)
    except InputError as error:
        return Unreadable(text, str(error))


def _value(text: str, column: Column) -> Any:
    if text.startswith(("[", "{")) and (both := _COMMA_AMONG_DIGITS.search(_QUOTED.sub("", text))):
        raise InputError(
            f"{shown(both[0])} could be one number or two: between brackets, write decimals with a "
            "point, and put a space after each comma"
        )
    written = written_in(text, DecimalMark())
    if written and written.label == NO_LABEL:
        return written.number
    if written and written.label == PERCENT and column.share:
        return rounded(written.number / 100)
    if written and column.kind == "number":
        raise InputError(f"should be a plain number, with no unit (got {shown(text)})")
    return parse_value(text)


def check_readable(document: Any, *place: str | int) -> None:
    """Refuse a document in which anything is `Unreadable`."""
    if faults := list(_faults(document, place)):
        raise InputError.of(faults)


def _faults(node: Any, place: Place) -> Iterator[Fault]:
    if isinstance(node, Unreadable):
        yield Fault(node.cause, place)
    elif isinstance(node, dict | list):
        for step, inner in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _faults(inner, (*place, step))


def number_in(text: str, field: str, least: float, most: float, whole: bool = True) -> Any:
    """The number in one of the page's own fields. It is None if the field is empty."""
    value = from_text(text, Column(field, "number"))
    check_readable(value, field)
    if value is None:
        return None
    if type(value) not in (int, float) or not least <= value <= most or (whole and value % 1):
        what = "a whole number" if whole else "a number"
        raise InputError(f"should be {what} from {least} to {most} (got {shown(text)})", field)
    return int(value) if whole else value


def heading(name: str) -> str:
    """A key or a metric's name as the label of a field, safe to show."""
    return inert(label(name).capitalize())


def counted(count: int, noun: str) -> str:
    """Such as "1 cell" or "2 cells"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def inert(text: object) -> str:
    """Text that Streamlit will not read as Markdown, mathematics, a link or an emoji."""
    return _PUNCTUATION.sub(r"\\\1", _LINKING.sub("\\1\u2060", printable(text)))
