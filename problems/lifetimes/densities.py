"""The logarithm of a lifetime's density, which stays finite far into its tail."""

from collections.abc import Sequence

import numpy as np

from genetic import Floats
from problems.lifetimes.hazards import GAMMA, WEIBULL

Term = tuple[float, float, float, float]


def log_density(terms: Sequence[Term], times: Floats) -> Floats:
    """Of a distribution's `terms`, at times of 0 or more."""
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        parts = [
            np.log(weight) + _of_family(family, first, second, times)
            for family, weight, first, second in terms
        ]
        return np.asarray(np.where(np.isinf(times), -np.inf, np.logaddexp.reduce(parts)))


def weibull_hazard(shape: float, scale: float, times: Floats) -> Floats:
    """In closed form, since the density and the survival both vanish long before this overflows."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.asarray(shape / scale * (times / scale) ** (shape - 1))


def _of_family(family: float, first: float, second: float, times: Floats) -> Floats:
    from scipy.special import gammaln, xlogy

    if family in (WEIBULL, GAMMA):
        scaled = times / second
        own = np.log(first) - scaled**first if family == WEIBULL else -gammaln(first) - scaled
        return np.asarray(xlogy(first - 1, scaled) + own - np.log(second))
    score = (np.log(times) - first) / second
    return np.where(
        times > 0, -(score**2) / 2 - np.log(times * second * np.sqrt(2 * np.pi)), -np.inf
    )
