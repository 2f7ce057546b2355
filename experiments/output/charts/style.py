"""Colours, labels and legends that all charts share."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import FixedLocator, ScalarFormatter
from matplotlib.transforms import ScaledTranslation, blended_transform_factory

from experiments.output.charts.lettering import fitted, is_whole, most_lines, told_apart, widest
from experiments.output.fitted_text import lines_of
from experiments.output.words import printable

_PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a5195", "#8c8c00")
BLANK, ALERT = "#eef1f4", "#b2182b"
RULES = "#d0d5db"
NARROW, WIDE = 7.5, 13.0
"""In inches: the usual figure, of which the page shows two side by side, and one that needs more."""
TITLE_WIDTH = 7.2
"""What a title may take of a narrow figure."""
_TITLE_INDENT, _TITLE_GAP = 0.08, 0.1
_IN_FULL = (-5, 9)
"""The powers of ten between which the y axis needs no factor."""
_TICK_POINTS, _LINE_INCHES = 10, 0.18
"""The size of matplotlib's usual text, and the height of a line of it."""
_MOST_LEGEND_ENTRIES = 40
"""The figure grows with its legend, so further entries are only counted."""
_MOST_LINES = 4
"""Lines in one label: enough for a variant's name that lists three or four settings."""
_DASHES = ("solid", "dashed", "dotted")
_LABEL_CHARACTERS = 32
"""Labels beside the axes wrap here, which leaves most of the width to the plot."""
_BESIDE_INCHES, _LEGEND_KEY_INCHES = 1.2, 0.7
"""The width of a y axis with its numbers, and of a legend without its text."""
_LEAST_PLOT_INCHES = 3.0
"""A figure whose labels would leave less for the plot is made wide."""
_COLUMN_GAP, _COLUMNS_BESIDE = 0.05, 0.1
"""Between two names on the x axis, in inches; and the share of that axis that its margins take."""
_UPRIGHT_INCHES, _UPRIGHT_LINES = 2.2, 3
"""The length and the lines of a name that is turned upright, which makes the figure taller."""
_SLANTED_INCHES = 1.5
"""Shorter names are only slanted, if they are far enough apart. Longer ones would leave the figure."""
_LEGEND_ENTRY_LINES, _LEGEND_MARGIN_INCHES = 1.4, 1.2
"""A one-line entry with the gap after it, and the room above and below the legend."""
_MARGIN_INCHES, _ROW_GAP_LINES = 1.4, 0.8
"""The height that the title and the x axis take, and the gap between rows."""
_LEAST_INCHES = 2.6
"""A chart of few rows is still not a strip."""
_MOST_NAMED_ROWS = 500
"""With more, only every second, third and so on is named."""


def wrapped(text: object, width: int = _LABEL_CHARACTERS, lines: int = _MOST_LINES) -> str:
    """Text in lines. If they are too many the middle is cut, as variants' names differ at the end."""
    return "\n".join(lines_of(printable(text), width, lines))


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


def entitle(axes: Axes, title: str, above: float = _TITLE_GAP) -> None:
    """A title so many inches above the axes. It starts at the figure's edge, whatever is beside them."""
    figure: Any = axes.figure
    corner = blended_transform_factory(figure.transFigure, axes.transAxes)
    shift = ScaledTranslation(_TITLE_INDENT, above, figure.dpi_scale_trans)
    axes.set_title(title, loc="left", y=1).set_transform(corner + shift)


def show_scale(axes: Axes) -> None:
    """Write the y axis's millions in full. A factor that is still needed gets room under the title."""
    numbers = axes.yaxis.get_major_formatter()
    if axes.yaxis.get_visible() and isinstance(numbers, ScalarFormatter):
        numbers.set_powerlimits(_IN_FULL)
        numbers.set_locs(list(axes.yaxis.get_majorticklocs()))
        if numbers.get_offset():
            entitle(axes, axes.get_title("left"), _TITLE_GAP + _LINE_INCHES)


def counted_beyond(entries: Sequence[tuple[Any, str]]) -> list[tuple[Any, str]]:
    """The entries that a legend has room for, and one that counts the rest."""
    shown = list(entries[:_MOST_LEGEND_ENTRIES])
    if len(entries) > len(shown):
        shown.append((Patch(visible=False), f"and {len(entries) - len(shown)} more"))
    return shown


def add_legend(axes: Axes, entries: Sequence[tuple[Any, str]]) -> None:
    """Handles are passed by hand, or a name that starts with an underscore would be dropped."""
    if not (shown := counted_beyond(entries)):
        return
    labels = [wrapped(name) for _, name in shown]
    axes.legend([handle for handle, _ in shown], labels, loc="upper left", bbox_to_anchor=(1, 1))
    figure: Any = axes.figure
    lines = sum(label.count("\n") + _LEGEND_ENTRY_LINES for label in labels)
    figure.set_figheight(max(figure.get_figheight(), _LEGEND_MARGIN_INCHES + _LINE_INCHES * lines))
    make_room(axes, _LEAST_PLOT_INCHES)


def say_empty(axes: Axes, text: str) -> None:
    """Words in place of marks, on axes that have none."""
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", color=ALERT)


def make_room(axes: Axes, needed: float) -> float:
    """Make the figure wide if its plot would have fewer inches than needed. Give those that it has."""
    figure: Any = axes.figure
    beside = _BESIDE_INCHES
    if legend := axes.get_legend():
        beside += _LEGEND_KEY_INCHES + text_width(text.get_text() for text in legend.get_texts())
    if isinstance(axes.yaxis.get_major_locator(), FixedLocator):
        beside += text_width(text.get_text() for text in axes.get_yticklabels())
    if figure.get_figwidth() - beside < needed:
        figure.set_figwidth(WIDE)
    return float(figure.get_figwidth() - beside)


def text_width(texts: Iterable[str]) -> float:
    """The inches of the widest, at the usual size."""
    return widest(texts, _TICK_POINTS)


def name_columns(axes: Axes, names: Sequence[object]) -> None:
    """Name the places 0, 1 and so on of the x axis. Call it once the rest is beside the axes.

    Crowded names are turned. If even a wide figure cannot hold them all, some are left out.
    """
    texts, count = list(map(printable, names)), max(1, len(names)) * (1 + _COLUMNS_BESIDE)
    upright = told_apart(texts, _UPRIGHT_INCHES, _UPRIGHT_LINES, _TICK_POINTS)
    each = make_room(axes, count * (_LINE_INCHES * most_lines(upright) + _COLUMN_GAP)) / count
    level = [fitted(text, each - _COLUMN_GAP, _MOST_LINES, _TICK_POINTS) for text in texts]
    figure: Any = axes.figure
    if all(map(is_whole, level, texts)) and text_width(level) <= each - _COLUMN_GAP:
        axes.set_xticks(range(len(names)), level)
        figure.set_figheight(figure.get_figheight() + _LINE_INCHES * (most_lines(level) - 1))
        return
    lines, every = max(1, int(each // _LINE_INCHES)), math.ceil(_LINE_INCHES / each)
    if lines < most_lines(upright):
        upright = told_apart(texts, _UPRIGHT_INCHES, lines, _TICK_POINTS)
    turn: Any = {"rotation": 90, "ma": "right"}
    if each >= 2 * _LINE_INCHES and text_width(upright) <= _SLANTED_INCHES:
        turn = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
    axes.set_xticks(range(0, len(names), every), upright[::every], **turn)
    figure.set_figheight(figure.get_figheight() + text_width(upright))


def name_rows(axes: Axes, names: Sequence[str]) -> None:
    """Make the figure as tall as it takes to label each row, unless there are far too many."""
    every = math.ceil(len(names) / _MOST_NAMED_ROWS) or 1
    labels = [wrapped(name) for name in names[::every]]
    axes.set_yticks(range(0, len(names), every), labels)
    figure: Any = axes.figure
    figure.set_figheight(_LEAST_INCHES)
    heighten_rows(axes, len(labels), labels)
    make_room(axes, _LEAST_PLOT_INCHES)


def heighten_rows(axes: Axes, rows: int, labels: Sequence[str]) -> None:
    """Make the figure so tall that each row could hold any of the labels."""
    figure: Any = axes.figure
    height = _MARGIN_INCHES + rows * _LINE_INCHES * (most_lines(labels) + _ROW_GAP_LINES)
    figure.set_figheight(max(figure.get_figheight(), height))
