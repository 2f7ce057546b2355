"""Lifetime distributions."""

from problems.lifetimes.base import Distribution
from problems.lifetimes.distributions import (
    Exponential,
    Gamma,
    Lifetime,
    Lognormal,
    Mixture,
    Weibull,
)
from problems.lifetimes.fitting import Fit, Records, Repairs, fit

__all__ = [
    "Distribution",
    "Exponential",
    "Fit",
    "Gamma",
    "Lifetime",
    "Lognormal",
    "Mixture",
    "Records",
    "Repairs",
    "Weibull",
    "fit",
]
