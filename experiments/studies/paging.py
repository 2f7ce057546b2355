"""Things too many for one chart, spread over several."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from genetic.contract.charts import Chart

T = TypeVar("T")


def paged(items: list[T], size: int, draw: Callable[[list[T]], Sequence[Chart]]) -> list[Chart]:
    """The charts of each `size` items. The first keep their titles, which name their files."""
    charts = list(draw(items[:size])) if items else []
    for start in range(size, len(items), size):
        part = items[start : start + size]
        span = f", {start + 1} to {start + len(part)}"
        charts += [chart.model_copy(update={"title": chart.title + span}) for chart in draw(part)]
    return charts
