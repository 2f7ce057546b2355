"""The charts of studies."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from experiments.output.charts.style import (
    ALERT,
    add_legend,
    colour_of,
    heighten_rows,
    make_room,
    name_columns,
    name_rows,
    say_empty,
    text_width,
    wrapped,
)
from experiments.output.charts.types import Bars, Boxes, HeatMap, Tornado

_BAR = 0.6
"""The height of a box or a bar, as a share of its row."""
_FAINT = "#b4bcc6"
"""The colour of a bar that should not catch the eye."""
_MOST_WRITTEN = 10
"""Rows or columns of a heat map whose values still fit in its cells."""
_SCALE_INCHES = 4
"""The most height for a heat map's scale of colours."""
_LEAST_DIGITS = 5
"""Significant digits in a heat map's cell, unless its values need more to look different."""
_WHOLE_BELOW = 1e9
"""A smaller value is written in full, which is shorter than with an exponent."""
_ROUNDING = 1e-12
"""Values whose relative spread is smaller differ only by rounding, which earns no more digits."""
_LABEL_GAP_POINTS = 4
"""Between the end of a tornado's bar and its label."""
_LEVEL_CHARACTERS, _LABEL_MARGIN_INCHES, _LEAST_BAR_INCHES = 20, 0.15, 2.0
"""Such a label wraps at the first, is so far from the axes' edge, and leaves so much for the bars."""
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
    name_rows(axes, chart.rows)


def draw_bars(axes: Axes, chart: Bars) -> None:
    colours = [_FAINT if faint else colour_of(0) for faint in chart.faint]
    axes.barh(range(len(chart.rows)), chart.values, _BAR, color=colours)
    axes.set_xlim(0, None if any(chart.values) else 1)
    axes.set_ylim(len(chart.rows) - 0.5, -0.5)
    axes.grid(axis="x")
    name_rows(axes, chart.rows)


def draw_heat(axes: Axes, chart: HeatMap) -> None:
    values = np.array(chart.values, dtype=float)
    image: Any = axes.imshow(values, cmap="Blues" if chart.maximised else "Blues_r", aspect="auto")
    name_rows(axes, chart.rows)
    if max(values.shape) > _MOST_WRITTEN:
        rows, columns = np.nonzero(np.isnan(values))
        if len(rows) < values.size:
            height = axes.figure.bbox.height / axes.figure.dpi
            axes.figure.colorbar(image, shrink=min(1, _SCALE_INCHES / height), anchor=(0, 1))
        if len(rows):
            add_legend(axes, [(axes.plot(columns, rows, "x", color=ALERT)[0], "no value")])
    else:
        _write_values(axes, image, values, chart.maximised)
    name_columns(axes, chart.columns)


def _write_values(axes: Axes, image: Any, values: Any, maximised: bool) -> None:
    digits, texts = _telling_digits(values[~np.isnan(values)]), []
    for (row, column), value in np.ndenumerate(values):
        text, colour = "none", ALERT
        if not np.isnan(value):
            dark = (image.norm(value) > 0.5) == maximised
            text, colour = f"{value:.{digits}g}", "white" if dark else "black"
        axes.text(column, row, text, ha="center", va="center", color=colour)
        texts.append(text)
    make_room(axes, values.shape[1] * text_width(texts))


def _telling_digits(values: Any) -> int:
    """Enough significant digits to tell the least value from the greatest, even if both are 0.9999."""
    greatest = abs(values).max(initial=0)
    spread = np.ptp(values) / greatest if greatest else 0
    least = max(_LEAST_DIGITS, len(f"{greatest:.0f}") * (greatest < _WHOLE_BELOW))
    return max(least, 2 - int(np.log10(spread))) if spread > _ROUNDING else least


def draw_tornado(axes: Axes, chart: Tornado) -> None:
    for place, (ends, labels) in enumerate(zip(chart.ends, chart.labels, strict=True)):
        for side, (end, label) in enumerate(zip(ends, labels, strict=True)):
            bar = axes.barh(place, end - chart.base, _BAR, chart.base, color=colour_of(side))
            bar[0].sticky_edges.x.clear()
            align: Any = {"ha": "left" if side else "right", "va": "center"}
            axes.annotate(
                wrapped(label, _LEVEL_CHARACTERS),
                (end, place),
                (_LABEL_GAP_POINTS if side else -_LABEL_GAP_POINTS, 0),
                textcoords="offset points",
                **align,
            )
    axes.axvline(chart.base, color="black", linewidth=1)
    axes.set_ylim(len(chart.rows) - 0.5, -0.5)
    axes.locator_params(axis="x", nbins=5)
    for place, alert in enumerate(chart.alerts):
        beside: Any = {"transform": axes.get_yaxis_transform(), "va": "center", "size": 9}
        axes.text(_ALERT_PLACE, place, wrapped(alert, _ALERT_CHARACTERS), color=ALERT, **beside)
    name_rows(axes, chart.rows)
    _leave_room_for_labels(axes, chart)


def _leave_room_for_labels(axes: Axes, chart: Tornado) -> None:
    """Widen the x axis by what the labels at the bars' ends take, and the rows by their lines."""
    labels = [wrapped(label, _LEVEL_CHARACTERS) for pair in chart.labels for label in pair]
    alerts = [wrapped(alert, _ALERT_CHARACTERS) for alert in chart.alerts]
    each, beside = text_width(labels) + _LABEL_MARGIN_INCHES, text_width(alerts)
    room = make_room(axes, 2 * each + beside + _LEAST_BAR_INCHES) - beside
    axes.margins(x=each / max(room - 2 * each, _LEAST_BAR_INCHES))
    heighten_rows(axes, len(chart.rows), [*labels, *alerts])
