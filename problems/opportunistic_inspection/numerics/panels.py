"""Where within a visit interval, and in which intervals, the lifetimes are looked at.

Time counts visit intervals here. Every interval is cut into the same panels, so that the integrals
over all of them are products of matrices.
"""

from collections.abc import Callable, Iterator

import numpy as np

from genetic import Floats
from problems.lifetimes import Distribution
from problems.lifetimes.quadrature import landmarks, summation_rule

FARTHEST = 1e100
"""Sums over all visits end here at the latest, so that their costs stay finite."""
_WIDEST = 1 / 8
"""The usual panel, as a share of the interval. A density that changes faster gets more edges."""
_GRADING = 4.0
"""Panels shrink by this factor towards both visits, where a density can be infinite."""
_VALUES_AT_ONCE = 2**18
"""Intervals are worked out in batches of about so many values, to bound the memory in use."""


def panel_edges(
    defect: Distribution, delay: Distribution, interval: float, narrowest: float, most: int
) -> Floats:
    """Edges from 0 to 1, in the time that is left from a defect to the next visit."""
    graded = _WIDEST / _GRADING ** np.arange(1, np.log(_WIDEST / narrowest) / np.log(_GRADING) + 1)
    peaks = np.unique([*_peaks(delay, interval), *(1 - at for at in _peaks(defect, interval))])
    peaks = peaks[(peaks > graded[-1]) & (peaks < 1 - graded[-1])]
    peaks = peaks[:: 1 + len(peaks) // most]
    return np.unique(
        np.concatenate([np.arange(0, 1 + _WIDEST, _WIDEST), graded, 1 - graded, peaks])
    )


def _peaks(life: Distribution, interval: float) -> Iterator[float]:
    """Extra edges for a density with a peak so narrow that the usual panels would miss it.

    They are its landmarks that lie close together, each as a place within its own interval.
    """
    for ages in landmarks(life):
        ages = ages[ages < FARTHEST * interval] / interval
        close = np.diff(ages) < np.minimum(_WIDEST, ages[:-1])
        yield from np.union1d(ages[:-1][close], ages[1:][close]) % 1


def later_intervals(
    life: Distribution, interval: float, count: int, order: int
) -> tuple[Floats, Floats]:
    """A few intervals, counted from `count`, and weights with which they stand for all to come."""
    ages = np.floor(np.minimum(np.concatenate(landmarks(life)), FARTHEST * interval) / interval)
    beyond = np.concatenate([[0], ages - count, ages + 1 - count]).clip(0)
    doubling = 2 ** np.arange(np.log2(beyond.max() + 1))
    return summation_rule(np.union1d(beyond, doubling), order)


def by_interval(
    life: Distribution,
    interval: float,
    figures: Callable[[Floats], Floats],
    count: int,
    rates: Floats,
    order: int,
) -> tuple[Floats, Floats]:
    """The `figures` of the intervals that start at 0, 1, ... count - 1, and of all later ones.

    The later ones are summed, once for each of the `rates`, which discount from `count` on.
    """
    later, weights = later_intervals(life, interval, count, order)
    first = figures(np.zeros(1))
    at_once = max(1, _VALUES_AT_ONCE // first.size)

    listed = [
        figures(np.arange(at, min(at + at_once, count), 1.0)) for at in range(1, count, at_once)
    ]
    sums = np.zeros((len(rates), *first.shape[1:]))
    for at in range(0, len(later), at_once):
        part = slice(at, at + at_once)
        discounts = weights[part] * np.exp(-np.outer(rates, later[part]))
        sums += np.tensordot(discounts, figures(count + later[part]), 1)
    return np.concatenate([first, *listed]), sums
