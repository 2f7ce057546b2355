"""`plan.xlsx`: the work list, the plan to edit and hand back, and the figures."""

import io
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import xlsxwriter
from rich.cells import cell_len

from experiments.output.report import Report
from experiments.output.words import label
from experiments.output.workbook import HEADER, drop_down
from experiments.reading.tables.formulas import guarded
from genetic import Grid, Result, Table

_NARROWEST, _WIDEST = 8, 70
"""Columns, in characters."""
_MOST_ROWS, _MOST_COLUMNS, _LONGEST_CELL = 1_048_576, 16_384, 32_767
"""Excel's limits."""
_FILLS = ("#CFE5F3", "#FBE3B3", "#BFE7DC", "#F2DDE9", "#F5D7BF", "#D5ECF9")
"""For the plan's actions, in turn: pale enough to read black text on."""
_NO_DATE = datetime(2000, 1, 1)
"""So that the same result always gives the same file."""
_READ_ONLY = dict.fromkeys(["format_columns", "format_rows", "format_cells", "autofilter"], True)
"""What may still be done to a sheet that is not read back. An edit there would be silently ignored."""


def plan_workbook(result: Result, report: Report, work: Sequence[Table]) -> bytes:
    """The sheet `plan` is `plan.csv`. The other tables of the report are the figures."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": _NO_DATE})
        writer = _Writer(book)
        for table in work:
            writer.work(table)
        writer.plan(report.data["plan"], [c for c in result.charts if isinstance(c, Grid)])
        tables = [each for each in (*report.leading, *report.tables) if each not in work]
        lines = [report.answer, *report.notes, *(f"Warning: {each}" for each in report.warnings)]
        writer.figures(lines, [table for table in tables if table.title != "Plan"])
    return content.getvalue()


def fits_a_sheet(table: Table) -> bool:
    """Whether Excel could hold all of it."""
    return len(table.rows) < _MOST_ROWS and len(table.columns) <= _MOST_COLUMNS


class _Writer:
    def __init__(self, book: Any) -> None:
        self.book, self.header = book, book.add_format(HEADER)
        self.bold = book.add_format({"bold": True})

    def work(self, table: Table) -> None:
        sheet = self.book.add_worksheet("work")
        self._table(sheet, 0, table.model_copy(update={"columns": [*map(label, table.columns)]}))
        _fit_columns(sheet, [table])
        sheet.write_comment(
            0, 0, "To change the plan, edit the sheet 'plan'. Only that is read back."
        )
        sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.protect(options=_READ_ONLY)

    def plan(self, table: Table, grids: Sequence[Grid]) -> None:
        sheet = self.book.add_worksheet("plan")
        rows = [
            [value if isinstance(value, bool) else guarded(value) for value in row]
            for row in table.rows
        ]
        self._table(sheet, 0, Table(columns=list(map(guarded, table.columns)), rows=rows))
        _fit_columns(sheet, [table])
        sheet.freeze_panes(1, 1)
        for grid in grids[:1]:
            if grid.rows == [row[0] for row in table.rows]:
                self._offer_actions(sheet, grid)

    def _offer_actions(self, sheet: Any, grid: Grid) -> None:
        span = 1, 1, len(grid.rows), len(grid.columns)
        drop_down(sheet, span, grid.categories, is_closed=False)
        looks = [{"font_color": "#9AA3AE"}, *({"bg_color": fill} for fill in _FILLS)]
        for action, look in zip(grid.categories, looks, strict=False):
            text = '"{}"'.format(action.replace('"', '""'))
            rule = {"type": "cell", "criteria": "==", "value": text}
            sheet.conditional_format(*span, rule | {"format": self.book.add_format(look)})

    def figures(self, lines: Sequence[str], tables: Sequence[Table]) -> None:
        sheet = self.book.add_worksheet("figures")
        for row, line in enumerate(lines):
            sheet.write_string(row, 0, line[:_LONGEST_CELL], None if row else self.bold)
        top = len(lines) + 1
        for table in tables:
            sheet.write_string(top, 0, table.title, self.bold)
            self._table(
                sheet, top + 1, table.model_copy(update={"columns": [*map(label, table.columns)]})
            )
            top += len(table.rows) + 3
        _fit_columns(sheet, tables)
        sheet.protect(options=_READ_ONLY)

    def _table(self, sheet: Any, top: int, table: Table) -> None:
        """Text is written as text, so that none becomes a formula or a link."""
        for place, name in enumerate(table.columns):
            sheet.write_string(top, place, name, self.header)
        for number, row in enumerate(table.rows, top + 1):
            for place, value in enumerate(row):
                if isinstance(value, bool):
                    sheet.write_boolean(number, place, value)
                elif isinstance(value, int | float) and abs(value) < float("inf"):
                    sheet.write_number(number, place, value)
                elif value is not None:
                    sheet.write_string(number, place, str(value)[:_LONGEST_CELL])


def _fit_columns(sheet: Any, tables: Sequence[Table]) -> None:
    widths: dict[int, int] = {}
    for table in tables:
        for place, cells in enumerate(zip(table.columns, *table.rows, strict=True)):
            longest = max(cell_len(text) for text in {c for c in cells if isinstance(c, str)})
            widths[place] = max(widths.get(place, _NARROWEST), longest + 3)
    for place, width in widths.items():
        sheet.set_column(place, place, min(width, _WIDEST))
