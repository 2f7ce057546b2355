"""What a problem wants shown. These are data, so reports are rebuilt without the problem's code."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from operators.core.errors import InputError, unknown


def plain(value: Any) -> Any:
    """The same value in Python's own lists, dicts and numbers."""
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value


def flattened(value: Any, name: str = "") -> list[list[Any]]:
    """A row of name and value for everything inside, named like ``limits.C1`` or ``order[2]``."""
    if isinstance(value, dict):
        named = {f"{name}.{key}" if name else key: item for key, item in value.items()}
    elif isinstance(value, list):
        named = {f"{name}[{number}]": item for number, item in enumerate(value, 1)}
    else:
        return [[name, value]]
    return [row for inner, item in named.items() for row in flattened(item, inner)]


def refilled(template: Any, values: Iterator[Any]) -> Any:
    """The template with new values, taken in the order that `flattened` lists them."""
    if isinstance(template, dict):
        return {key: refilled(item, values) for key, item in template.items()}
    if isinstance(template, list):
        return [refilled(item, values) for item in template]
    value = next(values)
    if isinstance(template, bool) and isinstance(value, str):
        return {"true": True, "false": False}.get(value.lower(), value)
    return value


Numbers = Annotated[Any, BeforeValidator(plain)]
"""A list or an array."""


class Record(BaseModel):
    """Frozen data that is stored as JSON."""

    model_config = ConfigDict(frozen=True, defer_build=True)


class Table(Record):
    """Rows under a header."""

    title: str = ""
    columns: list[str]
    rows: Annotated[list[list[Any]], BeforeValidator(plain)]
    inputs: int | None = None
    """In a plan's table, how many of the first columns state the plan. By default, all."""

    @classmethod
    def of(cls, title: str, rows: Sequence[Mapping[str, Any]]) -> "Table":
        """The table of some dicts, without the columns that are None throughout."""
        keys = dict.fromkeys(key for row in rows for key in row)
        columns = [key for key in keys if any(row.get(key) is not None for row in rows)]
        return cls(
            title=title, columns=columns, rows=[[row.get(key) for key in columns] for row in rows]
        )


def keyed_rows(
    rows: Sequence[Mapping[str, Any]], key: str, known: Collection[str]
) -> dict[str, int]:
    """The index of the one row that names each known thing in its column `key`."""
    found: dict[str, int] = {}
    for index, row in enumerate(rows):
        if row[key] not in known:
            raise InputError(unknown(key, row[key], known), index, key)
        if found.setdefault(row[key], index) != index:
            raise InputError(f"duplicate {key} {row[key]!r}", index, key)
    if missing := [name for name in known if name not in found]:
        raise InputError(f"is missing {key} {', '.join(missing[:10])}")
    return found


class Series(Record):
    """One set of points on a chart. A `y` of None leaves a gap."""

    label: str = ""
    x: Numbers
    y: Numbers
    style: Literal["line", "points", "bars", "steps", "limit", "highlight"] = "line"
    low: Numbers = None
    """With `high`, the edges of a band around the series."""
    high: Numbers = None


class Chart(Record):
    """A title, which also names the chart's file, and the axes' labels."""

    title: str
    x_label: str = ""
    y_label: str = ""


class Plot(Chart):
    """Series on shared axes. Bars stack, and `x` may hold names."""

    type: Literal["plot"] = "plot"
    series: list[Series]
    log_x: bool = False
    log_y: bool = False
    gaps: dict[str, Numbers] = {}
    """Places on the x axis that have no value, by the reason. They are marked on the axis."""


class Grid(Chart):
    """Cells coloured by category: each is an index into `categories`, the first being blank."""

    type: Literal["grid"] = "grid"
    rows: list[str]
    columns: list[str]
    cells: Numbers
    categories: list[str]


class Gantt(Chart):
    """A bar from start to end in each row, and labelled moments across all rows."""

    type: Literal["gantt"] = "gantt"
    rows: list[str]
    starts: Numbers
    ends: Numbers
    moments: Numbers = []
    moment_label: str = ""


class Parallel(Chart):
    """A line across the axes for each row of values. Every axis has its best value at the top."""

    type: Literal["parallel"] = "parallel"
    axes: list[str]
    maximised: list[bool]
    values: Numbers
    highlight: Numbers
    highlight_label: str = ""


class Boxes(Chart):
    """A box plot of each row's values."""

    type: Literal["boxes"] = "boxes"
    rows: list[str]
    values: Numbers
    quartiles: Numbers = None
    """Each row's three, if they are not those of its values alone. An unknown one is None."""


class Heat(Chart):
    """Cells shaded by value, the better the darker. None leaves a cell empty."""

    type: Literal["heat"] = "heat"
    rows: list[str]
    columns: list[str]
    values: Numbers
    maximised: bool = False


class Tornado(Chart):
    """Bars from a base value to each row's least and greatest, with a label at each end."""

    type: Literal["tornado"] = "tornado"
    base: float
    rows: list[str]
    ends: Numbers
    labels: list[list[str]]
    alerts: list[str] = []
    """For each row, what its bar cannot show."""


AnyChart = Annotated[
    Plot | Grid | Gantt | Parallel | Boxes | Heat | Tornado, Field(discriminator="type")
]
