"""An anneal in passes: one whole cooling for each scale of the plan, from the largest down.

Most plans have one scale, and get one pass.
"""

import math
from typing import Protocol

from genetic import TOLERANCE, Floats, Ints, SearchTask
from problems.annealing.scales import Scale, largest_scale

_STEADY = 1.5
"""A step that has changed by a smaller factor is measured half as often from then on."""
_FEWEST_MOVES_UNMEASURED = 1000
"""Measuring takes as long as a few hundred moves."""
_MOST_SLICES_UNMEASURED = 25
"""However steady the step has been, a huge action may leave the plan at any time."""


class Gauge(Protocol):
    """A model's part in the passes."""

    def bounds(self) -> tuple[float, float]:
        """The least and the most that any action might add to the objective, both above 0."""

    def sizes(self) -> Floats:
        """What each action of the walk's present plan adds to the objective."""

    def rescale(self, scale: Scale) -> None:
        """Fit the penalties to a scale of the sizes that it last gave."""

    def restart(self, plan: Ints) -> None:
        """Put the walk on a plan, with the penalties that an anneal starts with."""


class Pass:
    """The cooling of the largest scale below `ceiling`. It follows that scale as the plan changes."""

    def __init__(self, gauge: Gauge, task: SearchTask, ceiling: float = math.inf) -> None:
        self.gauge, self.task, self.ceiling = gauge, task, ceiling
        self._began = task.left
        """The share of the task that was left."""
        self._gap = self._until_measuring = _FEWEST_MOVES_UNMEASURED
        self.scale = self._measure(ceiling if ceiling < math.inf else gauge.bounds()[0])

    @property
    def length(self) -> float:
        """Its share of the whole task."""
        return self._began * self.scale.share

    @property
    def left(self) -> float:
        """The share of the pass that is still to do."""
        return max(0.0, 1 - (self._began - self.task.left) / self.length) if self.length else 0.0

    @property
    def is_over(self) -> bool:
        """Whether the turn of a smaller scale has come."""
        return self.scale.share < 1 and self.left < TOLERANCE

    def follow(self, moves: int) -> None:
        """After a slice of so many moves, measure the scale again if that is due."""
        self._until_measuring -= moves
        if self._until_measuring > 0:
            return
        before, self.scale = self.scale.step, self._measure(self.scale.step)
        steady = before / _STEADY < self.scale.step < before * _STEADY
        longer = min(2 * max(self._gap, moves), _MOST_SLICES_UNMEASURED * moves) if steady else 0
        self._gap = max(longer, _FEWEST_MOVES_UNMEASURED)
        self._until_measuring = self._gap

    def _measure(self, otherwise: float) -> Scale:
        scale = largest_scale(self.gauge.sizes(), self.ceiling, otherwise)
        self.gauge.rescale(scale)
        return scale
