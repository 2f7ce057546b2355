"""The frame of a chart that is as tall as its rows need. Its y axis counts inches downwards.

Such a chart may have a thousand labels, and matplotlib's own layout would measure each several times.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from experiments.output.charts.lettering import LINE, POINTS, fitted, most_lines, widest
from experiments.output.charts.style import NARROW, WIDE, counted_beyond, entitle

PAD = 0.05
"""Around a label."""
_RIGHT = 0.3
"""The margin for half of the last number on the x axis."""
_MOST_BESIDE_NARROW = 2.6
"""Longer names of rows would leave too little of a narrow figure."""
_TICKS, _AXIS_LINE, _TITLE_LINE = 0.3, 0.19, 0.22
"""Heights: of the numbers on the x axis, and of a line of its label and of the title."""
_KEY, _KEY_TEXT = 0.5, 3.0
"""The width of a legend's entry without its text, and the most that the text may take."""
_KEY_GAP = 0.08
"""Between two rows of a legend."""

Box = tuple[float, float, float, float]
"""Left, right, top and bottom."""


class Sheet(NamedTuple):
    """The width of a figure, and of the names to the left of its axes."""

    width: float
    left: float

    @classmethod
    def beside(cls, names: Sequence[str], least_room: float) -> "Sheet":
        """A narrow sheet if that leaves so much room beside the names, and otherwise a wide one."""
        narrow = cls(NARROW, widest(names) + 4 * PAD)
        fits = narrow.room >= least_room and narrow.left <= _MOST_BESIDE_NARROW
        return narrow if fits else cls(WIDE, narrow.left)

    @property
    def room(self) -> float:
        """The width of the axes."""
        return self.width - self.left - _RIGHT

    def finish(self, axes: Axes, height: float, key: Sequence[tuple[Any, str]]) -> None:
        """Size the figure around axes of that height, with a legend and the title above them."""
        figure: Any = axes.figure
        axes.set_ylim(height, 0)
        axes.yaxis.set_visible(False)
        axes.spines["left"].set_visible(False)
        below = 2 * PAD
        if axes.xaxis.get_visible():
            below += _TICKS + _AXIS_LINE * most_lines([axes.get_xlabel()])
            axes.xaxis.set_label_coords(0.5, -_TICKS / height)
        legend, title = self._add_key(axes, key), axes.get_title("left")
        entitle(axes, title, above=legend + 2 * PAD)
        whole = below + height + legend + _TITLE_LINE * most_lines([title]) + 2 * PAD
        figure.set_layout_engine(None)
        figure.set_size_inches(self.width, whole)
        axes.set_position(
            (self.left / self.width, below / whole, self.room / self.width, height / whole)
        )

    def _add_key(self, axes: Axes, key: Sequence[tuple[Any, str]]) -> float:
        """Add the legend, and give its height."""
        if not (shown := counted_beyond(key)):
            return 0
        names = [fitted(name, _KEY_TEXT, 2) for _, name in shown]
        columns = int((self.width - 2 * _RIGHT) // (widest(names) + _KEY))
        axes.legend(
            [handle for handle, _ in shown],
            names,
            loc="lower right",
            bbox_to_anchor=(1, 1),
            ncols=columns,
            fontsize=POINTS,
            borderaxespad=0,
            handlelength=1.2,
            columnspacing=1.5,
        )
        return -(-len(names) // columns) * (LINE * most_lines(names) + _KEY_GAP) + PAD


def row_height(labels: Sequence[str]) -> float:
    """What the tallest of some labels needs."""
    return LINE * most_lines(labels) + PAD


def fill(
    axes: Axes, boxes: Sequence[Box], colour: Any, edge: str = "none", zorder: int = 2
) -> None:
    """Many boxes of one colour as a single path, which is quick to draw and small to store."""
    if boxes:
        corners = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, x1, y0, y1 in boxes]
        path = Path.make_compound_path_from_polys(np.array(corners))
        look: Any = {"facecolor": colour, "edgecolor": edge, "linewidth": 0.8, "zorder": zorder}
        axes.add_artist(PathPatch(path, snap=False, **look))
