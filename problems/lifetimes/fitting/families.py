"""The families as a fit sees them.

A lifetime is a `form` and a `size`. The first is the logarithm of `shape` or `sigma`, and the second
that of `scale` or `mean`, or `mu` itself. The functions take logarithms of ages, less the size.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from genetic import Floats
from problems.lifetimes.base import Distribution
from problems.lifetimes.distributions import Exponential, Gamma, Lognormal, Weibull

_LEAST_AGE = 1e-200
"""A gamma's quantile below this comes from its series, since it may underflow."""


class Family(ABC):
    """The lifetimes of one name."""

    kind: type[Distribution]
    form_key, size_key = "shape", "scale"

    @abstractmethod
    def log_density(self, form: float, logs: Floats) -> Floats:
        """Of the logarithm of the life."""

    @abstractmethod
    def cumulative_hazard(self, form: float, logs: Floats) -> Floats:
        """Minus the logarithm of the survival."""

    @abstractmethod
    def log_age_at(self, form: float, hazard: float) -> float:
        """The inverse of `cumulative_hazard`."""

    def width(self, form: float) -> float:
        """Roughly the standard deviation of the logarithm of the life."""
        return math.exp(-form)

    def value(self, key: str, number: float) -> float:
        """The parameter that a form or a size stands for. It may be infinite."""
        with np.errstate(over="ignore"):
            return number if key == "mu" else float(np.exp(number))

    def lifetime(self, form: float, size: float) -> Distribution:
        """The distribution itself."""
        numbers = {self.form_key: form, self.size_key: size}
        return self.kind.parse({key: self.value(key, x) for key, x in numbers.items() if key})


class WeibullFamily(Family):
    """The logarithm of its cumulative hazard is straight in that of the age."""

    kind: type[Distribution] = Weibull

    def log_density(self, form: float, logs: Floats) -> Floats:
        scaled = math.exp(form) * logs
        return np.asarray(form + scaled - np.exp(scaled))

    def cumulative_hazard(self, form: float, logs: Floats) -> Floats:
        return np.asarray(np.exp(math.exp(form) * logs))

    def log_age_at(self, form: float, hazard: float) -> float:
        return math.log(hazard) * math.exp(-form)


class _ExponentialFamily(WeibullFamily):
    kind, form_key, size_key = Exponential, "", "mean"


class _LognormalFamily(Family):
    kind, form_key, size_key = Lognormal, "sigma", "mu"

    def log_density(self, form: float, logs: Floats) -> Floats:
        return np.asarray(logs**2 * (-math.exp(-2 * form) / 2) - form - math.log(2 * math.pi) / 2)

    def cumulative_hazard(self, form: float, logs: Floats) -> Floats:
        from scipy.special import log_ndtr

        return np.asarray(-log_ndtr(-math.exp(-form) * logs))

    def log_age_at(self, form: float, hazard: float) -> float:
        from scipy.special import ndtri_exp

        return float(-math.exp(form) * ndtri_exp(-hazard))

    def width(self, form: float) -> float:
        return math.exp(form)


class _GammaFamily(Family):
    kind = Gamma

    def log_density(self, form: float, logs: Floats) -> Floats:
        shape = math.exp(form)
        return np.asarray(shape * logs - np.exp(logs) - math.lgamma(shape))

    def cumulative_hazard(self, form: float, logs: Floats) -> Floats:
        life = Gamma.model_construct(shape=math.exp(form), scale=1.0)
        return life.cumulative_hazard(np.exp(logs))

    def log_age_at(self, form: float, hazard: float) -> float:
        from scipy.special import gammainccinv, gammaincinv

        shape, failed = math.exp(form), -math.expm1(-hazard)
        age = gammaincinv(shape, failed) if hazard < 1 else gammainccinv(shape, math.exp(-hazard))
        if age < _LEAST_AGE:
            return (math.log(failed) + math.lgamma(shape + 1)) / shape
        return math.log(age)

    def width(self, form: float) -> float:
        return math.exp(-form / 2 if form > 0 else -form)


FAMILIES: dict[str, Family] = {
    "weibull": WeibullFamily(),
    "exponential": _ExponentialFamily(),
    "lognormal": _LognormalFamily(),
    "gamma": _GammaFamily(),
}
