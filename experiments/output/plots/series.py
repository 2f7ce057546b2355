"""Lines, points and bars on shared axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from experiments.output.plots.style import ALERT, add_legend, colour_of, name_ticks
from genetic.views import Plot, Series


def draw_plot(axes: Axes, chart: Plot) -> None:
    names = list(dict.fromkeys(x for each in chart.series for x in each.x if isinstance(x, str)))
    entries, tops = [], dict[float, float]()
    for index, series in enumerate(chart.series):
        x = np.array([names.index(v) if isinstance(v, str) else v for v in series.x], dtype=float)
        handle = _series(axes, series, x, colour_of(index), tops)
        if series.label:
            entries.append((handle, series.label))
    for axis, scale, log in (
        (axes.xaxis, "xscale", chart.log_x),
        (axes.yaxis, "yscale", chart.log_y),
    ):
        if log:
            axes.set(**{scale: "log"})
            low, high = axis.get_view_interval()
            plain = FuncFormatter(lambda value, _: f"{value:,.12g}")
            axis.set_major_formatter(plain)
            axis.set_minor_formatter(plain if high < 10 * low else NullFormatter())
    if names:
        name_ticks(axes.xaxis, names)
    elif not chart.log_x and all(isinstance(x, int) for each in chart.series for x in each.x):
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    axes.grid(axis="y")
    add_legend(axes, entries if len(chart.series) > 1 else [])


def _series(axes: Axes, series: Series, x: Any, colour: Any, tops: dict[float, float]) -> Any:
    y = np.array(series.y, dtype=float)
    if series.low is not None:
        low, high = np.array([series.low, series.high], dtype=float)
        step: Any = "post" if series.style == "steps" else None
        axes.fill_between(x, low, high, color=colour, alpha=0.18, linewidth=0, step=step)
    if series.style == "bars":
        bottom = np.array([tops.get(place, 0.0) for place in x])
        tops.update(zip(x, bottom + y, strict=True))
        return axes.bar(x, y, bottom=bottom, color=colour)
    looks: dict[str, dict[str, Any]] = {
        "line": {"marker": "o" if len(x) <= 30 else None, "markersize": 4},
        "steps": {"drawstyle": "steps-post", "marker": "o" if len(x) == 1 else None},
        "points": {"marker": "o", "markersize": 4, "linestyle": "none"},
        "limit": {"drawstyle": "steps-mid", "linestyle": "--", "color": ALERT, "marker": "_"},
        "highlight": {"marker": "*", "markersize": 15, "linestyle": "none", "color": ALERT},
    }
    return axes.plot(x, y, **({"color": colour} | looks[series.style]))[0]
