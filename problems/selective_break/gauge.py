"""How large the actions of a walk's plan are, and the penalties that suit them."""

import numpy as np

from genetic import Floats, Ints
from problems.annealing.penalties import rescale_penalties
from problems.annealing.scales import Scale
from problems.common.limits import smallest
from problems.selective_break.model import COST, DURATION, NONE, Model
from problems.selective_break.objective import BREAK_LIMIT, BUDGET, TARGET, PenalisedObjective
from problems.selective_break.state import BreakState, set_plan
from problems.structures.structure import Wiring


class BreakGauge:
    """The model's `Gauge`.

    An action's size is what it adds to cost and downtime. Other objectives are no sums over actions,
    so all then have the size `effect`, which is that of a typical move.
    """

    def __init__(
        self,
        model: Model,
        wiring: Wiring,
        state: BreakState,
        goal: PenalisedObjective,
        effect: float,
    ) -> None:
        self.model, self.wiring, self.state, self.goal = model, wiring, state, goal
        offered = np.isfinite(state.options[..., DURATION])
        offered[:, NONE] = False
        self._costs = np.where(offered, state.options[..., COST] + model.setup_cost[:, None], 0.0)
        self._durations = np.where(offered, state.options[..., DURATION], 0.0)
        sums = goal.cost * self._costs + goal.downtime * self._durations
        goal.sizes[:] = effect or (abs(sums) if sums.any() else 1.0)
        gain = goal.spans[TARGET] / len(state.modules)
        self._units = np.array([gain, smallest(self._costs), smallest(self._durations)])
        """What a typical action does to each limit's figure."""

    def bounds(self) -> tuple[float, float]:
        """Those of the table of actions."""
        return smallest(self.goal.sizes), float(self.goal.sizes.max())

    def sizes(self) -> Floats:
        """One for each component."""
        return self._chosen(self.goal.sizes)

    def rescale(self, scale: Scale) -> None:
        """A limit's usual penalty is one step for what one action does to its figure."""
        for limit, amounts in ((BUDGET, self._costs), (BREAK_LIMIT, self._durations)):
            self._units[limit] = scale.unit(self._chosen(amounts)) or self._units[limit]
        rescale_penalties(self.goal.penalties, self.goal.usual_penalties, scale.step / self._units)

    def restart(self, plan: Ints) -> None:
        """Put the walk on a plan, with the penalties that an anneal starts with."""
        self.goal.penalties[:] = self.goal.usual_penalties
        set_plan(self.model, self.wiring, self.state, plan.ravel())

    def _chosen(self, table: Floats) -> Floats:
        return np.asarray(table[np.arange(len(table)), self.state.plan])
