"""Orders cut into segments, such as jobs between inspections."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from operators.core.arrays import Row, Rows
from operators.genomes.base import COUNTLESS
from operators.genomes.composite import Composite
from operators.genomes.integers import BitVector
from operators.genomes.permutation import Permutation

_MOST_LISTED = 9
"""Groupings are numbered from a table of every order. Ten items would need 3.6 million rows."""


class SegmentedOrder(Composite):
    """An `order` of items, and `cuts`: whether a new segment starts after each but the last."""

    crossover = "segments"
    mutations = ("move-segment", "insert", "swap", "bit-flip")

    def __init__(self, items: int) -> None:
        super().__init__(order=Permutation(items), cuts=BitVector(items - 1))
        self.items = items

    def split(self, row: Row) -> list[Row]:
        """The segments of a row."""
        return np.split(row[: self.items], np.flatnonzero(row[self.items :]) + 1)

    def join(self, segments: list[Row]) -> Row:
        """The row of some segments."""
        cuts = np.zeros(self.items + 1, dtype=np.int64)
        cuts[np.cumsum([len(segment) for segment in segments])] = 1
        return np.concatenate([*segments, cuts[1:-1]])


class Groupings:
    """The plans of a `SegmentedOrder` that differ when order within a segment does not matter.

    Within a segment the items ascend. So a descent forces a cut, and an ascent leaves it free.
    """

    def __init__(self, items: int) -> None:
        self.order = Permutation(items)

    @cached_property
    def _firsts(self) -> NDArray[np.int64]:
        """The number of each order's first plan, followed by the count of all the plans."""
        orders = self.order.numbered(np.arange(self.order.count))
        return np.append(0, np.cumsum(2 ** (np.diff(orders) > 0).sum(axis=1)))

    @property
    def count(self) -> int:
        """How many there are."""
        return int(self._firsts[-1]) if self.order.size <= _MOST_LISTED else COUNTLESS

    def numbered(self, numbers: NDArray[np.int64]) -> Rows:
        """The plans with these numbers."""
        which = np.searchsorted(self._firsts, numbers, side="right") - 1
        orders = self.order.numbered(which)
        ascends = np.diff(orders) > 0
        bits = (numbers - self._firsts[which])[:, None] >> (ascends.cumsum(axis=1) - ascends)
        return np.hstack([orders, np.where(ascends, bits & 1, 1)])
