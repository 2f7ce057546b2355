"""The share of an interval that an item spends failed, by adaptive quadrature.

The chance of having failed only rises, so a rule that includes both ends cannot miss a jump. The rule
is Lobatto's with four points, checked by its Kronrod extension to seven (Gander and Gautschi, 2000).
"""

import math

import numpy as np

from genetic import Floats
from problems.kernels.compiling import kernel
from problems.lifetimes.base import Distribution
from problems.lifetimes.hazards import growth

_NODES = (1 + np.array([-1, -((2 / 3) ** 0.5), -(0.2**0.5), 0, 0.2**0.5, (2 / 3) ** 0.5, 1])) / 2
"""Where in a panel, from 0 to 1, the chance of having failed is worked out."""
_LAST_NODE = len(_NODES) - 1
_KRONROD = np.array([77, 432, 625, 672, 625, 432, 77]) / 2940
"""The nodes' weights in the finer rule."""
_LOBATTO = np.array([1, 0, 5, 0, 5, 0, 1]) / 12
"""Their weights in the coarser rule, which skips every other node."""
_TOLERANCE = 1e-11
"""The rules may differ by this share of the mean chance of failing. The finer is far closer."""
_MOST_PENDING = 128
"""A panel narrower than the tolerance is never split, so at most 18 levels of 6 panels wait."""
_COLUMNS = 4
_START, _WIDTH, _FAILED_AT_START, _FAILED_AT_END = range(_COLUMNS)
"""The columns of the panels still to integrate. Start and width are shares of the interval."""


def failed_in_intervals(life: Distribution, interval: float, count: int) -> tuple[float, float]:
    """The chance of failing within an interval, and the share of it spent failed.

    Each is a mean over the first `count` intervals, given survival to the start of each.
    """
    workspace = np.empty(len(_NODES)), np.empty((_MOST_PENDING, _COLUMNS))
    return _integrate(np.array(life.terms()), float(interval), count, np.empty(count), *workspace)


@kernel
def _integrate(
    terms: Floats, interval: float, count: int, chances: Floats, failed: Floats, pending: Floats
) -> tuple[float, float]:
    """Each interval starts as one panel. Where the two rules disagree, it is split at its nodes."""
    chance = share = 0.0
    for number in range(count):
        chances[number] = -math.expm1(-growth(terms, number * interval, interval))
        chance += chances[number] / count
    for number in range(count):
        pending[0, _START], pending[0, _WIDTH] = 0.0, 1.0
        pending[0, _FAILED_AT_START], pending[0, _FAILED_AT_END] = 0.0, chances[number]
        waiting = 1
        while waiting:
            waiting -= 1
            start, width = pending[waiting, _START], pending[waiting, _WIDTH]
            failed[0] = pending[waiting, _FAILED_AT_START]
            failed[_LAST_NODE] = pending[waiting, _FAILED_AT_END]
            fine = coarse = 0.0
            for node in range(_LAST_NODE + 1):
                if 0 < node < _LAST_NODE:
                    time = interval * (start + width * _NODES[node])
                    failed[node] = -math.expm1(-growth(terms, number * interval, time))
                fine += _KRONROD[node] * failed[node]
                coarse += _LOBATTO[node] * failed[node]
            if width < _TOLERANCE or width * abs(fine - coarse) <= _TOLERANCE * chance:
                share += width * fine
                continue
            for node in range(_LAST_NODE):
                pending[waiting, _START] = start + width * _NODES[node]
                pending[waiting, _WIDTH] = width * (_NODES[node + 1] - _NODES[node])
                pending[waiting, _FAILED_AT_START] = failed[node]
                pending[waiting, _FAILED_AT_END] = failed[node + 1]
                waiting += 1
    return chance, share / count
