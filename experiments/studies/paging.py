"""Laying out a study's many results: over several charts, or in the rows of a heat map."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from experiments.output.charts.types import HeatMap
from genetic.contract.charts import Chart

T = TypeVar("T")


def paged(items: list[T], size: int, draw: Callable[[list[T]], Sequence[Chart]]) -> list[Chart]:
    """Draw the items `size` at a time.

    Later pages have their range added to their titles, and so to the names of their files.
    """
    charts = list(draw(items[:size])) if items else []
    for start in range(size, len(items), size):
        part = items[start : start + size]
        charts += retitled(draw(part), f", {start + 1} to {start + len(part)}")
    return charts


def retitled(charts: Sequence[Chart], suffix: str) -> list[Chart]:
    """Copies of the charts, with a suffix on each title."""
    return [chart.model_copy(update={"title": chart.title + suffix}) for chart in charts]


def heat_map(
    names: Sequence[str],
    values: Sequence[float | None],
    *,
    key: str,
    columns: list[str],
    title: str,
    x_label: str,
    maximised: bool,
) -> HeatMap:
    """The grid's last key runs across, and everything else down.

    `names` and `values` have an entry for each point, row by row. `key` is the last key as the names
    spell it, and `columns` are its levels. A row is named after its first point, without that key.
    """
    starts, ending = range(0, len(names), len(columns)), f"{key}={columns[0]}"
    return HeatMap(
        title=title,
        x_label=x_label,
        rows=[names[start].removesuffix(ending).removesuffix(", ") for start in starts],
        columns=columns,
        values=[values[start : start + len(columns)] for start in starts],
        maximised=maximised,
    )
