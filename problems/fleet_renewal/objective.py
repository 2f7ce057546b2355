"""What the anneal minimises: spend and risk, plus penalties on demand, the budget and the floor."""

from typing import NamedTuple

import numpy as np

from genetic import Floats, SearchTask
from problems.annealing.limits import ceilings_of, walk_limit
from problems.fleet_renewal.model import Model, weights_of

BUDGET, FLOOR = -2, -1
"""Their places among the penalties. Before them, demand has one for each period."""


class PenalisedObjective(NamedTuple):
    """The weights, the limits and their penalties."""

    spend_weight: float
    risk_weight: float
    sizes: Floats
    """What a typical move on each machine adds to the objective."""
    penalties: Floats
    usual_penalties: Floats
    """Like `penalties`, they are 1 until the scale of the plan is known."""
    job_price: Floats
    """The price of typical work, as one element that follows the scale."""
    per_machine_lacking: float
    """What it adds to the violation, in which each limit's miss counts as a share of that limit."""
    per_overspend: float
    budget: float
    among_ties: bool
    """Whether the limits and the ceilings are walls that the walk may not cross."""
    most_total: float
    most_risk: float


def build_objective(model: Model, task: SearchTask) -> PenalisedObjective:
    """Its sizes and penalties are still to be set."""
    spend, risk = weights_of(task.weights)
    penalties = np.ones(len(model.demand) + len((BUDGET, FLOOR)))
    ceilings = ceilings_of(task, ("total_cost", "spend", "risk"))
    most_total, most_spend, most_risk = np.where(ceilings, ceilings, walk_limit(0, model.price))
    budget = min(float(walk_limit(model.budget, model.price)), most_spend)
    return PenalisedObjective(
        spend_weight=spend,
        risk_weight=risk,
        sizes=np.zeros(len(model.start)),
        penalties=penalties,
        usual_penalties=penalties.copy(),
        job_price=np.ones(1),
        per_machine_lacking=1 / max(1.0, float(model.demand.mean())),
        per_overspend=1 / budget,
        budget=budget,
        among_ties=bool(task.ceilings),
        most_total=most_total,
        most_risk=most_risk,
    )
