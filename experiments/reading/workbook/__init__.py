"""A whole experiment in one workbook: a sheet of settings, and a sheet for each table."""

from experiments.reading.workbook.book import SETTINGS, Workbook

__all__ = ["SETTINGS", "Workbook"]
