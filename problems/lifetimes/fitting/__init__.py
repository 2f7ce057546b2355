"""Lifetimes from failure records, by maximum likelihood."""

from problems.lifetimes.fitting.estimate import Estimate, Fit, fit
from problems.lifetimes.fitting.families import FAMILIES
from problems.lifetimes.fitting.records import Records
from problems.lifetimes.fitting.repairs import Repairs

__all__ = ["FAMILIES", "Estimate", "Fit", "Records", "Repairs", "fit"]
