"""Selective maintenance over many missions, with a budget in instalments (Ribeiro, 2021)."""

from problems.selective_maintenance.parameters import SelectiveMaintenanceParameters
from problems.selective_maintenance.problem import SelectiveMaintenance

__all__ = ["SelectiveMaintenance", "SelectiveMaintenanceParameters"]
