"""Inspecting a protection system whose failures are hidden (Barros, 2019)."""

from problems.protection_inspection.parameters import ProtectionInspectionParameters
from problems.protection_inspection.problem import ProtectionInspection

__all__ = ["ProtectionInspection", "ProtectionInspectionParameters"]
