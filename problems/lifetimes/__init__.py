"""Lifetime distributions."""

from problems.lifetimes.distributions import (
    Distribution,
    Exponential,
    Gamma,
    Lifetime,
    Lognormal,
    Mixture,
    Weibull,
)

__all__ = ["Distribution", "Exponential", "Gamma", "Lifetime", "Lognormal", "Mixture", "Weibull"]
