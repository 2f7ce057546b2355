"""Results in the terminal. Everything goes through `Text`, so names are never read as markup."""

import rich.table
from rich import box
from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from experiments.output.report import Report
from experiments.output.run_tables import front_sample, summary_tables
from experiments.output.units import for_people
from experiments.output.words import cell, headline, label, printable, provenance
from genetic import Grid, Result, Table

_MOST_ROWS = 40
"""About a screenful. The results folder has the rest of a table."""
_COLOURS = ("blue", "dark_orange", "green", "magenta", "cyan", "red")
_MOST_PAIRS = 10
"""Pairs grow with the square of the variants, so only the most significant are shown."""
_LONGEST_UNBROKEN = 28
"""A column is as wide as its longest word, up to this. One long name must not push out the others."""
_COLUMN_GAP = 2
"""Characters between two columns: one of padding, and one for the unseen border."""
_LONGEST_ROW_NAME = 24
"""Beside a plan's grid. Longer names are cut, to leave room for the cells."""


def say(console: Console, text: str, style: str = "") -> None:
    """Print a line as it is."""
    console.print(Text(printable(text, keep="\n"), style), soft_wrap=True)


def show_result(console: Console, result: Result) -> None:
    """The plan and its figures, ending with the answer, where the eye rests."""
    grids = [chart for chart in result.charts if isinstance(chart, Grid)]
    if grids:
        _show_grid(console, grids[0])
    elif result.table:
        show_table(console, for_people(result.table, result.units))
    for table in (*summary_tables(result), *front_sample(result)):
        show_table(console, table)
    for warning in result.warnings:
        say(console, f"Warning: {warning}", "yellow")
    say(console, headline(result), "bold green" if result.feasible else "bold red")
    if how := provenance(result):
        say(console, how, "dim")


def show_report(console: Console, report: Report) -> None:
    """A study's tables, ending with its answer."""
    for table in report.tables:
        show_table(console, table, _MOST_PAIRS if table.title == "Pairs" else _MOST_ROWS)
    for warning in report.warnings:
        say(console, f"Warning: {warning}", "yellow")
    say(console, report.answer, "bold")


def show_table(console: Console, table: Table, most_rows: int = _MOST_ROWS, end: str = "") -> None:
    """A table's first rows and as many columns as fit. Text wraps, and numbers never do."""
    shown = rich.table.Table(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0)
    )
    rows, room = table.rows[:most_rows], console.width + _COLUMN_GAP
    for index, name in enumerate(map(cell, table.columns)):
        numeric = any(type(row[index]) in (int, float) for row in rows)
        words = " ".join([label(name), *(cell(row[index]) for row in rows)]).split()
        least = min(_LONGEST_UNBROKEN, max(map(cell_len, words), default=1))
        if (room := room - least - _COLUMN_GAP) < 0:
            break
        shown.add_column(
            Text(label(name)),
            justify="right" if numeric else "left",
            overflow="fold",
            min_width=least,
        )
    for row in rows:
        shown.add_row(*(Text(cell(value)) for value in row[: len(shown.columns)]))
    if table.title:
        say(console, table.title, "bold")
    console.print(shown, crop=False)
    if len(table.rows) > len(rows) or len(table.columns) > len(shown.columns):
        size = (
            f"{len(table.rows):,} row{'s' * (len(table.rows) > 1)} by {len(table.columns)} columns"
        )
        say(console, f"This is part of {size}; the results folder has all of it.", "dim")
    if end:
        say(console, end, "dim")
    console.print()


def _show_grid(console: Console, grid: Grid) -> None:
    marks = [Text(".", "dim")] + [
        Text(symbol, _COLOURS[index % len(_COLOURS)])
        for index, symbol in enumerate(_symbols(grid.categories[1:]))
    ]
    names = [printable(name) for name in (grid.x_label, *grid.rows[:_MOST_ROWS])]
    margin = min(_LONGEST_ROW_NAME, max(map(cell_len, names)))
    width = 1 + max(*map(len, grid.columns), *map(len, marks))
    fitting = max(1, (console.width - margin) // width)
    rows = [[Text(name, "bold") for name in grid.columns]]
    rows += [[marks[value] for value in row] for row in grid.cells[:_MOST_ROWS]]
    for name, row in zip(names, rows, strict=True):
        cells = [Text(" " * (width - len(mark))) + mark for mark in row[:fitting]]
        console.print(Text.assemble(set_cell_size(name, margin), *cells), soft_wrap=True)
    key = [mark + f" {printable(name)}" for mark, name in zip(marks, grid.categories, strict=True)]
    console.print(Text("   ").join(key))
    if len(grid.rows) > _MOST_ROWS or len(grid.columns) > fitting:
        size = f"{len(grid.rows)} by {len(grid.columns)}"
        say(console, f"This is the start of a plan of {size}; plan.csv has all of it.", "dim")
    console.print()


def _symbols(names: list[str]) -> list[str]:
    """Initials if they tell the names apart, or else numbers."""
    initials = [name[:1].upper() for name in names]
    if len(set(initials)) == len(names) and all(i.isascii() and i.isalpha() for i in initials):
        return initials
    return [str(number + 1) for number in range(len(names))]
