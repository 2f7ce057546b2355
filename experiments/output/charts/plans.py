"""Plans with a row for each thing. Every row is named, so the figure is as tall as that takes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from experiments.output.charts.lettering import (
    LINE,
    fitted,
    is_whole,
    told_apart,
    widest,
    write,
    write_upright,
)
from experiments.output.charts.sheet import PAD, Box, Sheet, fill, row_height
from experiments.output.charts.style import BLANK, RULES, colour_of, wrapped
from experiments.output.words import printable
from genetic.contract.charts import Gantt, Grid, Plot

_NAME_INCHES, _UPRIGHT_INCHES = 4.2, 1.8
"""The most that a line of a row's name may take, and a column's name that is turned upright."""
_MOST_NAMED = 1000
"""With more rows, a PNG would be too large to open. Only every second, third and so on is named."""
_BLOCK_ROWS = 50
"""A grid's columns are named again after so many rows, about once a screen."""
_COLUMN_INCHES = 0.22
"""A grid whose columns would be narrower gets a wide figure."""
_LEAST_RULED = 0.08
"""White lines between smaller cells would hide the cells."""
_BAR, _THINNEST = 0.7, 0.02
"""The height of a bar as a share of its row, and its least width in inches."""
_TICKS_INCHES = 0.3
"""The height of the numbers above a Gantt chart that is too tall to see those below."""
_AXIS_CHARACTERS = 60
_GREY = "#55606e"

_Span = tuple[int, float, float]
"""A bar's row, start and end."""


class _Rows(NamedTuple):
    """The names beside the rows, the height of a row, and how many rows there are to a name."""

    names: list[str]
    height: float
    every: int


def _rows(names: Sequence[str]) -> _Rows:
    every = math.ceil(len(names) / _MOST_NAMED) or 1
    shown = [
        fitted(name, _NAME_INCHES, 2) if n % every == 0 else "" for n, name in enumerate(names)
    ]
    return _Rows(shown, row_height(shown) / every, every)


def draw_grid(axes: Axes, chart: Grid) -> None:
    rows, count = _rows(chart.rows), len(chart.columns)
    cells = np.reshape(chart.cells, (len(chart.rows), count))
    corner = fitted(chart.y_label, _NAME_INCHES, 1)
    sheet = Sheet.beside([corner, *rows.names], _COLUMN_INCHES * count)
    per_inch, size = max(1, count) / sheet.room, _BLOCK_ROWS * rows.every
    colours = [BLANK, *map(colour_of, range(len(chart.categories) - 1))]
    boxes: list[list[Box]] = [[] for _ in colours]
    write(axes, count / 2, LINE / 2, fitted(chart.x_label, sheet.room, 1), "center", _GREY)
    top = LINE
    for start in range(0, len(cells), size):
        top = _name_columns(axes, chart.columns, top + PAD, per_inch)
        write(axes, -PAD * per_inch, top - row_height([corner]) / 2, corner, "right", _GREY)
        block = cells[start : start + size]
        edges = top + rows.height * np.arange(len(block) + 1)
        for name, upper in zip(rows.names[start:], edges[:-1], strict=False):
            write(axes, -PAD * per_inch, upper + rows.height / 2, name, "right")
        boxes[0].append((0, count, top, edges[-1]))
        for row, column in np.argwhere(block):
            boxes[block[row, column]].append((column, column + 1, edges[row], edges[row + 1]))
        if rows.height >= _LEAST_RULED:
            axes.hlines(edges, 0, count, "white", linewidth=1, zorder=2.5)
        if 1 / per_inch >= _LEAST_RULED:
            axes.vlines(range(1, count), top, edges[-1], "white", linewidth=1, zorder=2.5)
        top = edges[-1]
    for colour, own in zip(colours, boxes, strict=True):
        fill(axes, own, colour)
    axes.set_xlim(0, max(1, count))
    axes.xaxis.set_visible(False)
    axes.spines[:].set_visible(False)
    key = [(Patch(color=c), name) for c, name in zip(colours, chart.categories, strict=True)]
    sheet.finish(axes, top, key)


def _name_columns(axes: Axes, names: Sequence[str], top: float, per_inch: float) -> float:
    """Write the names, upright if they are crowded, and give the height at which they end."""
    texts, room = list(map(printable, names)), 1 / per_inch - PAD / 2
    level = [fitted(text, room, 3) for text in texts]
    if all(map(is_whole, level, texts)) and widest(level) <= room:
        for column, text in enumerate(level):
            write(axes, column + 0.5, top + row_height(level) / 2, text, "center")
        return top + row_height(level)
    upright = told_apart(texts, _UPRIGHT_INCHES, 1)
    bottom = top + max(LINE, widest(upright)) + PAD
    for column in range(0, len(upright), math.ceil(LINE * per_inch)):
        write_upright(axes, column + 0.5, bottom, upright[column], per_inch)
    return bottom + PAD


def draw_gantt(axes: Axes, chart: Gantt) -> None:
    spans = list(zip(range(len(chart.rows)), chart.starts, chart.ends, strict=True))
    sheet, top, bottom = _draw_rows(
        axes, chart.rows, chart.y_label, [spans], chart.moments, _THINNEST
    )
    key = []
    if chart.moments:
        lines = axes.vlines(chart.moments, top, bottom, colour_of(1), "dashed", linewidth=1)
        key.append((lines, chart.moment_label))
    sheet.finish(axes, bottom, key)


def draw_lying_bars(axes: Axes, chart: Plot, names: Sequence[str]) -> None:
    """A plot of stacked bars on its side, with a row for each name."""
    row_of, ends = {name: row for row, name in enumerate(names)}, dict.fromkeys(names, 0.0)
    groups: list[list[_Span]] = [[] for _ in chart.series]
    for series, spans in zip(chart.series, groups, strict=True):
        for name, value in zip(series.x, series.y, strict=True):
            if value is not None and math.isfinite(value):
                spans.append((row_of[name], ends[name], ends[name] + value))
                ends[name] += value
    axes.set_xlabel(wrapped(chart.y_label, _AXIS_CHARACTERS))
    sheet, _, bottom = _draw_rows(axes, names, chart.x_label, groups, [0], 0)
    key = [(Patch(color=colour_of(n)), s.label) for n, s in enumerate(chart.series) if s.label]
    sheet.finish(axes, bottom, key)


def _draw_rows(
    axes: Axes,
    names: Sequence[str],
    heading: str,
    groups: Sequence[Sequence[_Span]],
    marks: Sequence[float],
    thinnest: float,
) -> tuple[Sheet, float, float]:
    """Named rows, and each group's bars in a colour. The x axis also reaches the `marks`.

    Give the sheet, and the heights at which the rows start and end.
    """
    rows, tall = _rows(names), len(names) > _BLOCK_ROWS
    corner = fitted(heading, _NAME_INCHES, 1)
    sheet = Sheet.beside([corner, *rows.names], 0)
    groups = [
        [span for span in spans if np.isfinite(np.array(span, float)).all()] for spans in groups
    ]
    reach = [*marks, *(x for spans in groups for _, *ends in spans for x in ends)]
    first = min(reach, default=0)
    length = (max(reach, default=0) - first or 1) * (1 + 2 * PAD / sheet.room)
    per_inch, top = length / sheet.room, _TICKS_INCHES if tall or corner else 0
    middles = top + rows.height * (np.arange(len(names)) + 0.5)
    bottom, half = top + rows.height * max(1, len(names)), rows.height / 2
    write(axes, first - 2 * PAD * per_inch, top - LINE, corner, "right", _GREY)
    for name, middle in zip(rows.names, middles, strict=True):
        write(axes, first - PAD * per_inch, middle, name, "right")
    fill(axes, [(first, first + length, y - half, y + half) for y in middles[::2]], BLANK, zorder=0)
    for index, spans in enumerate(groups):
        bars = []
        for row, *ends in spans:
            end = max(*ends, min(ends) + thinnest * per_inch)
            bars.append((min(ends), end, middles[row] - _BAR * half, middles[row] + _BAR * half))
        fill(axes, bars, colour_of(index))
    axes.set_xlim(first, first + length)
    axes.locator_params(axis="x", nbins=6)
    axes.grid(axis="x", color=RULES)
    if tall:
        axes.tick_params(labeltop=True)
        for tick in axes.xaxis.get_major_ticks():
            tick.label2.set_y(1 - top / bottom)
    return sheet, top, bottom
