"""Sequencing jobs and inspections on one machine, with delay times (Sinisterra, 2021)."""

from problems.job_inspection.parameters import JobInspectionParameters
from problems.job_inspection.problem import JobInspection

__all__ = ["JobInspection", "JobInspectionParameters"]
