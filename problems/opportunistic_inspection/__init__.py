"""Inspection and opportunistic replacement of a remote unit (Melo, 2023)."""

from problems.opportunistic_inspection.parameters import OpportunisticInspectionParameters
from problems.opportunistic_inspection.problem import OpportunisticInspection

__all__ = ["OpportunisticInspection", "OpportunisticInspectionParameters"]
