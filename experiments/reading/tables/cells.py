"""From a cell to a value. What could mean two things is refused, never guessed."""

import re
from collections.abc import Iterable
from typing import Any

from experiments.reading.documents import tidy
from experiments.reading.overrides import parse_value
from experiments.reading.tables.columns import Column, folded
from experiments.reading.tables.formulas import unguarded
from operators.core.errors import InputError, shown

_TRUE = {
    "true",
    "yes",
    "y",
    "t",
    "x",
    "1",
    "sim",
    "si",
    "oui",
    "ja",
    "verdadeiro",
    "verdadero",
    "vrai",
    "wahr",
}
_FALSE = {"false", "no", "n", "f", "0", "nao", "non", "nein", "falso", "faux", "falsch"}
_CURRENCY = re.compile(r"^(-?)(?:R?\$|€|£) ?| ?(?:\$|€|£)$")
_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<separator>[ '\u2019.,])\d{3}(?:\1\d{3})*(?:(?!\1)(?P<mark>[.,])\d+)?",
    re.ASCII,
)
"""A number whose thousands are set apart, such as 1,234.5 or 1 234,5."""
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}", re.ASCII)
"""A number such as 1,234, whose mark may set apart either thousands or decimals."""
_LONGEST_NUMBER = 400
"""Characters of a cell that are read as a number. It bounds the time that the patterns take."""
_EXACT_WHOLE_LIMIT = 2**53
"""Below this, a float holds every whole number exactly."""
_MOST_WHOLE_CHARACTERS = 17
"""Such a number surely fits in 64 bits. A longer one is read as a float."""


def trimmed(cell: Any) -> Any:
    """A cell without the spaces, seen or unseen, around its text."""
    return tidy(cell.strip().strip("\u200b\ufeff").strip()) if isinstance(cell, str) else cell


def _digits(text: str) -> str:
    """A number's text without any currency or percent sign, and with plain spaces and minus."""
    text = re.sub("[\u00a0\u202f\u2009]", " ", text[:_LONGEST_NUMBER]).replace("\u2212", "-")
    return _CURRENCY.sub(lambda sign: sign[1] or "", text).removesuffix("%").strip()


def decimal_mark(cells: Iterable[Any], delimiter: str) -> str:
    """The mark that a table's unambiguous numbers use, or "" if they do not settle it."""
    marks: set[str] = set()
    for text in (_digits(cell) for cell in cells if isinstance(cell, str)):
        if _AMBIGUOUS.fullmatch(text):
            continue
        if _PLAIN.fullmatch(text):
            marks |= set(text) & {".", ","}
        elif (grouped := _GROUPED.fullmatch(text)) and grouped["mark"]:
            marks.add(grouped["mark"])
    if not marks and delimiter == ",":
        return "."
    return marks.pop() if len(marks) == 1 else ""


def value_of(cell: Any, column: Column, mark: str, in_percent: bool) -> Any:
    """The value of a cell that is not empty."""
    if not isinstance(cell, str | int | float):
        raise InputError(f"holds the date or time {cell}; format the cell as a number or as text")
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < _EXACT_WHOLE_LIMIT:
        cell = int(cell)
    if column.kind == "text":
        return unguarded(str(cell))
    if column.kind == "truth":
        word = folded(str(cell).removesuffix(".0"))
        # Folding drops signs and points, so -1 and .1 would otherwise pass for 1.
        if word not in _TRUE | _FALSE or str(cell).startswith(("-", ".", ",")):
            raise InputError(f"should be yes or no (got {shown(cell)})")
        return word in _TRUE
    if isinstance(cell, str):
        if cell.startswith(("[", "{")):
            return _inline(cell)
        number = _number(_digits(cell), mark)
        if number is None and column.kind == "any":
            return unguarded(cell)
        if number is None:
            raise InputError(f"should be a number (got {shown(cell)})")
        cell, in_percent = number, in_percent or cell.endswith("%")
    if not in_percent:
        return cell
    if not column.share:
        raise InputError("is a percentage, but this column is no probability or share")
    return float(f"{cell / 100:.15g}")


def _number(text: str, mark: str) -> float | None:
    if (unclear := _AMBIGUOUS.fullmatch(text)) and unclear["mark"] != mark:
        whole, part = text.split(unclear["mark"])
        raise InputError(
            f"{text!r} is ambiguous: write {whole}{part}, or {whole}{unclear['mark']}{part}0"
        )
    if not _PLAIN.fullmatch(text):
        if not (grouped := _GROUPED.fullmatch(text)):
            return None
        text = text.replace(grouped["separator"], "")
    if text.lstrip("+-").isdigit() and len(text) <= _MOST_WHOLE_CHARACTERS:
        return int(text)
    return float(text.replace(",", "."))


def _inline(text: str) -> Any:
    if isinstance(value := parse_value(text), str):
        raise InputError(f"should be a list such as [1, 2], or a TOML table (got {shown(text)})")
    return value
