"""For integrals over a life: its density, the ages at which to split them, and Gauss's rules."""

from functools import cache

import numpy as np

from genetic import Floats
from problems.lifetimes import hazards
from problems.lifetimes.base import Distribution

_HAZARDS = np.concatenate([np.exp(np.arange(-42.0, -1, 3)), [0.2, 0.6, 1.5], np.arange(2, 27) ** 2])
"""Cumulative hazards between which a density is smooth, up to where the survival underflows."""
_NEGLIGIBLE = 1e-17
"""A share of the items, or of their mean life, that rounding would lose anyway."""


def density(life: Distribution, times: Floats) -> Floats:
    """The probability density at times above 0."""
    from scipy.special import gammaln

    total, logs = np.zeros(times.shape), np.log(times)
    with np.errstate(over="ignore"):
        for family, weight, first, second in life.terms():
            if family == hazards.LOGNORMAL:
                power = -(((logs - first) / second) ** 2) / 2 - np.log(second * np.sqrt(2 * np.pi))
            elif family == hazards.WEIBULL:
                power = first * (logs - np.log(second))
                power += np.log(first) - np.exp(power)
            else:
                power = first * (logs - np.log(second)) - times / second - gammaln(first)
            total += weight * np.exp(power)
    return total / times


def landmarks(life: Distribution) -> list[Floats]:
    """For each population of a life, rising ages between which its density is smooth.

    Beyond the last is a negligible share of the population, and of its mean. Ages that no float
    can hold are 0 or infinite.
    """
    from scipy.special import gammainccinv, gammaincinv, ndtri_exp

    found = []
    for family, _, first, second in life.terms():
        with np.errstate(over="ignore", divide="ignore"):
            if family == hazards.LOGNORMAL:
                logs = first - second * ndtri_exp(-_HAZARDS)
            elif family == hazards.WEIBULL:
                logs = np.log(second) + np.log(_HAZARDS) / first
            else:
                early = gammaincinv(first, -np.expm1(-_HAZARDS))
                late = gammainccinv(first, np.exp(-_HAZARDS))
                logs = np.log(second) + np.log(np.where(_HAZARDS < 1, early, late))
            share = logs - _HAZARDS  # Age times survival is at most the mean.
            matters = np.maximum(share - share.max(), -_HAZARDS) > np.log(_NEGLIGIBLE)
            found.append(np.exp(logs[: np.flatnonzero(matters)[-1] + 2]))
    return found


@cache
def _legendre(order: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def integration_rule(edges: Floats, order: int) -> tuple[Floats, Floats]:
    """Gauss's nodes and weights, with a row for each panel between two edges."""
    (nodes, weights), widths = _legendre(order), np.diff(edges)[:, None]
    return edges[:-1, None] + widths * nodes, widths * weights


def summation_rule(edges: Floats, order: int) -> tuple[Floats, Floats]:
    """Nodes and weights for a sum over the whole numbers from the first edge to before the last.

    It is Gauss's rule for sums, so the terms must be smooth between edges that lie more than
    `order` apart. Between nearer ones, every term is a node.
    """
    nodes, weights = [np.empty(0)], [np.empty(0)]
    for start, terms in zip(edges, np.diff(edges), strict=False):
        if terms <= order:
            nodes.append(start + np.arange(terms))
            weights.append(np.ones(int(terms)))
            continue
        # The roots of a discrete Chebyshev polynomial, by the method of Golub and Welsch.
        degree = np.arange(1, order)
        recurrence = degree / 2 * np.sqrt((1 - (degree / terms) ** 2) / (4 * degree**2 - 1))
        roots, vectors = np.linalg.eigh(np.diag(recurrence, -1))
        nodes.append(start + (terms - 1) / 2 + terms * roots)
        weights.append(terms * vectors[0] ** 2)
    return np.concatenate(nodes), np.concatenate(weights)
