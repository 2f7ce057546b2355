"""Operating, maintaining and replacing a fleet (Araujo, Krindges, Ceconello and Torezzan)."""

from problems.fleet_renewal.parameters import FleetRenewalParameters
from problems.fleet_renewal.problem import FleetRenewal

__all__ = ["FleetRenewal", "FleetRenewalParameters"]
