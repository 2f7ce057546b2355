"""Charts drawn with matplotlib. Names are never read as mathematics."""

import io
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from experiments.output.charts import fronts, paper, plans, series, stops, studies
from experiments.output.charts.fonts import finding_quietly, fonts_for, missing_letters_warning
from experiments.output.charts.lettering import fitted
from experiments.output.charts.style import NARROW, TITLE_WIDTH, entitle, show_scale, wrapped
from experiments.output.charts.types import (
    Bars,
    Boxes,
    HeatMap,
    Parallel,
    ProbabilityPlot,
    StopChart,
    Tornado,
)
from genetic.contract.charts import Chart, Gantt, Grid, Plot

_PAINTERS: dict[type[Chart], Any] = {
    Plot: series.draw_plot,
    Grid: plans.draw_grid,
    Gantt: plans.draw_gantt,
    StopChart: stops.draw_stop,
    Parallel: fronts.draw_parallel,
    ProbabilityPlot: paper.draw_probability_plot,
    Boxes: studies.draw_boxes,
    Bars: studies.draw_bars,
    HeatMap: studies.draw_heat,
    Tornado: studies.draw_tornado,
}
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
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
_lock = threading.RLock()  # The style is global to matplotlib.
_CHARACTERS_ACROSS, _CHARACTERS_UP = 60, 36
"""Axis labels wrap at these lengths, to fit the figure's width and its height."""
_DPI, _TALL_DPI, _TALL_INCHES = 130, 100, 30
"""A PNG of hundreds of rows is coarser, to save time and memory."""
_TITLE_LINES, _BOLD_POINTS = 3, 14
"""A title's bold letters are no wider than plain ones of this size."""
_MANY_LABELS = (Grid, Gantt, StopChart)
"""Their SVG keeps its text as text. Outlines of the letters take ten times as long, and as much room."""


class _StyledFigure(Figure):
    """A figure that keeps its style, since matplotlib makes ticks and finds fonts as it draws."""

    style: dict[Any, Any]

    def draw(self, renderer: Any) -> None:
        with _styled(self.style):
            super().draw(renderer)

    def get_tightbbox(self, *arguments: Any, **options: Any) -> Any:
        with _styled(self.style):
            return super().get_tightbbox(*arguments, **options)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with _styled(self.style):
            super().savefig(*arguments, **options)


@contextmanager
def _styled(style: dict[Any, Any]) -> Iterator[None]:
    with _lock, matplotlib.rc_context(style), finding_quietly(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A crowded layout, or a warning for each missing glyph.
        yield


def figure_of(chart: Chart) -> Figure:
    """The chart as a figure, which may be drawn or saved at any later time."""
    with _lock:
        if text := missing_letters_warning([chart]):
            warnings.warn(text, stacklevel=2)
    return _figure(chart)


def _figure(chart: Chart) -> Figure:
    with _lock:
        style = _STYLE | fonts_for(chart).style(svg_as_text=isinstance(chart, _MANY_LABELS))
    with _styled(style):
        figure = _StyledFigure(figsize=(NARROW, 4.2), layout="constrained")
        figure.style = style
        axes = figure.add_subplot()
        entitle(axes, fitted(chart.title, TITLE_WIDTH, _TITLE_LINES, _BOLD_POINTS))
        axes.set(
            xlabel=wrapped(chart.x_label, _CHARACTERS_ACROSS),
            ylabel=wrapped(chart.y_label, _CHARACTERS_UP),
        )
        paint = next(paint for kind, paint in _PAINTERS.items() if isinstance(chart, kind))
        paint(axes, chart)
        show_scale(axes)
    return figure


def render(chart: Chart, formats: Sequence[str]) -> dict[str, bytes]:
    """The chart as a file in each format: png, svg or pdf."""
    figure, files = _figure(chart), {}
    dpi = _DPI if figure.get_figheight() < _TALL_INCHES else _TALL_DPI
    for extension in formats:
        figure.savefig(
            buffer := io.BytesIO(), format=extension, dpi=dpi, metadata=_UNDATED[extension]
        )
        figure.set_layout_engine(None)
        files[extension] = buffer.getvalue()
    return files
