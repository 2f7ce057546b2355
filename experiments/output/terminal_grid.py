"""A plan's grid in the terminal, with a letter for each action."""

from collections.abc import Sequence

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from experiments.output.fitted_text import lines_of, shortened
from experiments.output.terminal_tables import MOST_BLOCKS, MOST_ROWS, say_wrapped
from experiments.output.words import printable
from genetic import Grid

_COLOURS = ("blue", "dark_orange", "green", "magenta", "cyan", "red")
_MOST_LINES = 4
_SHARE_FOR_NAMES = 0.4
"""Of the terminal's width. Longer names lose their middle, to leave room for the cells."""


def show_grid(console: Console, grid: Grid) -> None:
    """The first rows. Periods that do not fit go on in a block below."""
    marks = [Text(".", "dim")] + [
        Text(symbol, _COLOURS[index % len(_COLOURS)])
        for index, symbol in enumerate(_symbols(grid.categories[1:]))
    ]
    longest = int(_SHARE_FOR_NAMES * console.width)
    names = _names([grid.x_label, *grid.rows[:MOST_ROWS]], longest)
    margin = max(cell_len(line) for lines in names for line in lines)
    widest = console.width - margin - 1
    rows = [[Text(shortened(printable(name), widest), "bold") for name in grid.columns]]
    rows += [[marks[value] for value in row] for row in grid.cells[:MOST_ROWS]]
    width = 1 + max(mark.cell_len for mark in (*rows[0], *marks))
    fitting = max(1, (console.width - margin) // width)
    starts = range(0, len(grid.columns), fitting)
    for start in starts[:MOST_BLOCKS]:
        if start:
            console.print()
        for (name, *rest), row in zip(names, rows, strict=True):
            cells = [Text(" " * (width - mark.cell_len)) + mark for mark in row[start:][:fitting]]
            console.print(Text.assemble(set_cell_size(name, margin), *cells), soft_wrap=True)
            for line in rest:
                console.print(Text(line), soft_wrap=True)
    key = [mark + f" {printable(name)}" for mark, name in zip(marks, grid.categories, strict=True)]
    console.print(Text("   ").join(key))
    if len(grid.rows) > MOST_ROWS or len(starts) > MOST_BLOCKS:
        size = f"{len(grid.rows)} by {len(grid.columns)}"
        say_wrapped(
            console, f"This is the start of a plan of {size}; plan.csv has all of it.", "dim"
        )
    console.print()


def _names(names: Sequence[str], width: int) -> list[list[str]]:
    """The lines of each name: one, unless some would then lose just what they differ in."""
    for most in range(1, _MOST_LINES + 1):
        lines = [lines_of(printable(name), width, most) or [""] for name in names]
        if len(set(map(tuple, lines))) >= len(set(names)):
            break
    return lines


def _symbols(names: Sequence[str]) -> list[str]:
    """Initials if they tell the names apart, or else numbers."""
    initials = [name[:1].upper() for name in names]
    if len(set(initials)) == len(names) and all(i.isascii() and i.isalpha() for i in initials):
        return initials
    return [str(number + 1) for number in range(len(names))]
