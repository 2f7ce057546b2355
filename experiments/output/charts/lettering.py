"""Measuring text in inches, and writing thousands of labels quickly."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from rich.cells import cell_len

from experiments.output.fitted_text import lines_of, words_of
from experiments.output.words import printable

POINTS, LINE = 9, 0.15
"""The size of a label, and the height of a line of it."""
_POINTS_AN_INCH = 72
_BELOW_THE_MIDDLE = 0.04
"""From the middle of a line to its baseline."""
_STRETCHES = (1, 1.5, 2, 3)
_KNOWN_LETTERS = 8192
"""Widths that are remembered: more than everyday Chinese has letters."""


def inches(text: str, points: float = POINTS) -> float:
    """The width of the longest line, in the present fonts. Kerning may make it a little less."""
    families = tuple(matplotlib.rcParams["font.family"])
    lines = (sum(_advance(letter, families) for letter in line) for line in text.split("\n"))
    return max(lines) * points / _POINTS_AN_INCH


def widest(texts: Iterable[str], points: float = POINTS) -> float:
    """The width of the widest."""
    return max((inches(text, points) for text in texts), default=0)


def most_lines(texts: Iterable[str]) -> int:
    """The lines of the tallest."""
    return 1 + max((text.count("\n") for text in texts), default=0)


@lru_cache(maxsize=_KNOWN_LETTERS)
def _advance(letter: str, families: tuple[str, ...]) -> float:
    """At a size of one point. It is measured between two bars, as a space has no ink."""
    font = FontProperties(family=list(families), size=POINTS)
    with_it, without = (
        text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        for text in (f"|{letter}|", "||")
    )
    return float(with_it - without) / POINTS


def fitted(name: object, width: float, lines: int, points: float = POINTS) -> str:
    """A name in so many lines of that width. Only if need be does it lose its middle."""
    text = whole = printable(name)
    characters = int(cell_len(whole) * width / max(inches(whole, points), width)) + 2
    while inches(text, points) > width and characters > 2:
        characters -= 1
        text = "\n".join(lines_of(whole, characters, lines))
    return text


def told_apart(names: Sequence[str], width: float, lines: int, points: float = POINTS) -> list[str]:
    """The names fitted, in longer lines if some would otherwise lose just what they differ in."""
    for stretch in _STRETCHES:
        texts = [fitted(name, stretch * width, lines, points) for name in names]
        if len(set(texts)) >= len(set(names)):
            break
    return texts


def is_whole(text: str, name: str) -> bool:
    """Whether a fitted name has lost nothing, and is broken only between words or Chinese letters."""
    return words_of(text) == words_of(name)


class _Label(Text):
    """One line. In an SVG that keeps its text as text, the browser aligns it, so it is not measured."""

    def draw(self, renderer: Any) -> None:
        canvas: Any = self.figure.canvas
        if canvas.get_default_filetype() != "svg" or matplotlib.rcParams["svg.fonttype"] != "none":
            super().draw(renderer)
            return
        pen, (x, y) = renderer.new_gc(), self.get_transform().transform(self.get_position())
        y = renderer.get_canvas_width_height()[1] - y  # An SVG counts downwards.
        pen.set_foreground(self.get_color())
        font, angle = self.get_fontproperties(), self.get_rotation()
        renderer.draw_text(pen, x, y, self.get_text(), font, angle, ismath=False, mtext=self)
        pen.restore()


def write(axes: Axes, x: float, y: float, text: str, align: str, colour: str = "black") -> None:
    """Text whose middle is at `y`, on axes that count inches downwards."""
    lines = text.split("\n")
    first = y - LINE * (len(lines) - 1) / 2 + _BELOW_THE_MIDDLE
    for number, line in enumerate(lines):
        _add(axes, x, first + number * LINE, line, ha=align, color=colour)


def write_upright(axes: Axes, x: float, y: float, line: str, per_inch: float) -> None:
    """One line that runs upwards from `y`. An inch across is `per_inch` on the x axis."""
    place = x + _BELOW_THE_MIDDLE * per_inch
    _add(axes, place, y, line, rotation=90, rotation_mode="anchor")


def _add(axes: Axes, x: float, y: float, line: str, **look: Any) -> None:
    if line:
        axes.add_artist(_Label(x, y, line, size=POINTS, clip_on=False, **look))
