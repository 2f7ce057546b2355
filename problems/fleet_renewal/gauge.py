"""How much is at stake on each machine in a walk's plan, and the penalties that suit that."""

import numpy as np

from genetic import Floats, Ints
from problems.annealing.penalties import rescale_penalties
from problems.annealing.rules import RuleState, count_afresh, rescale_rule_penalties
from problems.annealing.scales import Scale
from problems.common.limits import smallest
from problems.fleet_renewal.model import (
    MACHINE_FIGURES,
    MAINTAIN,
    OPERATE,
    RISK,
    Model,
    evaluate_plans,
)
from problems.fleet_renewal.objective import BUDGET, FLOOR, PenalisedObjective
from problems.fleet_renewal.state import FleetState, set_plan

_WEAR_IF_NONE = 0.01
"""A unit of reliability for a fleet that does not wear."""
_STEPS_A_JOB = 20
"""Work mostly moves or changes its kind, so a typical move shifts this fraction of a job's price."""
_DEMAND_PENALTY, _BUDGET_PENALTY, _FLOOR_PENALTY = 8, 5, 10
"""In steps: for a missing machine or a rule's miss, a job's price too much, and a period's wear too low.
Each is several times what one move gains, so that the limits mostly hold before any is adapted."""


class FleetGauge:
    """The model's `Gauge`.

    A machine's size is the risk of one period's wear, and a part of the price of the work that it gets.
    """

    def __init__(
        self, model: Model, state: FleetState, goal: PenalisedObjective, rules: RuleState
    ) -> None:
        self.model, self.state, self.goal, self.rules = model, state, goal, rules
        wear = -model.change[..., OPERATE]
        self._wear = wear.mean(axis=1)
        self._exposure = (wear * model.breakdown_cost).mean(axis=1)
        """The risk that a period's wear adds to each later period."""
        self._most = self._weighted(model.breakdown_cost.max(axis=1), model.price.max(axis=(1, 2)))
        self._least = self._weighted(self._exposure, model.price[..., MAINTAIN:].min(axis=(1, 2)))
        """The size of a move that puts a machine to use, and gives it the cheapest work."""
        self._prices = np.zeros(len(state.plan))
        """What each machine's work typically costs, in the plan that was last measured."""
        goal.job_price[0] = smallest(model.price)

    def bounds(self) -> tuple[float, float]:
        """Those of the tables of prices."""
        return smallest(self._least), float(self._most.max()) or 1.0

    def sizes(self) -> Floats:
        """One for each machine. One that is kept as new runs no risk, whatever a breakdown costs."""
        model, plan = self.model, self.state.plan
        figures = np.empty((MACHINE_FIGURES, 1, len(plan)))
        evaluate_plans(model, plan[None], figures)
        exposure = np.minimum(self._exposure, figures[RISK, 0] / plan.shape[1])
        paid = np.take_along_axis(model.price, plan[..., None], axis=2)[..., 0]
        spend = paid.sum(axis=1, keepdims=True)
        self._prices = (paid * (paid / np.where(spend, spend, 1))).sum(axis=1)
        # Where nothing bears on the objective, all machines are of one size.
        sizes = self._weighted(exposure, self._prices) if self._most.any() else np.ones(len(plan))
        self.goal.sizes[:] = np.maximum(sizes, self._least)
        return sizes

    def rescale(self, scale: Scale) -> None:
        """Random moves add up as their squares do, so a job's price is a root mean square."""
        goal = self.goal
        prices = self._prices * (scale.sizes > 0)
        goal.job_price[0] = np.sqrt(np.mean(prices**2)) or goal.job_price[0]
        steps = np.full(len(goal.penalties), _DEMAND_PENALTY, float)
        steps[BUDGET] = _BUDGET_PENALTY / goal.job_price[0]
        steps[FLOOR] = _FLOOR_PENALTY / (scale.unit(self._wear) or _WEAR_IF_NONE)
        rescale_penalties(goal.penalties, goal.usual_penalties, scale.step * steps)
        rescale_rule_penalties(self.rules, _DEMAND_PENALTY * scale.step)

    def restart(self, plan: Ints) -> None:
        """Put the walk on a plan, with the penalties that an anneal starts with."""
        self.goal.penalties[:] = self.goal.usual_penalties
        self.rules.penalties[:] = self.rules.usual_penalties
        set_plan(self.model, self.state, plan)
        count_afresh(self.rules, plan)

    def _weighted(self, exposure: Floats, prices: Floats) -> Floats:
        goal = self.goal
        return goal.risk_weight * exposure + goal.spend_weight * prices / _STEPS_A_JOB
