"""The charts that a problem wants shown. They are data, so a report is rebuilt without its code."""

from typing import Annotated, Literal

from pydantic import Field

from genetic.contract.json_data import JsonModel, Numbers


class Series(JsonModel):
    """One set of points on a chart. A `y` of None leaves a gap."""

    label: str = ""
    x: Numbers
    y: Numbers
    style: Literal["line", "points", "bars", "steps", "limit", "highlight"] = "line"
    low: Numbers = None
    """With `high`, the edges of a band around the series."""
    high: Numbers = None


class Chart(JsonModel):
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


AnyChart = Annotated[Plot | Grid | Gantt, Field(discriminator="type")]
"""Any chart that a problem may ask for."""
