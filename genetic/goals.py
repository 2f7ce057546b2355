"""What a problem wants, and what it must keep to."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

TOLERANCE = 1e-9


@dataclass(frozen=True)
class Objective:
    """A metric that may be optimised."""

    name: str
    maximise: bool = False

    @property
    def sign(self) -> float:
        """The factor that turns the metric into a cost to minimise, and back."""
        return -1.0 if self.maximise else 1.0


@dataclass(frozen=True, eq=False)
class Constraint:
    """Limits on a metric, which is one number a plan or one for each of several places.

    An infinite limit is no limit. Violations are divided by `scale`, by default the size of the
    limit, so that different constraints can be added up.
    """

    name: str
    metric: str
    _: KW_ONLY
    at_least: ArrayLike = -np.inf
    at_most: ArrayLike = np.inf
    places: Sequence[str] = ()
    scale: ArrayLike | None = None
    tolerance: float = TOLERANCE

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
        return np.where(size > 1e-12, size, 1.0)

    def fits(self, values: int) -> bool:
        """Whether its limits and places suit a metric with so many values for each plan."""
        sizes = {limit.size for limit in self.bounds}
        return sizes <= {1, values} and len(self.places) in (0, values)

    def excess(self, values: Floats) -> Floats:
        """By how much each plan (row) misses the limit in each place (column)."""
        low, high = self.bounds
        values = values.reshape(len(values), -1)
        excess = np.maximum(low - values, values - high)
        return np.where(excess > self.tolerance, excess, 0.0)

    def violation(self, values: Floats) -> Floats:
        """Each plan's scaled violation."""
        return np.asarray((self.excess(values) / self._divisor).sum(axis=1))


def edge_warning(name: str, value: float, side: str) -> str:
    """Say that a better plan may lie outside the range searched."""
    return f"{name} = {value:g} is on the {side} edge of its range; widen that bound to be sure"
