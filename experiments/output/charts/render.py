"""Charts drawn with matplotlib. Names are never read as mathematics."""

import io
import threading
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from experiments.output.charts import paper, plans, series, studies
from experiments.output.charts.style import wrapped
from experiments.output.charts.types import Bars, Boxes, HeatMap, Parallel, ProbabilityPlot, Tornado
from genetic.contract.charts import Chart, Gantt, Grid, Plot

_PAINTERS: dict[type[Chart], Any] = {
    Plot: series.draw_plot,
    Grid: plans.draw_grid,
    Gantt: plans.draw_gantt,
    Parallel: plans.draw_parallel,
    ProbabilityPlot: paper.draw_probability_plot,
    Boxes: studies.draw_boxes,
    Bars: studies.draw_bars,
    HeatMap: studies.draw_heat,
    Tornado: studies.draw_tornado,
}
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e3e6ea",
    "legend.frameon": False,
    "svg.hashsalt": "evomaint",
    "pdf.fonttype": 42,
}
_UNDATED: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
"""Metadata without the date, so that the same chart always gives the same file."""
_lock = threading.Lock()  # The style is global to matplotlib.
_CHARACTERS_ACROSS, _CHARACTERS_UP = 80, 50
"""Titles and axis labels wrap at these lengths, to fit the figure's width and its height."""


def render(chart: Chart, formats: Sequence[str]) -> dict[str, bytes]:
    """The chart as a file in each format: png, svg or pdf."""
    with _lock, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Glyphs missing from the font, or a crowded layout.
        figure = Figure(figsize=(7.5, 4.2), layout="constrained")
        axes = figure.add_subplot()
        paint = next(paint for kind, paint in _PAINTERS.items() if isinstance(chart, kind))
        paint(axes, chart)
        axes.set_title(wrapped(chart.title, _CHARACTERS_ACROSS))
        axes.set(
            xlabel=wrapped(chart.x_label, _CHARACTERS_ACROSS),
            ylabel=wrapped(chart.y_label, _CHARACTERS_UP),
        )
        files = {}
        for extension in formats:
            figure.savefig(
                buffer := io.BytesIO(), format=extension, dpi=130, metadata=_UNDATED[extension]
            )
            figure.set_layout_engine("none")
            files[extension] = buffer.getvalue()
        return files
