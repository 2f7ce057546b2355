"""A pandas DataFrame as Python's own values. Whoever has one has imported pandas, so this need not."""

import sys
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from operators.core.errors import InputError, shown

DataFrame = Any
"""pandas is optional, so its class cannot be named."""

_EXACT_WHOLE_LIMIT = 2**53
"""Below this, a float holds every whole number exactly."""
_SHORT_FLOATS = {"float32": np.float32, "float[pyarrow]": np.float32, "float16": np.float16}
"""By the name of the dtype. Their 0.85 would otherwise become 0.8500000238."""


class Cells(NamedTuple):
    """A DataFrame's content. An empty cell is None, and a named index comes first."""

    header: list[str]
    rows: list[list[Any]]
    numbers: list[int]
    """For messages: each row's label in an index of distinct whole numbers, or else its place."""


def is_frame(value: object) -> bool:
    """Whether it is a DataFrame."""
    return isinstance(value, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def cells_of(frame: DataFrame) -> Cells:
    """Raises `InputError` for a shape that no table has."""
    if frame.columns.nlevels > 1:
        raise InputError("has several levels of headers; give each column one name")
    header = [_header(name) for name in frame.columns]
    columns = [_values(frame.iloc[:, place]) for place in range(len(header))]
    numbers = list(range(len(frame)))
    for level, name in reversed(list(enumerate(frame.index.names))):
        labels = _values(frame.index.get_level_values(level))
        if name is not None:
            if (_header(name), labels) not in zip(header, columns, strict=True):
                header, columns = [_header(name), *header], [labels, *columns]
        elif words := [label for label in labels if type(label) is not int]:
            raise InputError(
                f"has labels such as {shown(words[0])} in an index with no name; make them a "
                'column, as with .rename_axis("name"), or drop them with .reset_index(drop=True)'
            )
        elif len(set(labels)) == len(labels):
            numbers = labels
    return Cells(header, [list(row) for row in zip(*columns, strict=True)], numbers)


def rows_of(frame: DataFrame) -> list[dict[str, Any]]:
    """Each row without its empty cells. A header that starts with # is that of a note."""
    header, rows, _ = cells_of(frame)
    read = {place: name for place, name in enumerate(header) if not name.startswith("#")}
    if twice := [name for name in read.values() if header.count(name) > 1]:
        raise InputError(f"the column {twice[0]!r} appears twice")
    return [{name: row[at] for at, name in read.items() if row[at] is not None} for row in rows]


def _header(name: object) -> str:
    return str(_plain(name)).removesuffix(" 00:00:00")


def _values(column: Any) -> list[Any]:
    values, empty = column.tolist(), column.isna().tolist()
    if short := _SHORT_FLOATS.get(str(column.dtype).lower()):
        values = [None if gap else short(value) for value, gap in zip(values, empty, strict=True)]
    return [None if gap else _plain(value) for value, gap in zip(values, empty, strict=True)]


def _plain(value: Any) -> Any:
    """One empty cell turns a column of whole numbers into floats, which would rename 7 to 7.0."""
    if isinstance(value, np.floating | Decimal):
        value = float(str(value))
    elif isinstance(value, np.timedelta64 | np.datetime64):
        value = value.astype(f"{value.dtype.kind}8[us]").item()
    elif isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, float) and value.is_integer() and abs(value) < _EXACT_WHOLE_LIMIT:
        return int(value)
    return None if isinstance(value, str) and not value else value
