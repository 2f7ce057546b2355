"""Colours, labels and legends that all charts share."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes

from experiments.output.words import printable

_PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a5195", "#8c8c00")
BLANK, ALERT = "#eef1f4", "#b2182b"
_MOST_TICKS = 40


def wrapped(text: object, width: int = 32) -> str:
    return "\n".join(textwrap.wrap(printable(text), width, max_lines=2, placeholder="..."))


def colour_of(index: int) -> Any:
    if index < len(_PALETTE):
        return _PALETTE[index]
    return matplotlib.colormaps["tab20b"]((4 * index + index // 5) % 20)  # Hues before shades.


def add_legend(axes: Axes, entries: Sequence[tuple[Any, str]]) -> None:
    """Handles are passed by hand, or a name that starts with an underscore would be dropped."""
    if entries:
        handles, labels = zip(*entries[:20], strict=True)
        axes.legend(handles, map(wrapped, labels), loc="upper left", bbox_to_anchor=(1, 1))


def name_ticks(axis: Any, names: Sequence[object], most: int = _MOST_TICKS) -> None:
    every = math.ceil(len(names) / most) or 1
    names_shown = names[::every]
    room = 70 // max(1, len(names_shown)) if axis.axis_name == "x" else 32
    words = [word for name in names_shown for word in str(name).split()]
    crowded = (
        axis.axis_name == "x"
        and max([*map(len, words), *(len(str(name)) / 2 for name in names_shown)], default=0) > room
    )
    labels = [wrapped(name, 18 if crowded else max(room, 4)) for name in names_shown]
    slant = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axis.set_ticks(range(0, len(names), every), labels, **slant)


def fit_rows(axes: Axes, rows: int) -> None:
    figure: Any = axes.figure
    figure.set_figheight(min(11, max(2.6, 1.4 + 0.24 * rows)))
