"""Colours, labels and legends that all charts share."""

import math
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from experiments.output.fitted_text import lines_of
from experiments.output.words import printable

_PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a5195", "#8c8c00")
BLANK, ALERT = "#eef1f4", "#b2182b"
_MOST_TICKS = 40
"""Labels on one axis. With more names, only every second, third and so on is shown."""
_MOST_LEGEND_ENTRIES = 40
"""The figure grows with its legend, so further entries are only counted."""
_MOST_LINES = 4
"""Lines in one label: enough for a variant's name that lists three or four settings."""
_LINE_INCHES = 0.17
"""The height of a line of text in matplotlib's default font."""
_DASHES = ("solid", "dashed", "dotted")
_LABEL_CHARACTERS = 32
"""Labels beside the axes wrap here, which leaves most of the width to the plot."""
_X_AXIS_CHARACTERS = 70
"""Roughly what fits along the x axis. Its labels share this, and are slanted if they need more."""
_SLANTED_CHARACTERS, _LEAST_CHARACTERS = 18, 4
"""Slanted labels wrap at the first, as they take height from the plot. None wraps below the second."""
_LEGEND_ENTRY_LINES, _LEGEND_MARGIN_INCHES = 1.4, 0.8
"""A one-line entry with the gap after it, and the room above and below the legend."""
_MARGIN_INCHES = 1.4
"""The height that the title and the x axis take, in a chart with a row for each name."""
_ROW_INCHES, _ROW_GAP_LINES = 0.24, 0.9
"""The height of a row with a one-line label, and the gap between rows whose labels may wrap."""
_LEAST_INCHES, _MOST_INCHES = 2.6, 11
"""A chart of few rows is still not a strip, and one of many is no taller than a page."""


def wrapped(text: object, width: int = _LABEL_CHARACTERS, most_lines: int = _MOST_LINES) -> str:
    """Text in lines. If they are too many the middle is cut, as variants' names differ at the end."""
    return "\n".join(lines_of(printable(text), width, most_lines))


def line_look(index: int) -> dict[str, Any]:
    """A line's colour and dashes. Shades look alike on thin lines, so colours recur with new dashes."""
    turn, place = divmod(index, len(_PALETTE))
    if turn >= len(_DASHES):
        return {"color": colour_of(index)}
    return {"color": _PALETTE[place], "linestyle": _DASHES[turn]}


def colour_of(index: int) -> Any:
    if index < len(_PALETTE):
        return _PALETTE[index]
    # This map has 5 hues in 4 shades each. Go through the hues before taking the next shade.
    return matplotlib.colormaps["tab20b"]((4 * index + index // 5) % 20)


def add_legend(axes: Axes, entries: Sequence[tuple[Any, str]]) -> None:
    """Handles are passed by hand, or a name that starts with an underscore would be dropped."""
    if not entries:
        return
    shown = list(entries[:_MOST_LEGEND_ENTRIES])
    if len(entries) > len(shown):
        shown.append((Patch(visible=False), f"and {len(entries) - len(shown)} more"))
    labels = [wrapped(name) for _, name in shown]
    axes.legend([handle for handle, _ in shown], labels, loc="upper left", bbox_to_anchor=(1, 1))
    figure: Any = axes.figure
    lines = sum(label.count("\n") + _LEGEND_ENTRY_LINES for label in labels)
    figure.set_figheight(max(figure.get_figheight(), _LEGEND_MARGIN_INCHES + _LINE_INCHES * lines))


def say_empty(axes: Axes, text: str) -> None:
    """Words in place of marks, on axes that have none."""
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", color=ALERT)


def name_ticks(axis: Any, names: Sequence[object], most: int = _MOST_TICKS) -> None:
    """Label an axis with at most `most` of the names, evenly spaced, and slanted if crowded."""
    every = math.ceil(len(names) / most) or 1
    names_shown = names[::every]
    room = (
        _X_AXIS_CHARACTERS // max(1, len(names_shown))
        if axis.axis_name == "x"
        else _LABEL_CHARACTERS
    )
    words = [word for name in names_shown for word in str(name).split()]
    crowded = (
        axis.axis_name == "x"
        and max([*map(len, words), *(len(str(name)) / 2 for name in names_shown)], default=0) > room
    )
    labels = [
        wrapped(
            name, _SLANTED_CHARACTERS if crowded else max(room, _LEAST_CHARACTERS), most_lines=2
        )
        for name in names_shown
    ]
    slant = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axis.set_ticks(range(0, len(names), every), labels, **slant)


def fit_rows(axes: Axes, rows: int) -> None:
    figure: Any = axes.figure
    figure.set_figheight(min(_MOST_INCHES, max(_LEAST_INCHES, _MARGIN_INCHES + _ROW_INCHES * rows)))


def name_every_row(axes: Axes, names: Sequence[str]) -> None:
    """Make the figure as tall as it takes to label each row, unless there are far too many."""
    if len(names) > 2 * _MOST_TICKS:
        name_ticks(axes.yaxis, names)
        fit_rows(axes, len(names))
        return
    labels = [wrapped(name) for name in names]
    axes.set_yticks(range(len(names)), labels)
    lines = max((label.count("\n") + 1 for label in labels), default=1)
    figure: Any = axes.figure
    height = _MARGIN_INCHES + len(names) * _LINE_INCHES * (lines + _ROW_GAP_LINES)
    figure.set_figheight(max(_LEAST_INCHES, height))
