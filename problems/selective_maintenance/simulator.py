"""Random histories of one plan: the outcome of each action, and the failures."""

import numpy as np
from numpy.random import Generator

from genetic import Ints, Metrics, slack, target_slack
from problems.lifetimes.hazards import OLDEST
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.parameters import SelectiveMaintenanceParameters
from problems.structures import Structure

_MOST_DRAWN = 1e15
"""NumPy draws no Poisson count far above this, where the count is its mean to eight digits."""


def simulate(
    parameters: SelectiveMaintenanceParameters,
    model: Model,
    structure: Structure,
    plan: Ints,
    histories: int,
    rng: Generator,
) -> Metrics:
    """A target is missed when the actions turn out so badly that the reliability falls below it."""
    shape = histories, len(model.wear), len(plan)
    ages, hazards = np.empty(shape), np.empty(shape)
    ages[:, 0] = model.age
    for index, actions in enumerate(parameters.actions_by_component()):
        for stop, number in enumerate(plan[index]):
            best, mode, worst = actions[number - 1].triangle if number else (1.0, 1.0, 1.0)
            varies = parameters.human_error and best < worst
            factor = rng.triangular(best, mode, worst, histories) if varies else mode
            worn = np.minimum(ages[:, stop, index] + model.wear[stop], OLDEST)
            ages[:, stop + 1, index] = worn * factor
        life = parameters.components[index].life
        hazards[..., index] = life.hazard_growth(ages[..., index], model.wear)

    failures = np.where(
        hazards < _MOST_DRAWN, rng.poisson(np.minimum(hazards, _MOST_DRAWN)), hazards
    )
    spending = failures @ model.repair_cost
    spending[:, :-1] += np.take_along_axis(model.cost, plan, axis=1).sum(axis=0)
    limits, targets = model.spending_limits(), model.min_reliability
    overspent = (spending.cumsum(axis=1) if model.carry_over else spending) > limits + slack(limits)
    survived = structure.reliability(failures == 0)
    chance = structure.reliability(np.exp(-hazards))
    return {
        "downtime": np.full(histories, np.take_along_axis(model.duration, plan, axis=1).sum()),
        "cost": spending.sum(axis=1),
        "worst_reliability": chance.min(axis=1),
        "reliability": survived,
        "repairs": failures.sum(axis=(1, 2)),
        "failed_missions": (1 - survived).sum(axis=1),
        "overspend_probability": overspent.any(axis=1),
        "missed_target_probability": (chance < targets - target_slack(targets)).any(axis=1),
    }
