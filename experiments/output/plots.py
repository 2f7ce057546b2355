"""Charts drawn with matplotlib. Names are never read as mathematics."""

import io
import math
import textwrap
import threading
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from experiments.output.words import printable
from genetic.views import AnyChart, Gantt, Grid, Parallel, Plot, Series

_PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a5195", "#8c8c00")
_BLANK, _LIMIT = "#eef1f4", "#b2182b"
_MOST_TICKS = 40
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
_lock = threading.Lock()  # The style is global to matplotlib.


def render(chart: AnyChart, formats: Sequence[str]) -> dict[str, bytes]:
    """The chart as a file in each format: png, svg or pdf."""
    with _lock, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Glyphs missing from the font, or a crowded layout.
        figure = Figure(figsize=(7.5, 4.2), layout="constrained")
        axes = figure.add_subplot()
        _PAINTERS[chart.type](axes, chart)
        axes.set_title(_text(chart.title, 80))
        axes.set(xlabel=_text(chart.x_label, 80), ylabel=_text(chart.y_label, 50))
        files = {}
        for extension in formats:
            figure.savefig(buffer := io.BytesIO(), format=extension, dpi=130)
            figure.set_layout_engine("none")
            files[extension] = buffer.getvalue()
        return files


def _text(text: object, width: int = 32) -> str:
    return "\n".join(textwrap.wrap(printable(text), width, max_lines=2, placeholder="..."))


def _colour(index: int) -> Any:
    return _PALETTE[index] if index < len(_PALETTE) else matplotlib.colormaps["tab20b"](index % 20)


def _legend(axes: Axes, entries: Sequence[tuple[Any, str]]) -> None:
    """Handles are passed by hand, or a name that starts with an underscore would be dropped."""
    if entries:
        handles, labels = zip(*entries[:20], strict=True)
        axes.legend(handles, map(_text, labels), loc="upper left", bbox_to_anchor=(1, 1))


def _name_ticks(axis: Any, names: Sequence[object], most: int = _MOST_TICKS) -> None:
    every = math.ceil(len(names) / most) or 1
    labels = [_text(name) for name in names[::every]]
    crowded = axis.axis_name == "x" and len(labels) * max(map(len, labels), default=0) > 70
    slant = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axis.set_ticks(range(0, len(names), every), labels, **slant)


def _fit_rows(axes: Axes, rows: int) -> None:
    figure: Any = axes.figure
    figure.set_figheight(min(11, max(2.6, 1.4 + 0.24 * rows)))


def _plot(axes: Axes, chart: Plot) -> None:
    names = list(dict.fromkeys(x for each in chart.series for x in each.x if isinstance(x, str)))
    entries, tops = [], dict[float, float]()
    for index, series in enumerate(chart.series):
        x = np.array([names.index(v) if isinstance(v, str) else v for v in series.x], dtype=float)
        handle = _series(axes, series, x, _colour(index), tops)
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
        _name_ticks(axes.xaxis, names)
    elif not chart.log_x and all(isinstance(x, int) for each in chart.series for x in each.x):
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    axes.grid(axis="y")
    _legend(axes, entries if len(chart.series) > 1 else [])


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
        "limit": {"drawstyle": "steps-mid", "linestyle": "--", "color": _LIMIT, "marker": "_"},
        "highlight": {"marker": "*", "markersize": 15, "linestyle": "none", "color": _LIMIT},
    }
    return axes.plot(x, y, **({"color": colour} | looks[series.style]))[0]


def _grid(axes: Axes, chart: Grid) -> None:
    colours = [_BLANK, *map(_colour, range(len(chart.categories) - 1))]
    axes.imshow(
        chart.cells,
        cmap=ListedColormap(colours),
        vmin=-0.5,
        vmax=len(colours) - 0.5,
        aspect="auto",
        interpolation="none",
    )
    _name_ticks(axes.xaxis, chart.columns, 24)
    _name_ticks(axes.yaxis, chart.rows)
    rows, columns = len(chart.rows), len(chart.columns)
    if max(rows, columns) <= 120:
        line: Any = {"colors": "white", "linewidth": 1.5 if rows <= 40 else 0.5}
        axes.hlines(np.arange(rows - 1) + 0.5, -0.5, columns - 0.5, **line)
        axes.vlines(np.arange(columns - 1) + 0.5, -0.5, rows - 0.5, **line)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    _fit_rows(axes, rows)
    _legend(
        axes, [(Patch(color=c), name) for c, name in zip(colours, chart.categories, strict=True)]
    )


def _gantt(axes: Axes, chart: Gantt) -> None:
    rows = len(chart.rows)
    lengths = np.subtract(chart.ends, chart.starts)
    axes.barh(range(rows), lengths, left=chart.starts, height=0.7, color=_colour(0))
    axes.set_ylim(rows - 0.5, -0.5)
    _name_ticks(axes.yaxis, chart.rows)
    _fit_rows(axes, rows)
    if chart.moments:
        lines = axes.vlines(chart.moments, -0.5, rows - 0.5, _colour(1), "dashed", linewidth=1)
        _legend(axes, [(lines, chart.moment_label)])


def _parallel(axes: Axes, chart: Parallel) -> None:
    values = np.array([*chart.values, chart.highlight], dtype=float)
    low, high = values.min(axis=0), values.max(axis=0)
    best, worst = np.where(chart.maximised, high, low), np.where(chart.maximised, low, high)
    heights = (values - worst) / np.where(high > low, best - worst, 1)
    axes.plot(
        heights[:-1].T, color=_colour(0), alpha=max(0.1, min(0.8, 15 / len(values))), linewidth=1
    )
    (line,) = axes.plot(heights[-1], color=_LIMIT, linewidth=2.5, marker="o")
    axes.vlines(range(len(chart.axes)), 0, 1, "#333333", linewidth=1)
    for place in range(len(chart.axes)):
        axes.text(place, 1.03, f"{best[place]:.4g}", ha="center")
        axes.text(place, -0.03, f"{worst[place]:.4g}", ha="center", va="top")
    _name_ticks(axes.xaxis, chart.axes)
    axes.set_yticks([0, 1], ["worst", "best"])
    axes.set(ylim=(-0.12, 1.12), xlim=(-0.3, len(chart.axes) - 0.7))
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    _legend(axes, [(line, chart.highlight_label)])


_PAINTERS: dict[str, Any] = {"parallel": _parallel, "plot": _plot, "grid": _grid, "gantt": _gantt}
