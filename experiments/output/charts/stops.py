"""A stop's Gantt chart.

A report may hold a year of these, so the layout is worked out here, in inches. matplotlib's own
would measure every label several times.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Patch
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from rich.cells import cell_len

from experiments.output.charts.style import BLANK, colour_of, wrapped
from experiments.output.charts.types import StopChart, Task

_POINTS, _LINE = 9, 0.15
"""The size of the text, and the height of a line of it."""
_NARROW, _WIDE, _MOST_IN_NARROW = 7.5, 14.0, 12
"""The figure's width, and the most jobs that get the first."""
_PAD, _BETWEEN = 0.05, 0.2
"""Around a label; and between a label and another job, so that it is clear whose label it is."""
_THINNEST = 0.04
"""A bar is no thinner, so that a job that takes no time is still seen."""
_ABOVE, _BELOW, _RIGHT = 0.2, 0.55, 0.2
"""Margins: above the title's last line, for the time axis, and for half of its last number."""
_TITLE_LINE, _KEY = 0.22, 0.6
"""The height of a line of the title, and the width of a legend's entry without its text."""
_LANE_CHARACTERS, _MOST_LINES = 24, 2
_DARK = 0.5
"""Below this brightness, a bar gets white text."""


class _Label(NamedTuple):
    """A job's name, and the stretch of its row that it and the bar take."""

    text: str
    place: float
    align: str
    first: float
    last: float


def draw_stop(axes: Axes, chart: StopChart) -> None:
    """A job whose name does not fit in its bar has it beside the bar, and the next goes a row down."""
    figure: Any = axes.figure
    lanes = [wrapped(name, _LANE_CHARACTERS, _MOST_LINES + 1) for name in chart.lanes]
    width = _NARROW if len(chart.tasks) <= _MOST_IN_NARROW else _WIDE
    left = max(map(_inches, lanes), default=0) + 3 * _PAD
    room = width - left - _RIGHT
    span = max((task.end for task in chart.tasks), default=0) or 1
    top = 0.0
    for number, name in enumerate(lanes):
        tasks = sorted((t for t in chart.tasks if t.lane == number), key=lambda t: (t.start, t.end))
        height = _draw_lane(axes, tasks, top, span / room, room)
        height = max(height, _height([name]) + _PAD)
        _write(axes, -_PAD * span / room, top + height / 2, name, "right", "black")
        if number % 2 == 0:
            _draw_boxes(axes, [(0, span, top, top + height)], facecolors=BLANK, zorder=0)
        top += height
    axes.set(xlim=(0, span), ylim=(top, 0))
    axes.yaxis.set_visible(False)
    axes.spines["left"].set_visible(False)
    axes.locator_params(axis="x", nbins=6, steps=[1, 2, 5, 10])
    axes.grid(axis="x", color="#d0d5db")
    legend = _add_key(axes, chart, room)
    title = axes.get_title("left")
    axes.set_title(title, loc="left", x=(_PAD - left) / room, y=1, pad=72 * (legend + _PAD))
    height = _BELOW + top + legend + _TITLE_LINE * title.count("\n") + _ABOVE + 2 * _PAD
    figure.set_layout_engine(None)
    figure.set_size_inches(width, height)
    axes.set_position((left / width, _BELOW / height, room / width, top / height))
    axes.xaxis.set_label_coords(0.5, -2 * _LINE / top)


def _draw_lane(axes: Axes, tasks: list[Task], top: float, per_inch: float, room: float) -> float:
    """Draw one team's jobs, and give the height that they take."""
    starts = [min(task.start / per_inch, room - _THINNEST) for task in tasks]
    bars = [(x, max(t.end / per_inch, x + _THINNEST)) for x, t in zip(starts, tasks, strict=True)]
    labels = [_label(task.name, *bar, room) for task, bar in zip(tasks, bars, strict=True)]
    height, rows, boxes = _height([label.text for label in labels]), _rows(labels), []
    for task, (start, end), label, row in zip(tasks, bars, labels, rows, strict=True):
        upper = top + _PAD + row * (height + _PAD / 2)
        boxes.append((start * per_inch, end * per_inch, upper, upper + height))
        ink = _ink_on(colour_of(task.action)) if label.align == "center" else "black"
        _write(axes, label.place * per_inch, upper + height / 2, label.text, label.align, ink)
    if tasks:
        colours = [colour_of(task.action) for task in tasks]
        _draw_boxes(axes, boxes, facecolors=colours, edgecolors="white", linewidths=0.8, zorder=2)
    return 1.5 * _PAD + (1 + max(rows, default=0)) * (height + _PAD / 2)


def _label(name: str, start: float, end: float, room: float) -> _Label:
    """In the bar if it fits, or else to its right or left. Only if need be does it lose its middle."""
    spaces = {"center": end - start - 2 * _PAD, "left": room - end - _PAD, "right": start - _PAD}
    whole = wrapped(name, max(1, cell_len(name)) * 4, 1)
    text, half = whole, cell_len(whole) // 2
    if _inches(whole) > spaces["center"] > _inches(whole) / 2 and " " in whole:
        gaps = [n for n, letter in enumerate(whole) if letter == " "]
        middle = min(gaps, key=lambda n: abs(cell_len(whole[:n]) - half))
        if _inches(two := f"{whole[:middle]}\n{whole[middle + 1 :]}") <= spaces["center"]:
            text = two
    widest = max(spaces.values())
    characters = int(cell_len(whole) * widest / max(_inches(whole), _PAD))
    while _inches(text) > widest and characters > 1:
        text, characters = wrapped(name, characters, _MOST_LINES), characters - 1
    width = _inches(text)
    if width <= spaces["center"]:
        return _Label(text, (start + end) / 2, "center", start, end)
    if width <= spaces["left"]:
        return _Label(text, end + _PAD, "left", start, end + width + _BETWEEN)
    return _Label(text, start - _PAD, "right", start - width - _BETWEEN, end)


def _rows(labels: Sequence[_Label]) -> list[int]:
    """For each job, the first row in which it is clear of those before it."""
    rows, ends = [], list[float]()
    for label in labels:
        row = next(
            (n for n, end in enumerate(ends) if end <= label.first + _THINNEST / 4), len(ends)
        )
        ends[row : row + 1] = [label.last]
        rows.append(row)
    return rows


def _add_key(axes: Axes, chart: StopChart, room: float) -> float:
    """A legend of this stop's actions above the lanes. Give its height."""
    actions = sorted({task.action for task in chart.tasks})
    names = [wrapped(chart.actions[action], most_lines=_MOST_LINES) for action in actions]
    columns = max(1, int(room // (max(map(_inches, names), default=0) + _KEY)))
    axes.legend(
        [Patch(color=colour_of(action)) for action in actions],
        names,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=columns,
        fontsize=_POINTS,
        borderaxespad=0,
        handlelength=1.2,
        columnspacing=1.5,
    )
    return -(-len(names) // columns) * _height(names) + _PAD


def _draw_boxes(axes: Axes, boxes: Sequence[tuple[float, ...]], **look: Any) -> None:
    corners = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, x1, y0, y1 in boxes]
    axes.add_collection(PolyCollection(corners, **look), autolim=False)


def _write(axes: Axes, x: float, y: float, text: str, align: Any, colour: str) -> None:
    axes.add_artist(
        Text(x, y, text, color=colour, size=_POINTS, ha=align, va="center", clip_on=False)
    )


def _ink_on(colour: Any) -> str:
    red, green, blue = to_rgb(colour)
    return "white" if 0.3 * red + 0.59 * green + 0.11 * blue < _DARK else "black"


def _height(texts: Sequence[str]) -> float:
    return _LINE * (1 + max((text.count("\n") for text in texts), default=0)) + _PAD


def _inches(text: str) -> float:
    families = tuple(matplotlib.rcParams["font.family"])
    return max(_line_inches(line, families) for line in text.split("\n"))


@lru_cache(maxsize=4096)
def _line_inches(line: str, families: tuple[str, ...]) -> float:
    font = FontProperties(family=list(families), size=_POINTS)
    return float(text_to_path.get_text_width_height_descent(line, font, ismath=False)[0]) / 72
