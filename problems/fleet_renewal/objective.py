"""What the anneal minimises: spend and risk, plus penalties on demand, the budget and the floor."""

from typing import NamedTuple

import numpy as np

from genetic import Floats, SearchTask
from problems.annealing.limits import ceilings_of, walk_limit
from problems.common.limits import smallest
from problems.fleet_renewal.model import MAINTAIN, OPERATE, Model, weights_of

DEMAND, BUDGET, FLOOR = 0, -2, -1
"""Their places among the penalties. Demand has one for each period, all of the same usual size."""
_WEAR_IF_NONE = 0.01
"""A unit of reliability for a fleet that does not wear."""
_STEPS_A_JOB = 20
"""Work mostly moves or changes its kind, so a typical move shifts this fraction of a job's price."""
_DEMAND_PENALTY, _BUDGET_PENALTY, _FLOOR_PENALTY = 8, 5, 10
"""In steps: for a missing machine, a job's price too much, and a period's wear too low. Each is
several times what one move gains, so that the limits mostly hold before any has been adapted."""


class PenalisedObjective(NamedTuple):
    """The weights, the limits and their penalties."""

    spend_weight: float
    risk_weight: float
    step: float
    """What a typical move adds to the objective: chiefly the risk of one period's wear."""
    penalties: Floats
    usual_penalties: Floats
    job_price: float
    """The price of typical work."""
    budget: float
    among_ties: bool
    """Whether the limits and the ceilings are walls that the walk may not cross."""
    most_total: float
    most_risk: float


def build_objective(model: Model, task: SearchTask) -> PenalisedObjective:
    """Penalties start at a size that follows from the prices and the wear, so units do not matter."""
    spend, risk = weights_of(task.weights)
    wear = -model.change[..., OPERATE].mean() or _WEAR_IF_NONE
    price = model.price[..., MAINTAIN:].mean() or smallest(model.breakdown_cost)
    step = risk * wear * model.breakdown_cost.mean() + spend * price / _STEPS_A_JOB or price
    on_demand = [_DEMAND_PENALTY] * len(model.demand)
    penalties = step * np.array([*on_demand, _BUDGET_PENALTY / price, _FLOOR_PENALTY / wear])
    ceilings = ceilings_of(task, ("total_cost", "spend", "risk"))
    most_total, most_spend, most_risk = np.where(ceilings, ceilings, walk_limit(0, model.price))
    return PenalisedObjective(
        spend_weight=spend,
        risk_weight=risk,
        step=step,
        penalties=penalties,
        usual_penalties=penalties.copy(),
        job_price=price,
        budget=min(float(walk_limit(model.budget, model.price)), most_spend),
        among_ties=bool(task.ceilings),
        most_total=most_total,
        most_risk=most_risk,
    )
