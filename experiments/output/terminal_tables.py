"""Lines and tables that fit the terminal. All goes through `Text`, so no name is read as markup."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from experiments.output.fitted_text import broken
from experiments.output.words import cell, label, printable
from genetic import Table

MOST_ROWS = 40
"""About a screenful. The results folder has the rest of a table."""
MOST_BLOCKS = 5
"""What is too wide goes on in a block below. More blocks than this would bury the answer."""
_GAP = 2
"""Characters between two columns."""
_LONGEST_UNBROKEN = 28
"""A column is as wide as its longest word, up to this. One long name must not push out the others."""
_LINES_IN_A_CELL, _NARROWEST_PROSE = 3, 18
"""Text gets the width to fit in so many lines, up to the second. A word to a line is hard to read."""
_TIGHTEST_PROSE = 10
"""Narrow text is still easier to read than rows that are cut in two."""
_MOST_KEYS = 3
"""Columns that may be needed to tell the rows apart, and so are repeated in every block."""
_WIDE_LETTERS = re.compile("[\u2e80-\ua4cf\uac00-\ud7a3\uff00-\uff60]")
"""Chinese, Japanese and Korean, in which a line may end anywhere."""


class _Column(NamedTuple):
    """A column's text, and the widths that it must have and could use."""

    header: str
    cells: list[str]
    numeric: bool
    least: int
    full: int
    tightest: int
    """Still less, if that keeps the table in one block."""


def say(console: Console, text: str, style: str = "") -> None:
    """Print a line as it is."""
    console.print(Text(printable(text, keep="\n"), style), soft_wrap=True)


def say_wrapped(console: Console, text: str, style: str = "") -> None:
    """Print text in lines that fit, broken between words."""
    console.print(Text(printable(text, keep="\n"), style), overflow="fold")


def show_table(console: Console, table: Table, most_rows: int = MOST_ROWS, end: str = "") -> None:
    """A table's first rows. Text wraps, and numbers never do.

    Columns that do not fit go on in a block below, beside those that name the rows.
    """
    rows = table.rows[:most_rows]
    columns = [
        _column(name, [row[place] for row in rows], console.width)
        for place, name in enumerate(table.columns)
    ]
    squeezed = [column._replace(least=column.tightest) for column in columns]
    fits_so = _needed(squeezed) <= console.width < _needed(columns)
    blocks = _blocks(squeezed if fits_so else columns, console.width)
    if table.title:
        say_wrapped(console, table.title, "bold")
    for number, block in enumerate(blocks[:MOST_BLOCKS]):
        if number:
            console.print()
        _show_block(console, block)
    if len(table.rows) > len(rows) or len(blocks) > MOST_BLOCKS:
        size = (
            f"{len(table.rows):,} row{'s' * (len(table.rows) > 1)} by {len(table.columns)} columns"
        )
        say_wrapped(console, f"This is part of {size}; the results folder has all of it.", "dim")
    if end:
        say_wrapped(console, end, "dim")
    console.print()


def show_list(console: Console, entries: Mapping[str, str]) -> None:
    """Names, and beside each a text that wraps."""
    first = max(map(cell_len, entries), default=1)
    widths = [first, max(_NARROWEST_PROSE, console.width - first - _GAP)]
    for entry in entries.items():
        _show_row(console, list(map(printable, entry)), widths, [False, False])


def _column(name: str, values: Sequence[object], room: int) -> _Column:
    header, cells = label(cell(name)), list(map(cell, values))
    numbers = [cell(value) for value in values if type(value) in (int, float)]
    words = _WIDE_LETTERS.sub(" ", " ".join([header, *cells])).split()
    full = max(map(cell_len, cells), default=0)
    longest = max(full, cell_len(header), 1)
    prose = min(_NARROWEST_PROSE, -(-longest // _LINES_IN_A_CELL))
    if _WIDE_LETTERS.search("".join([header, *cells])):
        prose = min(_NARROWEST_PROSE, longest)
    unbroken = min(_LONGEST_UNBROKEN, max(map(cell_len, words), default=1))
    text = min(max(unbroken, prose), (room - _GAP) // 2)
    least = max(1, text, *map(len, numbers))
    tightest = min(least, max(unbroken, _TIGHTEST_PROSE, *map(len, numbers)))
    return _Column(header, cells, bool(numbers), least, max(least, full), tightest)


def _needed(columns: Sequence[_Column]) -> int:
    return sum(column.least + _GAP for column in columns) - _GAP


def _blocks(columns: list[_Column], room: int) -> list[list[_Column]]:
    if _needed(columns) <= room:
        return [columns] if columns else []
    keys = _keys(columns, room)
    rest = columns[len(keys) :]
    blocks = _beside(keys, rest, room)
    # What the last block would leave unused is better spent on the names, in every block.
    while short := [n for n, key in enumerate(keys) if key.least < min(key.full, room // 2)]:
        place = min(short, key=lambda n: keys[n].least)
        keys[place] = keys[place]._replace(least=keys[place].least + 1)
        wider = _beside(keys, rest, room)
        if len(wider) > len(blocks) or max(map(_needed, wider)) > room:
            break
        blocks = wider
    return blocks


def _beside(keys: list[_Column], columns: list[_Column], room: int) -> list[list[_Column]]:
    blocks = [list(keys)]
    for column in columns:
        if len(blocks[-1]) > len(keys) and _needed([*blocks[-1], column]) > room:
            blocks.append(list(keys))
        blocks[-1].append(column)
    return blocks


def _keys(columns: list[_Column], room: int) -> list[_Column]:
    """The first columns: as many as tell the rows apart, if they leave room for any other."""
    count, rows = 1, len(columns[0].cells)
    while count < min(_MOST_KEYS, len(columns) - 1):
        distinct = len(set(zip(*(column.cells for column in columns[:count]), strict=True)))
        widest = max(columns[count + 1 :], key=lambda column: column.least)
        if distinct == rows or _needed([*columns[: count + 1], widest]) > room:
            break
        count += 1
    return columns[:count]


def _widths(columns: Sequence[_Column], room: int) -> list[int]:
    """Spare room goes to the cells that wrap, the narrowest first, and then to the headers."""
    widths, spare = [column.least for column in columns], room - _needed(columns)
    for wanted in ([c.full for c in columns], [cell_len(c.header) for c in columns]):
        while spare > 0 and (short := [n for n, w in enumerate(widths) if w < wanted[n]]):
            widths[min(short, key=widths.__getitem__)] += 1
            spare -= 1
    return widths


def _show_block(console: Console, columns: Sequence[_Column]) -> None:
    """Rich's own tables count their padding differently in each version, and then cut off digits."""
    widths, numeric = _widths(columns, console.width), [column.numeric for column in columns]
    _show_row(console, [column.header for column in columns], widths, numeric, is_header=True)
    rule = "-" if console.options.ascii_only else "\u2500"
    say(console, rule * (sum(widths) + _GAP * (len(widths) - 1)))
    for row in zip(*(column.cells for column in columns), strict=True):
        _show_row(console, row, widths, numeric)


def _show_row(
    console: Console,
    cells: Sequence[str],
    widths: Sequence[int],
    numeric: Sequence[bool],
    is_header: bool = False,
) -> None:
    wrapped = [broken(text, width) for text, width in zip(cells, widths, strict=True)]
    height = max(map(len, wrapped))
    filled = []
    for lines, width, right in zip(wrapped, widths, numeric, strict=True):
        blank = [""] * (height - len(lines))
        own = [*blank, *lines] if is_header else [*lines, *blank]
        filled.append(
            [" " * (width - cell_len(x)) + x if right else set_cell_size(x, width) for x in own]
        )
    text = "\n".join((" " * _GAP).join(line).rstrip() for line in zip(*filled, strict=True))
    say(console, text, "bold" if is_header else "")
