"""How large a difference between two samples is, with an interval. Values are costs."""

import math

import numpy as np
from scipy import optimize, stats

from experiments.studies.compare.rank_tests import mann_whitney_critical
from genetic.contract.tolerance import levelled
from operators.core.arrays import Floats

_INSIDE = 1e-9
"""The search for an interval's end starts so far from the estimate, which may itself be 0 or 1."""


def gain(before: Floats, after: Floats, alpha: float) -> tuple[float, float, float]:
    """By how much the cost fell, and the ends of its interval (Hodges and Lehmann, 1963).

    It is the median difference over all pairs of runs. The interval holds the shifts that the
    Mann-Whitney test would not reject. A figure that leans on a run without a plan is not finite.
    """
    costs = np.concatenate([before, after])
    known = np.isfinite(costs)
    costs[known] = levelled(costs[known, None])[:, 0]
    with np.errstate(invalid="ignore"):
        differences = np.subtract.outer(*np.split(costs, 2)).ravel()
    outside = mann_whitney_critical(len(before), alpha)
    # Two runs without a plan could differ either way, so each end takes them at their worst.
    least, most = (
        np.sort(np.where(np.isnan(differences), end, differences)) for end in (-np.inf, np.inf)
    )
    with np.errstate(invalid="ignore"):
        middle = float(np.median(least) + np.median(most)) / 2
    if outside < 0:
        return middle, -math.inf, math.inf
    return middle, float(least[outside]), float(most[-1 - outside])


def a12_interval(a12: float, seeds: int, problems: int, alpha: float) -> tuple[float, float]:
    """A score interval for the chance that one run beats another, averaged over some problems.

    It holds each chance that the estimate lies near enough to, by that chance's own variance (after
    Hanley and McNeil, 1982). So it keeps a width where every run won, as a bootstrap would not.
    """
    z = stats.norm.isf(alpha / 2)

    def excess(chance: float) -> float:
        shared = (1 - chance) / (2 - chance) + chance / (1 + chance)
        variance = chance * (1 - chance) * (1 + (seeds - 1) * shared) / seeds**2 / problems
        return float(abs(chance - a12) - z * math.sqrt(variance))

    low = optimize.brentq(excess, 0, a12 - _INSIDE) if a12 > _INSIDE else 0
    high = optimize.brentq(excess, a12 + _INSIDE, 1) if a12 < 1 - _INSIDE else 1
    return float(low), float(high)
