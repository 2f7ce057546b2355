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
    r"[+-]?[1-9]\d{0,2}([ '\u2019.,])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII
)
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)


def trimmed(cell: Any) -> Any:
    """A cell without the spaces, seen or unseen, around its text."""
    return tidy(cell.strip().strip("\u200b\ufeff").strip()) if isinstance(cell, str) else cell


def _digits(text: str) -> str:
    text = re.sub("[\u00a0\u202f\u2009]", " ", text[:400]).replace("\u2212", "-")
    return _CURRENCY.sub(lambda sign: sign[1] or "", text).removesuffix("%").strip()


def decimal_mark(cells: Iterable[Any], delimiter: str) -> str:
    """The mark that a table's unambiguous numbers use, or "" if they do not settle it."""
    marks: set[str] = set()
    for text in (_digits(cell) for cell in cells if isinstance(cell, str)):
        if _AMBIGUOUS.fullmatch(text):
            continue
        if _PLAIN.fullmatch(text):
            marks |= set(text) & {".", ","}
        elif (grouped := _GROUPED.fullmatch(text)) and grouped[2]:
            marks.add(grouped[2])
    if not marks and delimiter == ",":
        return "."
    return marks.pop() if len(marks) == 1 else ""


def value_of(cell: Any, column: Column, mark: str, in_percent: bool) -> Any:
    """The value of a cell that is not empty."""
    if not isinstance(cell, str | int | float):
        raise InputError(f"holds the date or time {cell}; format the cell as a number or as text")
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53:
        cell = int(cell)
    if column.kind == "text":
        return unguarded(str(cell))
    if column.kind == "truth":
        if (word := folded(str(cell).removesuffix(".0"))) not in _TRUE | _FALSE or str(cell)[
            0
        ] in "-.,":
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
    if (unclear := _AMBIGUOUS.fullmatch(text)) and unclear[1] != mark:
        whole, part = text.split(unclear[1])
        raise InputError(
            f"{text!r} is ambiguous: write {whole}{part}, or {whole}{unclear[1]}{part}0"
        )
    if not _PLAIN.fullmatch(text):
        if not (grouped := _GROUPED.fullmatch(text)):
            return None
        text = text.replace(grouped[1], "")
    if text.lstrip("+-").isdigit() and len(text) < 18:
        return int(text)
    return float(text.replace(",", "."))


def _inline(text: str) -> Any:
    if isinstance(value := parse_value(text), str):
        raise InputError(f"should be a list such as [1, 2], or a TOML table (got {shown(text)})")
    return value
