"""Excel's older, binary workbooks."""

import io
from functools import cache, partial
from typing import Any

import xlrd

from experiments.reading.sheets.formats import built_in_format, number_format
from experiments.reading.sheets.grid import Broken, Cell, Grid, Sheet, formatted

_FIRST_OWN_FORMAT = 164
"""Formats with a lower number are Excel's own, and look different in each country."""


def xls_sheets(content: bytes) -> list[Sheet]:
    """The format allows only 65,536 rows by 256 columns, which is within the limits."""
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    grid = cache(partial(_grid, book))
    return [
        Sheet(sheet.name, partial(lambda own, _: grid(own), sheet), hidden=bool(sheet.visibility))
        for sheet in book.sheets()
    ]


def _grid(book: Any, sheet: Any) -> Grid:
    grid = Grid(
        [],
        hidden_rows={index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden},
        hidden_columns={place for place, column in sheet.colinfo_map.items() if column.hidden},
    )
    for number, cells in enumerate(sheet.get_rows(), 1):
        grid.rows.append((number, [_cell(book, cell) for cell in cells]))
        for place, cell in enumerate(cells):
            if (
                cell.value != ""
                and book.font_list[book.xf_list[cell.xf_index].font_index].struck_out
            ):
                grid.struck.add((number, place))
    grid.merge(
        ((top + 1, left), (below, beyond - 1)) for top, below, left, beyond in sheet.merged_cells
    )
    return grid


def _cell(book: Any, cell: Any) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Broken(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return str(cell.value)
    key = book.xf_list[cell.xf_index].format_key
    if key < _FIRST_OWN_FORMAT:
        return formatted(cell.value, built_in_format(key), book.datemode)
    return formatted(cell.value, number_format(book.format_map[key].format_str), book.datemode)
