"""Selective maintenance at one break, from the components' present state (Ribeiro, 2021)."""

from problems.selective_break.parameters import SelectiveBreakParameters
from problems.selective_break.problem import SelectiveBreak

__all__ = ["SelectiveBreak", "SelectiveBreakParameters"]
