"""`fit`: lifetimes for groups of failure records, and their report."""

from experiments.tools.fitting.command import fit, fit_table
from experiments.tools.fitting.fitted import report_of, write_fitted
from experiments.tools.fitting.ranking import Choices, fit_groups
from experiments.tools.fitting.report import add_charts, fit_document, fit_report

__all__ = [
    "Choices",
    "add_charts",
    "fit",
    "fit_document",
    "fit_groups",
    "fit_report",
    "fit_table",
    "report_of",
    "write_fitted",
]
