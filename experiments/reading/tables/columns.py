"""The columns that a table should have, and how a header is matched to them."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel

from operators.core.errors import InputError

_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]\s*$|\s*%\s*$")
"""A unit at the end of a header: in brackets, or a percent sign."""
_NOTES = re.compile(r"(note|comment|remark|description|observ|unnamed|source)")
_LONGEST_HEADER = 200
"""Characters of a header that are compared. It bounds the time that a very long cell takes."""
_MISSPELT = 0.74
"""An unknown header at least this like an absent column is refused as a misspelling of it."""
_REARRANGED = 0.75
"""The likeness of the same letters in another order, or of words added or dropped: just enough."""
_ONE_LETTER_OFF = 0.9
"""The likeness of names that differ in one letter, which `difflib` rates low if they are short."""


class Column(NamedTuple):
    """A column. One of the kind `any` holds a number where its cell reads as one."""

    name: str
    kind: Literal["text", "number", "truth", "any"] = "any"
    required: bool = False
    share: bool = False
    """Whether it may be written as a percentage."""


def columns_of(row: type[BaseModel]) -> list[Column]:
    """The columns for a model of one row."""
    return columns_in(row.model_json_schema())


def columns_in(schema: dict[str, Any]) -> list[Column]:
    """The columns for the JSON Schema of one row."""
    columns = []
    for name, field in schema["properties"].items():
        forms = list(_forms(field))
        types = {form.get("type") for form in forms}
        share = "factor" in name or any(
            form.get("maximum", form.get("exclusiveMaximum")) == 1 for form in forms
        )
        columns.append(Column(name, _kind(types), name in schema.get("required", ()), share))
    return columns


def _kind(types: set[Any]) -> Literal["text", "number", "truth", "any"]:
    if types & {"number", "integer"}:
        return "any" if "string" in types else "number"
    if "boolean" in types:
        return "truth"
    return "text" if "string" in types else "any"


def _forms(field: dict[str, Any]) -> Iterator[dict[str, Any]]:
    yield field
    for inner in field.get("anyOf", []) + field.get("oneOf", []):
        yield from _forms(inner)


def folded(header: object) -> str:
    """A header without its case, accents, spaces and punctuation."""
    return re.sub(
        r"[\W_]", "", unicodedata.normalize("NFKD", str(header)[:_LONGEST_HEADER].casefold())
    )


def find_columns(cells: Sequence[Any], known: dict[str, Column]) -> dict[int, Column]:
    """The known columns in a header, by place. A unit in brackets is passed over."""
    found = {}
    for place, cell in enumerate(cells):
        if isinstance(cell, str) and not cell.lstrip().startswith("#"):
            column = known.get(folded(cell)) or known.get(
                folded(_UNIT.sub("", cell[:_LONGEST_HEADER]))
            )
            if column:
                found[place] = column
    return found


def is_note(header: object) -> bool:
    """Whether a header says that its column is for people."""
    return (
        str(header).lstrip().startswith("#")
        or not folded(header)
        or bool(_NOTES.search(folded(header)))
    )


def check_header(cells: Sequence[Any], found: dict[int, Column], columns: Sequence[Column]) -> None:
    """Refuse a repeated, misspelt or missing column."""
    names = [column.name for column in found.values()]
    if len(present := set(names)) < len(names):
        raise InputError(f"the column {max(present, key=names.count)!r} appears twice")
    absent = [column for column in columns if column.name not in present]
    numbered = {re.sub(r"\d+$", "", folded(name)) for name in present if name[-1].isdigit()}
    for place, cell in enumerate(cells):
        if place in found or is_note(cell):
            continue
        likeness = {column.name: _likeness(str(cell), column.name) for column in absent}
        if max(likeness.values(), default=0) >= _MISSPELT:
            meant = max(likeness, key=likeness.__getitem__)
            raise InputError(
                f"unknown column {cell!r}; did you mean {meant!r}? If it is a note, start it with #"
            )
        if folded(cell)[-1].isdigit() and re.sub(r"\d+$", "", folded(cell)) in numbered:
            raise InputError(f"the column {cell!r} is beyond those of this problem")
    if missing := [column.name for column in absent if column.required]:
        raise InputError(f"the column {missing[0]!r} is missing")


def _likeness(header: str, name: str) -> float:
    """From 0 to 1, how much a header looks like a misspelling of a column's name."""
    one, other = folded(_UNIT.sub("", header[:_LONGEST_HEADER])), folded(name)
    words, own = (
        set(re.findall(r"[^\W_]+", text.casefold())) for text in (header[:_LONGEST_HEADER], name)
    )
    if sorted(one) == sorted(other) or words < own or own < words:
        return _REARRANGED
    if (
        len(one) == len(other)
        and sum(a != b for a, b in zip(one, other, strict=True)) == 1 < len(one) - 1
    ):
        return _ONE_LETTER_OFF
    return SequenceMatcher(None, one, other).ratio()
