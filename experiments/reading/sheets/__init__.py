"""From a file's bytes to grids of cells as their program shows them. It knows no table."""

from experiments.reading.sheets.book import WORKBOOK_SUFFIXES, sheets_of
from experiments.reading.sheets.grid import Broken, Cell, Formatted, Grid, Sheet, column_letters

__all__ = [
    "WORKBOOK_SUFFIXES",
    "Broken",
    "Cell",
    "Formatted",
    "Grid",
    "Sheet",
    "column_letters",
    "sheets_of",
]
