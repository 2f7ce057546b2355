"""The sizes of a plan's actions and of its stops, and the penalties on rules that suit them."""

from collections.abc import Callable

import numpy as np

from genetic import Floats, Ints
from problems.annealing.rules import rescale_rule_penalties
from problems.annealing.scales import Scale
from problems.common.limits import smallest
from problems.selective_maintenance.gauge import PlanGauge
from problems.selective_maintenance.plant.hooks import PENALTY, USUAL_PENALTY, Walk

_STEPS_A_MISS = 1.0
"""The usual penalty on one action too few or too many, for a rule or for `max_changes`."""
_CHANGES_A_STEP = 64.0
"""The size of an action, where the fewest changes are the only aim. It sets the penalties. With
lower ones the walk would stay by the previous plan, and never reach a feasible one."""


class PlantGauge(PlanGauge):
    """An open stop counts as one more action, so that a very dear one gets a pass of its own."""

    def __init__(self, walk: Walk, go_to: Callable[[Ints], None]) -> None:
        super().__init__(walk.model, walk.wiring, walk.state, walk.goal, go_to)
        self._walk, stops = walk, walk.breaks.stops
        self._stop_sizes = walk.goal.downtime * stops.duration + walk.goal.cost * stops.cost
        self._open = np.zeros(len(stops.cost), bool)

    def bounds(self) -> tuple[float, float]:
        least, most = super().bounds()
        return least, max(most, float(self._stop_sizes.max()))

    def sizes(self) -> Floats:
        self._open = self._walk.breaks.actions > 0
        return np.append(super().sizes(), self._stop_sizes[self._open])

    def rescale(self, scale: Scale) -> None:
        super().rescale(scale)
        on_changes, usual = self._walk.changes.penalties, _STEPS_A_MISS * scale.step
        on_changes[:] *= usual / on_changes[USUAL_PENALTY]
        rescale_rule_penalties(self._walk.rules, usual)

    def restart(self, plan: Ints) -> None:
        rules, on_changes = self._walk.rules, self._walk.changes.penalties
        rules.penalties[:], on_changes[PENALTY] = rules.usual_penalties, on_changes[USUAL_PENALTY]
        super().restart(plan)

    def _amounts(self) -> tuple[Floats, Floats]:
        (money, time), stops = super()._amounts(), self._walk.breaks.stops
        return np.append(money, stops.cost[self._open]), np.append(time, stops.duration[self._open])

    def _sizes_from(self, sizes: Floats) -> Floats:
        sizes = sizes + self._walk.changes.weight * (1 if sizes.any() else _CHANGES_A_STEP)
        return abs(sizes) if sizes.any() else sizes + smallest(self._stop_sizes)
