"""Colours, labels and legends that all charts share."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from experiments.output.words import printable

_PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a5195", "#8c8c00")
BLANK, ALERT = "#eef1f4", "#b2182b"
_MOST_TICKS = 40
_MOST_LEGEND_ENTRIES = 40
_MOST_LINES = 4
"""Of a label. Names made of three or four settings fit."""
_LINE_INCHES = 0.17
_DASHES = ("solid", "dashed", "dotted")


def wrapped(text: object, width: int = 32, most_lines: int = _MOST_LINES) -> str:
    """A long text loses its middle, since names made from settings differ at their ends."""
    lines = textwrap.wrap(printable(text), width)
    if len(lines) > most_lines:
        kept = most_lines // 2
        lines = [*lines[: kept - 1], f"{lines[kept - 1]}...", *lines[-kept:]]
    return "\n".join(lines)


def line_look(index: int) -> dict[str, Any]:
    """Lines are too thin to be told apart by shades, so the colours come round with other dashes."""
    turn, place = divmod(index, len(_PALETTE))
    if turn >= len(_DASHES):
        return {"color": colour_of(index)}
    return {"color": _PALETTE[place], "linestyle": _DASHES[turn]}


def colour_of(index: int) -> Any:
    if index < len(_PALETTE):
        return _PALETTE[index]
    return matplotlib.colormaps["tab20b"]((4 * index + index // 5) % 20)  # Hues before shades.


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
    lines = sum(label.count("\n") + 1.4 for label in labels)
    figure.set_figheight(max(figure.get_figheight(), 0.8 + _LINE_INCHES * lines))


def say_empty(axes: Axes, text: str) -> None:
    """Words in place of marks, on axes that have none."""
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", color=ALERT)


def name_ticks(axis: Any, names: Sequence[object], most: int = _MOST_TICKS) -> None:
    every = math.ceil(len(names) / most) or 1
    names_shown = names[::every]
    room = 70 // max(1, len(names_shown)) if axis.axis_name == "x" else 32
    words = [word for name in names_shown for word in str(name).split()]
    crowded = (
        axis.axis_name == "x"
        and max([*map(len, words), *(len(str(name)) / 2 for name in names_shown)], default=0) > room
    )
    labels = [wrapped(name, 18 if crowded else max(room, 4), 2) for name in names_shown]
    slant = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axis.set_ticks(range(0, len(names), every), labels, **slant)


def fit_rows(axes: Axes, rows: int) -> None:
    figure: Any = axes.figure
    figure.set_figheight(min(11, max(2.6, 1.4 + 0.24 * rows)))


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
    figure.set_figheight(max(2.6, 1.4 + len(names) * _LINE_INCHES * (lines + 0.9)))
