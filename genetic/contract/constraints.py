"""The limits that a problem's plans must keep to."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from genetic.contract.tolerance import TOLERANCE, slack, target_slack
from operators.core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Constraint:
    """Limits on a metric, which is one number a plan or one for each of several places.

    An infinite limit is no limit. Violations are divided by `scale`, by default the size of the
    limit, so that different constraints can be added up.

    A limit may be passed by a billionth of itself. A lower limit above 0.5 and up to 1 is taken for
    a reliability, and may be missed by a billionth of the chance of failure. A limit of 0 has no
    size, so it takes a billionth of `scale`. `tolerance` is an amount to allow instead.
    """

    name: str
    metric: str
    _: KW_ONLY
    at_least: ArrayLike = -np.inf
    at_most: ArrayLike = np.inf
    places: Sequence[str] = ()
    scale: ArrayLike | None = None
    tolerance: ArrayLike | None = None

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        """The lower and the upper limit, flat."""
        return np.ravel(self.at_least).astype(float), np.ravel(self.at_most).astype(float)

    @cached_property
    def _divisor(self) -> Floats:
        if self.scale is not None:
            size = np.ravel(self.scale).astype(float)
        else:
            low, high = (np.where(np.isfinite(limit), abs(limit), 0) for limit in self.bounds)
            size = np.maximum(low, high)
        return np.where(np.isfinite(size) & (size > 0), size, 1.0)

    @cached_property
    def _loosened(self) -> tuple[Floats, Floats]:
        """The least and the greatest value that pass."""
        low, high = self.bounds
        if self.tolerance is not None:
            return low - np.ravel(self.tolerance), high + np.ravel(self.tolerance)
        at_zero = TOLERANCE * self._divisor
        return (
            low - np.where(low == 0, at_zero, target_slack(low)),
            high + np.where(high == 0, at_zero, slack(high)),
        )

    @cached_property
    def _has_lower_limit(self) -> bool:
        return bool((self.bounds[0] != -np.inf).any())

    def fits(self, values: int) -> bool:
        """Whether its limits and places suit a metric with so many values for each plan."""
        (low, high), sizes = self.bounds, (1, values)
        return low.size in sizes and high.size in sizes and len(self.places) in (0, values)

    def excess(self, values: Floats) -> Floats:
        """By how much each plan (row) misses the limit in each place (column)."""
        (low, high), (least, most) = self.bounds, self._loosened
        values = values.reshape(len(values), -1)
        if not self._has_lower_limit:  # The usual case takes half the time.
            return np.where(values > most, values - high, 0.0)
        missed = (values < least) | (values > most)
        return np.where(missed, np.maximum(low - values, values - high), 0.0)

    def doubtful_miss(self, values: Floats) -> float:
        """The largest miss of a limit of 0 that is let through only by the default tolerance.

        With no `scale`, nothing says whether so small an amount matters in the metric's units.
        """
        if self.scale is not None or self.tolerance is not None:
            return 0.0
        low, high = self.bounds
        beyond = np.maximum(np.where(low == 0, -values, 0), np.where(high == 0, values, 0))
        return float(beyond[beyond <= TOLERANCE].max(initial=0))

    def violation(self, values: Floats) -> Floats:
        """Each plan's scaled violation."""
        return np.asarray((self.excess(values) / self._divisor).sum(axis=1))


def passing_range(constraint: Constraint, values: int) -> tuple[Floats, Floats, Floats]:
    """For each of a metric's values: the least and the greatest that pass, and their scale."""
    arrays = (*constraint._loosened, constraint._divisor)
    least, most, scale = (np.broadcast_to(each, values) for each in arrays)
    return least, most, scale
