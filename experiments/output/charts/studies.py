"""The charts of studies."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from experiments.output.charts.style import (
    ALERT,
    colour_of,
    name_every_row,
    name_ticks,
    say_empty,
    wrapped,
)
from experiments.output.charts.types import Bars, Boxes, HeatMap, Tornado

_BAR = 0.6
"""The height of a box or a bar, as a share of its row."""
_FAINT = "#b4bcc6"
"""The colour of a bar that should not catch the eye."""
_MOST_WRITTEN = 10
"""Rows or columns of a heat map whose values still fit in its cells."""
_LEAST_DIGITS = 5
"""Significant digits in a heat map's cell, unless its values need more to look different."""
_ROUNDING = 1e-12
"""Values whose relative spread is smaller differ only by rounding, which earns no more digits."""
_LABEL_GAP_POINTS = 4
"""Between the end of a tornado's bar and its label."""
_ALERT_PLACE, _ALERT_CHARACTERS = 1.02, 28
"""A tornado's alerts start just right of its axes, and wrap so as to leave room for the bars."""


def draw_boxes(axes: Axes, chart: Boxes) -> None:
    """Every value as a dot, under a box from the first quartile to the third."""
    for place, values in enumerate(chart.values):
        if not values:
            continue
        axes.plot(values, [place] * len(values), ".", color=colour_of(place), alpha=0.6, zorder=3)
        first, median, third = (
            chart.quartiles[place] if chart.quartiles else np.quantile(values, [0.25, 0.5, 0.75])
        )
        if first is not None and third is not None:
            corner = first, place - _BAR / 2
            axes.add_patch(Rectangle(corner, third - first, _BAR, fill=False, edgecolor="black"))
        if median is not None:
            axes.vlines(median, place - _BAR / 2, place + _BAR / 2, "black", linewidth=2)
    if not any(chart.values):
        say_empty(axes, "no run has a feasible plan")
        axes.set_xticks([])
    else:
        axes.locator_params(axis="x", nbins=5)
    axes.set_ylim(len(chart.rows) - 0.5, -0.5)
    axes.grid(axis="x")
    name_every_row(axes, chart.rows)


def draw_bars(axes: Axes, chart: Bars) -> None:
    colours = [_FAINT if faint else colour_of(0) for faint in chart.faint]
    axes.barh(range(len(chart.rows)), chart.values, _BAR, color=colours)
    axes.set_xlim(0, None if any(chart.values) else 1)
    axes.set_ylim(len(chart.rows) - 0.5, -0.5)
    axes.grid(axis="x")
    name_every_row(axes, chart.rows)


def draw_heat(axes: Axes, chart: HeatMap) -> None:
    values = np.array(chart.values, dtype=float)
    image: Any = axes.imshow(values, cmap="Blues" if chart.maximised else "Blues_r", aspect="auto")
    name_ticks(axes.xaxis, chart.columns)
    name_every_row(axes, chart.rows)
    if max(values.shape) > _MOST_WRITTEN:
        rows, columns = np.nonzero(np.isnan(values))
        if len(rows) < values.size:
            axes.figure.colorbar(image)
        if len(rows):
            axes.plot(columns, rows, "x", color=ALERT)
            axes.set_title(
                "a cross has no value", loc="right", color=ALERT, size=9, weight="normal"
            )
        return
    digits = _telling_digits(values[~np.isnan(values)])
    for (row, column), value in np.ndenumerate(values):
        text, colour = "none", ALERT
        if not np.isnan(value):
            dark = (image.norm(value) > 0.5) == chart.maximised
            text, colour = f"{value:.{digits}g}", "white" if dark else "black"
        axes.text(column, row, text, ha="center", va="center", color=colour)


def _telling_digits(values: Any) -> int:
    """Enough significant digits to tell the least value from the greatest, even if both are 0.9999."""
    spread = np.ptp(values) / abs(values).max() if values.any() else 0
    return max(_LEAST_DIGITS, 2 - int(np.log10(spread))) if spread > _ROUNDING else _LEAST_DIGITS


def draw_tornado(axes: Axes, chart: Tornado) -> None:
    for place, (ends, labels) in enumerate(zip(chart.ends, chart.labels, strict=True)):
        for side, (end, label) in enumerate(zip(ends, labels, strict=True)):
            bar = axes.barh(place, end - chart.base, _BAR, chart.base, color=colour_of(side))
            bar[0].sticky_edges.x.clear()
            align: Any = {"ha": "left" if side else "right", "va": "center"}
            axes.annotate(
                wrapped(label),
                (end, place),
                (_LABEL_GAP_POINTS if side else -_LABEL_GAP_POINTS, 0),
                textcoords="offset points",
                **align,
            )
    axes.axvline(chart.base, color="black", linewidth=1)
    axes.margins(x=0.2)
    axes.set_ylim(len(chart.rows) - 0.5, -0.5)
    axes.locator_params(axis="x", nbins=5)
    for place, alert in enumerate(chart.alerts):
        beside: Any = {"transform": axes.get_yaxis_transform(), "va": "center", "size": 9}
        axes.text(_ALERT_PLACE, place, wrapped(alert, _ALERT_CHARACTERS), color=ALERT, **beside)
    name_every_row(axes, chart.rows)
