"""The limits that tie the parts together, and the bound that prices on them give.

A plan's `figures` are its cost and then its use of each tie, all turned so that less is better.
`prices` go with them: a weight on the cost, and then a price of 0 or more on each tie.
"""

import math
from typing import NamedTuple

import numpy as np

from operators.core.arrays import Floats, Ints

_ROUNDING = 1e-13
"""The share of its terms' sizes that is taken off a bound. Long sums lose far less to rounding."""


class Ties(NamedTuple):
    """Each is an upper limit on a sum over the parts."""

    limits: Floats
    """The most that passes, with its tolerance."""
    scales: Floats
    shared: Floats
    """The figures of the things that belong to no part."""

    def bound(self, prices: Floats, least: Floats) -> float:
        """The Lagrangian bound, from each part's least priced cost. It holds at any prices."""
        if np.isinf(least).any():
            return math.inf if np.isposinf(least).any() else -math.inf
        shared = np.minimum(self.shared @ prices - _ROUNDING * (abs(self.shared) @ prices), 0)
        terms = np.concatenate([least, shared, -prices[1:] * self.limits])
        return float(terms.sum() - _ROUNDING * abs(terms).sum())

    def first_prices(self) -> Floats:
        """None, but that each shared thing's cost is spread evenly over the ties that it eases.

        Parts that used it for nothing would offer wasteful plans, and lead the prices astray.
        """
        eases = np.maximum(-self.shared[:, 1:], 0)
        each = np.maximum(self.shared[:, :1], 0) / np.maximum(1, (eases > 0).sum(axis=1))[:, None]
        prices = np.divide(each, eases, out=np.zeros(eases.shape), where=eases > 0)
        return np.append(1.0, prices.max(axis=0, initial=0))

    def only(self, figures: Ints) -> "Ties":
        """Those of some figures, of which the cost is the first."""
        ties = figures[1:] - 1
        return Ties(self.limits[ties], self.scales[ties], self.shared[:, figures])
