"""Probability paper, on which a family's lifetimes are straight lines."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from experiments.output.charts.series import log_axis
from experiments.output.charts.style import add_legend, colour_of
from experiments.output.charts.types import ProbabilityPlot

_PERCENTS = (
    *(10, 63.2, 1, 90, 99, 30, 5, 2, 20, 50, 99.9, 80),
    *(10.0**-power for power in range(1, 13)),
    *(0.5, 0.2, 99.99, 99.999),
)
"""Those that are marked, the first where two would be too close. B10 and a Weibull's scale lead."""
_LEAST_GAP = 0.045
"""Between two marks, as a share of the axis."""
_INK, _RULES = "#1c2430", "#c4cad2"
_SIDE_MARGIN = 0.05
"""Beside the curves, as a share of their width."""


def draw_probability_plot(axes: Axes, chart: ProbabilityPlot) -> None:
    from scipy.special import ndtri_exp

    def heights(hazards: Any) -> Any:
        hazards = np.asarray(hazards, float)
        if chart.paper == "counts":
            return hazards
        with np.errstate(divide="ignore"):
            return -ndtri_exp(-hazards) if chart.paper == "lognormal" else np.log(hazards)

    dots: Any = {"color": _INK, "markersize": 3.5, "zorder": 4}
    entries: list[tuple[Any, str]] = [
        (axes.plot(chart.points.x, heights(chart.points.y), "o", **dots)[0], chart.points.label)
    ]
    for index, curve in enumerate(chart.curves):
        look: Any = {"linewidth": 1, "linestyle": "--"} if index else {"linewidth": 2, "zorder": 3}
        line = axes.plot(curve.x, heights(curve.y), color=colour_of(index), **look)[0]
        entries.append((line, curve.label))
    hazards, low, high = chart.bounds
    band = axes.fill_betweenx(heights(hazards), low, high, color=colour_of(0), alpha=0.18, lw=0)
    entries.insert(2, (band, "its 95% bounds"))
    first, last = chart.curves[0].x[0], chart.curves[0].x[-1]
    margin = (last / first) ** _SIDE_MARGIN
    axes.set(xscale="log", xlim=(first / margin, last * margin))
    log_axis(axes.xaxis)
    if chart.paper == "counts":
        axes.set(yscale="log", ylim=chart.span)
        log_axis(axes.yaxis)
    else:
        axes.set_ylim(*heights(chart.span))
        _mark_percents(axes, heights(-np.log1p(-np.array(_PERCENTS) / 100)))
    axes.grid(which="both")
    axes.grid(which="major", axis="x", color=_RULES)
    add_legend(axes, entries)


def _mark_percents(axes: Axes, heights: Any) -> None:
    (bottom, top), marks = axes.get_ylim(), dict[float, str]()
    for height, percent in zip(heights, _PERCENTS, strict=True):
        is_clear = all(abs(height - other) > _LEAST_GAP * (top - bottom) for other in marks)
        if bottom <= height <= top and is_clear:
            marks[height] = f"{percent:g}"
    axes.set_yticks(list(marks), list(marks.values()))
