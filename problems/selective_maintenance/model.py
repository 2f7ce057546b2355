"""The model's rules, for whole populations."""

import math
from typing import NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.common.components import lifetime_table
from problems.kernels.compiling import kernel
from problems.lifetimes.hazards import OLDEST, growth
from problems.selective_maintenance.parameters import SelectiveMaintenanceParameters
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import Wiring, system_reliability


class Model(NamedTuple):
    """The parameters as arrays. Action 0 is `none`, and an infinite limit is no limit."""

    lifetimes: Floats
    age: Floats
    repair_cost: Floats
    choices: Ints
    """How many actions each component has, `none` among them."""
    age_factor: Floats
    """By component and action, like `cost` and `duration`."""
    cost: Floats
    duration: Floats
    wear: Floats
    """Each mission's duration times severity."""
    min_reliability: Floats
    break_limit: Floats
    instalments: Floats
    carry_over: bool

    def spending_limits(self) -> Floats:
        """The most to spend in each period or, if money carries over, up to its end."""
        return np.cumsum(self.instalments) if self.carry_over else self.instalments

    def prices(self) -> Floats:
        """Everything that money is spent on."""
        return np.append(self.cost, self.repair_cost)


def build_model(parameters: SelectiveMaintenanceParameters) -> Model:
    """Lay the parameters out for the kernels."""
    components, missions, budget = parameters.components, parameters.missions, parameters.budget
    actions = parameters.actions_by_component()
    choices = np.array([1 + len(own) for own in actions])
    age_factor = np.ones((len(components), choices.max()))
    cost, duration = np.zeros_like(age_factor), np.zeros_like(age_factor)
    for row, own in enumerate(actions):
        for column, action in enumerate(own, 1):
            mean = sum(action.triangle) / 3
            age_factor[row, column] = mean if parameters.human_error else action.age_factor
            cost[row, column], duration[row, column] = action.cost, action.duration
    wear = np.array(
        [m.duration * (m.severity if parameters.use_severity else 1.0) for m in missions], float
    )
    limits = [math.inf if m.break_limit is None else m.break_limit for m in missions[:-1]]
    return Model(
        lifetimes=lifetime_table(components),
        age=np.array([component.age for component in components], float),
        repair_cost=np.array([component.repair_cost for component in components], float),
        choices=choices,
        age_factor=age_factor,
        cost=cost,
        duration=duration,
        wear=wear,
        min_reliability=np.array([mission.min_reliability for mission in missions], float),
        break_limit=np.array(limits, float),
        instalments=budget.instalments(wear) if budget else np.full(len(wear), math.inf),
        carry_over=budget.carry_over if budget else True,
    )


@kernel
def evaluate_plans(
    model: Model,
    wiring: Wiring,
    plans: Ints,
    nodes: Floats,
    reliability: Floats,
    spending: Floats,
    break_length: Floats,
) -> None:
    """Fill in `reliability`, `spending` and `break_length`, by plan and period.

    The last two must start at zero. `nodes` is the structure's workspace.
    """
    count, components, breaks = plans.shape
    for plan in range(count):
        for component in range(components):
            age = model.age[component]
            for mission in range(breaks + 1):
                failures = growth(model.lifetimes[component], age, model.wear[mission])
                nodes[FIRST_COMPONENT + component, mission] = math.exp(-failures)
                spending[plan, mission] += model.repair_cost[component] * failures
                if mission < breaks:
                    action = plans[plan, component, mission]
                    age = (
                        min(age + model.wear[mission], OLDEST) * model.age_factor[component, action]
                    )
                    spending[plan, mission] += model.cost[component, action]
                    break_length[plan, mission] += model.duration[component, action]
        for mission in range(breaks + 1):
            reliability[plan, mission] = system_reliability(wiring, nodes, mission)
