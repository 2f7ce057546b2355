"""The charts of studies."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from experiments.output.plots.style import colour_of, fit_rows, name_ticks, wrapped
from genetic.views import Boxes, Heat, Tornado


def draw_boxes(axes: Axes, chart: Boxes) -> None:
    for place, values in enumerate(chart.values):
        axes.plot(values, [place] * len(values), ".", color=colour_of(place), alpha=0.6)
    middle = {"color": "black", "linewidth": 2}
    places = range(len(chart.rows))
    axes.boxplot(
        chart.values,
        positions=places,
        orientation="horizontal",
        widths=0.6,
        showfliers=False,
        medianprops=middle,
    )
    axes.invert_yaxis()
    axes.grid(axis="x")
    name_ticks(axes.yaxis, chart.rows)
    fit_rows(axes, 2 * len(chart.rows))


def draw_heat(axes: Axes, chart: Heat) -> None:
    values = np.array(chart.values, dtype=float)
    image: Any = axes.imshow(values, cmap="Blues" if chart.maximised else "Blues_r", aspect="auto")
    name_ticks(axes.xaxis, chart.columns)
    name_ticks(axes.yaxis, chart.rows)
    if max(values.shape) > 10:
        axes.figure.colorbar(image)
        return
    for (row, column), value in np.ndenumerate(values):
        dark = (image.norm(value) > 0.5) == chart.maximised and not np.isnan(value)
        text = "none" if np.isnan(value) else f"{value:.5g}"
        axes.text(column, row, text, ha="center", va="center", color="white" if dark else "black")


def draw_tornado(axes: Axes, chart: Tornado) -> None:
    for place, (ends, labels) in enumerate(zip(chart.ends, chart.labels, strict=True)):
        for side, (end, label) in enumerate(zip(ends, labels, strict=True)):
            bar = axes.barh(place, end - chart.base, 0.6, chart.base, color=colour_of(side))
            bar[0].sticky_edges.x.clear()
            align: Any = {"ha": "left" if side else "right", "va": "center"}
            axes.annotate(
                wrapped(label),
                (end, place),
                (4 if side else -4, 0),
                textcoords="offset points",
                **align,
            )
    axes.axvline(chart.base, color="black", linewidth=1)
    axes.margins(x=0.2)
    axes.invert_yaxis()
    name_ticks(axes.yaxis, chart.rows)
    fit_rows(axes, 2 * len(chart.rows))
