"""When a limit holds, and when two figures are equal. No answer here depends on a unit.

A chance close to 1 is judged by its distance from 1, which is the chance of failure.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from operators.core.arrays import Floats

TOLERANCE = 1e-9
"""The share of a limit by which a plan may pass it. Rounding in long sums stays far below this."""
TIE = 1e-12
"""Figures that differ by a smaller share are equal."""
ROUNDING = 1e-15
"""A few steps of floating point just below 1. Chances cannot be told apart more finely."""


def slack(limit: ArrayLike) -> Floats:
    """By how much an amount, such as money or time, may pass its limit."""
    return np.asarray(TOLERANCE * np.where(np.isfinite(limit), np.abs(limit), 0.0))


def target_slack(target: ArrayLike) -> Floats:
    """By how much a figure may fall short of a lower limit, which may be a reliability."""
    return _share_of(np.where(np.isfinite(target), target, 0.0), TOLERANCE)


def tie_width(costs: ArrayLike) -> Floats:
    """How far above each cost another still equals it. A maximised chance is a negative cost."""
    return _share_of(-np.where(np.isfinite(costs), costs, 0.0), TIE)


def size_of(costs: Floats) -> Floats:
    """How large each cost is, which for a maximised chance near 1 is the chance of failure."""
    return np.asarray(_share_and_floor(-costs, 1.0)[0])


def share_of_cost(cost: float, share: float) -> float:
    """A share of one cost, by the same rule."""
    return float(max(_share_and_floor(-cost, share)))


def _share_of(value: Floats, share: float) -> Floats:
    return np.asarray(np.maximum(*_share_and_floor(value, share)))


def _share_and_floor(value: Any, share: float) -> tuple[Any, Any]:
    """Plain arithmetic, which serves arrays, and is quick on one number."""
    near_one = (value > 0.5) & (value <= 1)
    return share * abs(near_one - value), ROUNDING * near_one


def rounded(costs: Floats) -> Floats:
    """Each cost on a grid as fine as its `tie_width`, so that equal costs sort as equal."""
    width = tie_width(costs)
    _, exponent = np.frexp(np.maximum(width, np.finfo(float).tiny))
    step = np.ldexp(0.5, exponent)  # A power of two, so that scaling by it is exact.
    return np.asarray(np.round(costs / step) * step)


def levelled(costs: Floats) -> Floats:
    """A copy in which costs that tie within a column are all replaced by the least of them."""
    level = np.empty_like(costs)
    for column, values in enumerate(costs.T):
        order = values.argsort()
        rising = values[order]
        starts = np.append(True, rising[1:] > rising[:-1] + tie_width(rising[:-1]))
        starts = starts[: len(rising)]
        level[order, column] = rising[starts][starts.cumsum() - 1]
    return level


def first_least(costs: Floats) -> int:
    """The index of the least row, by the first column, with ties broken by each later column.

    Of rows that tie throughout, the first wins. So with the best so far in row 0, any other answer
    means that a row is strictly better.
    """
    rows = np.arange(len(costs))
    for column in costs.T:
        values = column[rows]
        least = values.min()
        rows = rows[values <= (least + tie_width(least) if least else 0)]
        if len(rows) == 1:
            break
    return int(rows[0])
