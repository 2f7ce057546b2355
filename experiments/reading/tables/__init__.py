"""The one reader of tables, for CSV and Excel files as people save them."""

from experiments.reading.tables.columns import Column, columns_of
from experiments.reading.tables.rows import IgnoredColumn, Rows, parse_table, read_table

__all__ = ["Column", "IgnoredColumn", "Rows", "columns_of", "parse_table", "read_table"]
