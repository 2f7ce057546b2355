"""`fit`: lifetimes for groups of failure records, and their report."""

from experiments.tools.fitting.ranking import Choices, fit_groups
from experiments.tools.fitting.report import add_charts, fit_document, fit_report

__all__ = ["Choices", "add_charts", "fit_document", "fit_groups", "fit_report"]
