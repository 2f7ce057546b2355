"""Lines, points and bars on shared axes."""

import itertools
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from experiments.output.charts.plans import draw_lying_bars
from experiments.output.charts.style import (
    ALERT,
    add_legend,
    colour_of,
    line_look,
    name_columns,
    say_empty,
)
from genetic.contract.charts import Plot, Series

_MOST_MARKED_POINTS = 30
"""On a line with more points, their markers would hide the line."""
_MOST_STANDING_BARS = 52
"""More could not all be named along the x axis, so each gets a row."""
_HALF_A_DECADE, _ONE_DECADE, _TWO_DECADES = 3, 10, 100
"""Ratios between the ends of a log axis. Below two decades, powers of ten may give a single label,
and above half of one, labels at 8, 9 and 10 would overlap."""


def draw_plot(axes: Axes, chart: Plot) -> None:
    names = list(dict.fromkeys(x for each in chart.series for x in each.x if isinstance(x, str)))
    only_bars = all(each.style == "bars" and each.low is None for each in chart.series)
    if len(names) > _MOST_STANDING_BARS and only_bars and not (chart.log_y or chart.gaps):
        draw_lying_bars(axes, chart, names)
        return
    entries, tops = [], dict[float, float]()

    def places(x: list[Any]) -> Any:
        return np.array([names.index(v) if isinstance(v, str) else v for v in x], dtype=float)

    for index, series in enumerate(chart.series):
        handle = _series(axes, series, places(series.x), index, tops)
        if series.label and len(chart.series) > 1:
            entries.append((handle, series.label))
    for marker, (reason, x) in zip(itertools.cycle("X^"), chart.gaps.items()):
        on_axis: Any = {"transform": axes.get_xaxis_transform(), "clip_on": False, "zorder": 3}
        marks = axes.plot(places(x), [0] * len(x), marker, color=ALERT, **on_axis)[0]
        entries.append((marks, reason))
    if not np.isfinite([axes.dataLim.y0, axes.dataLim.y1]).all():
        say_empty(axes, "no values to show")
        axes.set_yticks([])
        if spread := [x for each in chart.series for x in places(each.x) if np.isfinite(x)]:
            axes.update_datalim([(min(spread), 1), (max(spread), 1)])
    for axis, scale, log in (
        (axes.xaxis, "xscale", chart.log_x),
        (axes.yaxis, "yscale", chart.log_y),
    ):
        _, greatest = axis.get_data_interval()
        if log and greatest > 0:
            axes.set(**{scale: "log"})
            log_axis(axis)
    add_legend(axes, entries)
    if names:
        name_columns(axes, names)
    elif not chart.log_x and all(isinstance(x, int) for each in chart.series for x in each.x):
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    axes.grid(axis="y")


def log_axis(axis: Any) -> None:
    """Label a logarithmic axis with plain numbers."""
    low, high = axis.get_view_interval()
    plain = FuncFormatter(lambda value, _: f"{value:,.12g}")
    axis.set_major_formatter(plain)
    if _ONE_DECADE * low <= high < _TWO_DECADES * low:
        axis.set_minor_locator(LogLocator(subs=(2, 5)))
    elif _HALF_A_DECADE * low <= high < _ONE_DECADE * low:
        axis.set_minor_locator(LogLocator(subs=(1.5, 2, 3, 5, 7)))
    axis.set_minor_formatter(plain if high < _TWO_DECADES * low else NullFormatter())


def _series(axes: Axes, series: Series, x: Any, index: int, tops: dict[float, float]) -> Any:
    """Draw one series, and give its handle for the legend. `tops` is how high the bars are stacked."""
    y = np.array(series.y, dtype=float)
    look = line_look(index) if series.style in ("line", "steps") else {"color": colour_of(index)}
    colour = look["color"]
    if series.low is not None:
        low, high = np.array([series.low, series.high], dtype=float)
        step: Any = "post" if series.style == "steps" else None
        axes.fill_between(x, low, high, color=colour, alpha=0.18, linewidth=0, step=step)
    if series.style == "bars":
        bottom = np.array([tops.get(place, 0.0) for place in x])
        tops.update(zip(x, bottom + y, strict=True))
        bars = axes.bar(x, y, bottom=bottom, color=colour)
        for bar in bars:
            bar.sticky_edges.y[:] = [0]  # Or the axis may start at the foot of a stacked bar.
        return bars
    looks: dict[str, dict[str, Any]] = {
        "line": {"marker": "o" if len(x) <= _MOST_MARKED_POINTS else None, "markersize": 4},
        "steps": {"drawstyle": "steps-post", "marker": "o" if len(x) == 1 else None},
        "points": {"marker": "o", "markersize": 4, "linestyle": "none"},
        "limit": {"drawstyle": "steps-mid", "linestyle": "--", "color": ALERT, "marker": "_"},
        "highlight": {"marker": "*", "markersize": 15, "linestyle": "none", "color": ALERT},
    }
    known = np.pad(np.isfinite(y), 1)
    alone = known[1:-1] & ~known[:-2] & ~known[2:]  # Points between two gaps, which no line shows.
    if series.style == "line" and not looks["line"]["marker"] and alone.any():
        axes.plot(x[alone], y[alone], "o", markersize=4, color=colour)
    return axes.plot(x, y, **(look | looks[series.style]))[0]
