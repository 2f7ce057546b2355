"""How large the actions of a walk's plan are, and the penalties that suit them."""

import math
from collections.abc import Callable

import numpy as np

from genetic import ROUNDING, Floats, Ints
from problems.annealing.penalties import rescale_penalties
from problems.annealing.scales import Scale, typical
from problems.common.limits import smallest
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.objective import PenalisedObjective
from problems.selective_maintenance.state import (
    BREAK_LENGTH,
    FAILURES,
    LOG_RELIABILITY,
    SPENDING,
    PlanState,
)
from problems.structures.structure import Wiring

_GAINS_A_STEP = 10
"""Few moves touch the worst mission, so a typical one gains it only this fraction of a module's loss."""
_MONEY_UNIT = 2
"""In actions' costs, since an action also changes what later repairs cost."""
_FIRST_PENALTY_DIVISOR = 2
"""Penalties start below their usual size, so that a hot walk is free to cross the limits."""


class PlanGauge:
    """The model's `Gauge`. `go_to` puts the walk on a plan.

    An action's size is its weighted duration and cost, and what is at stake in repairs and reliability.
    """

    def __init__(
        self,
        model: Model,
        wiring: Wiring,
        state: PlanState,
        goal: PenalisedObjective,
        go_to: Callable[[Ints], None],
    ) -> None:
        self.model, self.wiring, self.state, self.goal = model, wiring, state, goal
        self.go_to = go_to
        self._units = np.array([goal.gains] * len(goal.limits))
        """What a typical action does to each total."""
        self._units[SPENDING] = smallest(model.prices())
        self._units[BREAK_LENGTH] = smallest(model.duration)
        self._taken: tuple[Ints, Ints]
        """The component and the action, for each of the `sizes`."""
        self._money: Floats
        """By component and action: its cost, and a mission's repairs in the plan last measured."""

    def bounds(self) -> tuple[float, float]:
        """Those of the table of actions, on the present plan."""
        self._size_table(np.arange(len(self.state.plan)))
        return smallest(self.goal.sizes), float(self.goal.sizes.max())

    def sizes(self) -> Floats:
        """One for each action that the plan takes."""
        components, stops = self.state.plan.nonzero()
        self._taken = components, self.state.plan[components, stops]
        if len(components):
            self._size_table(components)
        return np.asarray(self.goal.sizes[self._taken])

    def rescale(self, scale: Scale) -> None:
        """A limit's usual penalty is one step for what one action does to its total."""
        money, duration = map(scale.unit, self._amounts())
        if money:
            self._units[SPENDING] = _MONEY_UNIT * money
        if duration:
            self._units[BREAK_LENGTH] = duration
        rescale_penalties(self.goal.penalties, self.goal.usual_penalties, scale.step / self._units)

    def restart(self, plan: Ints) -> None:
        """Put the walk on a plan, with the penalties that an anneal starts with."""
        self.goal.penalties[:] = self.goal.usual_penalties / _FIRST_PENALTY_DIVISOR
        self.go_to(plan)

    def _size_table(self, components: Ints) -> None:
        """Work out `goal.sizes`. Where no action bears on the objective, all are of one size."""
        model, goal = self.model, self.goal
        repairs = model.repair_cost * self.state.components[..., FAILURES].mean(axis=1)
        self._money = model.cost + repairs[:, None]
        sizes = goal.downtime * model.duration + goal.cost * self._money + self._gain(components)
        goal.sizes[:] = self._sizes_from(sizes)

    def _sizes_from(self, sizes: Floats) -> Floats:
        return abs(sizes) if sizes.any() else np.ones_like(sizes)

    def _amounts(self) -> tuple[Floats, Floats]:
        """The money and the time that go with each of the `sizes`."""
        return self._money[self._taken], self.model.duration[self._taken]

    def _gain(self, components: Ints) -> float:
        """What a move on one of these components does to the objective through the worst mission."""
        goal, state = self.goal, self.state
        if not goal.worst_reliability:
            return 0.0
        losses = -state.modules.mean(axis=1)[self.wiring.module_of[components]]
        slope = 1.0 if goal.by_logarithm else math.exp(state.totals[LOG_RELIABILITY].min())
        return abs(goal.worst_reliability) * slope * typical(losses.clip(ROUNDING)) / _GAINS_A_STEP
