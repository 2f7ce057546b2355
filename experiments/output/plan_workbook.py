"""`plan.xlsx`: the work list, the plan to edit and hand back, and the figures."""

import io
import math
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

_NARROWEST, _WIDEST, _WIDEST_SHARED, _MARGIN = 8, 80, 30, 5
"""Columns, in characters. Those that several tables share are kept narrower, and their text wraps."""
_TEXT = {"valign": "top", "text_wrap": True, "align": "left", "indent": 1}
_MOST_ROWS, _MOST_COLUMNS, _LONGEST_CELL = 1_048_576, 16_384, 32_767
"""Excel's limits."""
_LINE_POINTS, _HIGHEST_ROW = 15, 409
"""The height of a line of text, and the most that Excel allows a row."""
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
        self.book, self.bold = book, book.add_format({"bold": True})
        self.header = book.add_format(HEADER | _TEXT)
        self.over_numbers = book.add_format(HEADER | {"align": "right"})
        self.text, self.number = book.add_format(_TEXT), book.add_format({"valign": "top"})
        self._room = 0
        """Characters in a line of the widest column, in the sheet that is being written."""

    def work(self, table: Table) -> None:
        sheet = self._sheet("work", [table], _WIDEST)
        self._table(sheet, 0, list(map(label, table.columns)), table.rows)
        advice = "To change the plan, edit the sheet 'plan'. Only that is read back."
        sheet.write_comment(0, 0, advice)
        sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.protect(options=_READ_ONLY)

    def plan(self, table: Table, grids: Sequence[Grid]) -> None:
        sheet = self._sheet("plan", [table], _WIDEST)
        header, *rows = (
            [guarded(value) if isinstance(value, str) else value for value in row]
            for row in (table.columns, *table.rows)
        )
        self._table(sheet, 0, header, rows)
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
        sheet = self._sheet("figures", tables, _WIDEST_SHARED)
        for row, line in enumerate(lines):
            sheet.write_string(row, 0, line[:_LONGEST_CELL], None if row else self.bold)
        top = len(lines) + 1
        for table in tables:
            sheet.write_string(top, 0, table.title, self.bold)
            self._table(sheet, top + 1, list(map(label, table.columns)), table.rows)
            top += len(table.rows) + 3
        sheet.protect(options=_READ_ONLY)

    def _sheet(self, name: str, tables: Sequence[Table], widest: int) -> Any:
        """Its columns fit these tables, and it prints one page wide."""
        sheet, widths = self.book.add_worksheet(name), dict[int, int]()
        for table in tables:
            for place, cells in enumerate(zip(table.columns, *table.rows, strict=True)):
                longest = max(map(cell_len, {each for each in cells if isinstance(each, str)}))
                widths[place] = max(widths.get(place, _NARROWEST), longest + _MARGIN)
        for place, width in widths.items():
            sheet.set_column(place, place, min(width, widest))
        self._room = widest - _MARGIN
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def _table(self, sheet: Any, top: int, header: list[str], rows: list[list[Any]]) -> None:
        """Text is written as text, so that none becomes a formula or a link."""
        for place, name in enumerate(header):
            numeric = any(type(row[place]) in (int, float) for row in rows)
            sheet.write_string(top, place, name, self.over_numbers if numeric else self.header)
        for number, row in enumerate(rows, top + 1):
            longest = max((cell_len(each) for each in row if isinstance(each, str)), default=0)
            if longest > self._room:  # A locked sheet's rows do not grow by themselves.
                sheet.set_row(
                    number, min(_HIGHEST_ROW, _LINE_POINTS * math.ceil(longest / self._room))
                )
            for place, value in enumerate(row):
                if isinstance(value, bool):
                    sheet.write_boolean(number, place, value, self.number)
                elif isinstance(value, int | float) and math.isfinite(value):
                    sheet.write_number(number, place, value, self.number)
                elif value is not None:
                    sheet.write_string(number, place, str(value)[:_LONGEST_CELL], self.text)
