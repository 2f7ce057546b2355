"""The one reader of tables, for CSV files, workbooks and DataFrames as people keep them."""

from experiments.reading.tables.columns import Column, columns_in, columns_of
from experiments.reading.tables.frames import read_frame
from experiments.reading.tables.reader import parse_table, read_table
from experiments.reading.tables.rows import Rows
from experiments.reading.tables.source import TableFile

__all__ = [
    "Column",
    "Rows",
    "TableFile",
    "columns_in",
    "columns_of",
    "parse_table",
    "read_frame",
    "read_table",
]
