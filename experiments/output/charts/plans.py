"""Plans and fronts."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from experiments.output.charts.style import (
    ALERT,
    BLANK,
    add_legend,
    colour_of,
    fit_rows,
    name_ticks,
)
from experiments.output.charts.types import Parallel
from genetic.contract.charts import Gantt, Grid

_MOST_COLUMN_LABELS = 24
"""Of a grid. More would run into each other."""
_MOST_RULED = 120
"""With more rows or columns, white lines between a grid's cells would hide the cells."""
_MOST_THICKLY_RULED = 40
"""More rows are so thin that the lines between them must be thinner too."""
_TOTAL_OPACITY = 15
"""Shared among the lines of a front, so that a crowded one does not become a solid block."""
_LEAST_OPACITY, _MOST_OPACITY = 0.1, 0.8
"""Each line stays visible, and none is as strong as the highlighted one."""
_VALUE_GAP = 0.03
"""Between the end of a parallel axis, whose length is 1, and the value written there."""


def draw_grid(axes: Axes, chart: Grid) -> None:
    colours = [BLANK, *map(colour_of, range(len(chart.categories) - 1))]
    axes.imshow(
        chart.cells,
        cmap=ListedColormap(colours),
        vmin=-0.5,
        vmax=len(colours) - 0.5,
        aspect="auto",
        interpolation="none",
    )
    name_ticks(axes.xaxis, chart.columns, _MOST_COLUMN_LABELS)
    name_ticks(axes.yaxis, chart.rows)
    rows, columns = len(chart.rows), len(chart.columns)
    if max(rows, columns) <= _MOST_RULED:
        line: Any = {"colors": "white", "linewidth": 1.5 if rows <= _MOST_THICKLY_RULED else 0.5}
        axes.hlines(np.arange(rows - 1) + 0.5, -0.5, columns - 0.5, **line)
        axes.vlines(np.arange(columns - 1) + 0.5, -0.5, rows - 0.5, **line)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    fit_rows(axes, rows)
    add_legend(
        axes, [(Patch(color=c), name) for c, name in zip(colours, chart.categories, strict=True)]
    )


def draw_gantt(axes: Axes, chart: Gantt) -> None:
    rows = len(chart.rows)
    lengths = np.subtract(chart.ends, chart.starts)
    axes.barh(range(rows), lengths, left=chart.starts, height=0.7, color=colour_of(0))
    axes.set_ylim(rows - 0.5, -0.5)
    name_ticks(axes.yaxis, chart.rows)
    fit_rows(axes, rows)
    if chart.moments:
        lines = axes.vlines(chart.moments, -0.5, rows - 0.5, colour_of(1), "dashed", linewidth=1)
        add_legend(axes, [(lines, chart.moment_label)])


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
    name_ticks(axes.xaxis, chart.axes)
    axes.set_yticks([0, 1], ["worst", "best"])
    axes.set(ylim=(-0.12, 1.12), xlim=(-0.3, len(chart.axes) - 0.7))
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    add_legend(axes, [(line, chart.highlight_label)])
