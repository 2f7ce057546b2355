"""The types of chart that only reports use. Those that a problem may ask for are in `genetic`."""

from typing import Literal, NamedTuple

from genetic.contract.charts import Chart, Series
from genetic.contract.json_data import Numbers


class Parallel(Chart):
    """A line across the axes for each row of values. Every axis has its best value at the top."""

    axes: list[str]
    maximised: list[bool]
    values: Numbers
    highlight: Numbers
    highlight_label: str = ""


class Task(NamedTuple):
    """A bar of a stop's chart. `lane` and `action` are places in the chart's lists."""

    lane: int
    name: str
    action: int
    start: float
    end: float


class StopChart(Chart):
    """A Gantt chart of one stop, with a lane for each team."""

    lanes: list[str]
    actions: list[str]
    """Those of the whole plan, so that each has the same colour in every stop."""
    tasks: list[Task]


class ProbabilityPlot(Chart):
    """Cumulative hazards against a logarithmic age. They are marked in percent failed, or as counts."""

    paper: Literal["weibull", "lognormal", "counts"]
    points: Series
    curves: list[Series]
    bounds: Numbers
    """Of the first curve: some hazards, and the least and the greatest age for each."""
    span: Numbers
    """The least and the greatest hazard to show."""


class Boxes(Chart):
    """A box plot of each row's values."""

    rows: list[str]
    values: Numbers
    quartiles: Numbers = None
    """Each row's three quartiles, where `values` alone do not give them. An unknown one is None."""


class Bars(Chart):
    """A bar from zero in each row."""

    rows: list[str]
    values: Numbers
    faint: list[bool]
    """For each row, whether its bar is grey."""


class HeatMap(Chart):
    """Cells shaded by value, the better the darker. None leaves a cell empty."""

    rows: list[str]
    columns: list[str]
    values: Numbers
    maximised: bool = False


class Tornado(Chart):
    """Bars from a base value to each row's least and greatest, with a label at each end."""

    base: float
    rows: list[str]
    ends: Numbers
    labels: list[list[str]]
    alerts: list[str] = []
    """For each row, a note beside the bar, such as the levels at which no plan is feasible."""
