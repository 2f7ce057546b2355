"""Every limit of a problem in one list: a slot for each side of each constraint, in each place."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from genetic import Constraint, Floats, Metrics
from genetic.contract.constraints import passing_range

Mask = NDArray[np.bool_]


class _Side(NamedTuple):
    constraint: Constraint
    sign: int
    """1 for an upper limit, and -1 for a lower one."""
    limits: Floats
    scales: Floats
    span: slice


class Slots:
    """An `excess` has a figure for each slot: how far its limit is passed, as a share of its scale."""

    def __init__(self, constraints: Sequence[Constraint], metrics: Metrics) -> None:
        self._sides: list[_Side] = []
        self.size = 0
        for constraint in constraints:
            count = np.size(metrics[constraint.metric])
            *_, scales = passing_range(constraint, count)
            for sign, limits in zip((-1, 1), constraint.bounds, strict=True):
                if np.isfinite(limits).any():
                    span, self.size = slice(self.size, self.size + count), self.size + count
                    limits = np.broadcast_to(limits, count)
                    self._sides.append(_Side(constraint, sign, limits, scales, span))

    def excess(self, metrics: Metrics) -> Floats:
        """That of a plan. It is 0 where the plan keeps the limit."""
        excess = np.zeros(self.size)
        for side in self._sides:
            values = np.ravel(metrics[side.constraint.metric]).astype(float)
            missed = side.constraint.excess(values[None])[0] > 0
            excess[side.span] = np.where(missed, _beyond(side, values).clip(0), 0)
        return excess

    def sides(self, metrics: Metrics) -> Iterator[tuple[Mask, float]]:
        """The slots of each side, and the least room that a plan has there. Below 0, it has none."""
        for side in self._sides:
            mask = np.zeros(self.size, bool)
            mask[side.span] = np.isfinite(side.limits)
            yield mask, -float(_beyond(side, np.ravel(metrics[side.constraint.metric])).max())

    def values(self, excess: Floats) -> Iterator[tuple[Constraint, Floats]]:
        """For each side that is passed, values of its metric that have this excess."""
        for constraint, sign, limits, scales, span in self._sides:
            if (own := excess[span]).any():
                passing = np.clip(np.zeros(len(own)), *constraint.bounds)
                yield constraint, np.where(own > 0, limits + sign * own * scales, passing)


def _beyond(side: _Side, values: Floats) -> Floats:
    return np.asarray(side.sign * (values - side.limits) / side.scales)
