"""The scales of a plan: how large its actions are, where some are far larger than others.

They are measured on the plan that a walk stands on, so an action that it never takes counts for nothing.
"""

import math
from typing import NamedTuple

import numpy as np

from genetic import TOLERANCE, Floats

_WIDTH = 30 * (1 + TOLERANCE)
"""An action this many times smaller than a scale's step is swayed by that scale's penalties more than by
its own size, so it belongs to the next. The tolerance keeps rounding from deciding for round figures."""
_EFFORT_POWER = 0.5
"""An action earns its scale moves in proportion to this power of its size. At 1, one long job would
starve a hundred short ones. At 0, trifles would get as many moves as what decides the objective."""
_LEAST_SHARE = 0.05
"""Of the moves that are left. A pass needs several slices to cool at all."""
_UPPER_SHARE = 0.75 * (1 + TOLERANCE)
"""The quantile that stands for a scale's amounts. The larger ones fill a limit, but a few that are
huge should not set its unit."""


class Scale(NamedTuple):
    """Some actions of about one size."""

    step: float
    """What a typical one adds to the objective."""
    sizes: Floats
    """What each adds, with 0 for the actions of other scales."""
    share: float
    """Its due of the moves that it shares with all smaller scales."""

    @property
    def floor(self) -> float:
        """The size at which the next scale begins."""
        return self.step / _WIDTH

    def unit(self, amounts: Floats) -> float:
        """How much its actions take of something, such as money, or 0 if they take none."""
        counted = (amounts > 0) & (self.sizes > 0)
        if not counted.any():
            return 0.0
        amounts, sizes = amounts[counted], self.sizes[counted]
        order = amounts.argsort()
        below = sizes[order].cumsum()
        return float(amounts[order[below.searchsorted(_UPPER_SHARE * below[-1])]])


def typical(sizes: Floats) -> float:
    """The geometric mean of sizes above 0, each weighted by itself, as it is in their sum."""
    return math.exp(sizes @ np.log(sizes) / sizes.sum())


def largest_scale(sizes: Floats, ceiling: float, otherwise: float) -> Scale:
    """The largest scale among the sizes below `ceiling`. If there are none, its step is `otherwise`."""
    counted = (sizes > 0) & (sizes < ceiling)
    rest, steps, efforts = sizes[counted], [], []
    while len(rest):
        steps.append(typical(rest))
        smaller = rest < steps[-1] / _WIDTH
        efforts.append(float((rest[~smaller] ** _EFFORT_POWER).sum()))
        rest = rest[smaller]
    if not steps:
        return Scale(otherwise, np.zeros_like(sizes), 1.0)
    shares = [max(effort / sum(efforts), _LEAST_SHARE) for effort in efforts]
    own = counted & (sizes >= steps[0] / _WIDTH)
    return Scale(steps[0], sizes * own, shares[0] / sum(shares))
