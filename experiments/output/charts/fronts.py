"""Fronts of more than two objectives."""

import numpy as np
from matplotlib.axes import Axes

from experiments.output.charts.style import ALERT, add_legend, colour_of, name_columns
from experiments.output.charts.types import Parallel

_TOTAL_OPACITY = 15
"""Shared among the lines of a front, so that a crowded one does not become a solid block."""
_LEAST_OPACITY, _MOST_OPACITY = 0.1, 0.8
"""Each line stays visible, and none is as strong as the highlighted one."""
_VALUE_GAP = 0.03
"""Between the end of a parallel axis, whose length is 1, and the value written there."""


def draw_parallel(axes: Axes, chart: Parallel) -> None:
    values = np.array([*chart.values, chart.highlight], dtype=float)
    low, high = values.min(axis=0), values.max(axis=0)
    best, worst = np.where(chart.maximised, high, low), np.where(chart.maximised, low, high)
    heights = (values - worst) / np.where(high > low, best - worst, 1)
    front, highlight = heights[:-1], heights[-1]
    opacity = max(_LEAST_OPACITY, min(_MOST_OPACITY, _TOTAL_OPACITY / len(values)))
    axes.plot(front.T, color=colour_of(0), alpha=opacity, linewidth=1)
    (line,) = axes.plot(highlight, color=ALERT, linewidth=2.5, marker="o")
    axes.vlines(range(len(chart.axes)), 0, 1, "#333333", linewidth=1)
    for place in range(len(chart.axes)):
        axes.text(place, 1 + _VALUE_GAP, f"{best[place]:.4g}", ha="center")
        axes.text(place, -_VALUE_GAP, f"{worst[place]:.4g}", ha="center", va="top")
    axes.set_yticks([0, 1], ["worst", "best"])
    axes.set(ylim=(-0.12, 1.12), xlim=(-0.3, len(chart.axes) - 0.7))
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    add_legend(axes, [(line, chart.highlight_label)])
    name_columns(axes, chart.axes)
