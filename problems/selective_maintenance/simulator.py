"""Random histories of one plan: the outcome of each action, and the failures."""

import heapq
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from genetic import Floats, Ints, Metrics, slack, target_slack
from problems.lifetimes.hazards import OLDEST
from problems.selective_maintenance.model import Model
from problems.selective_maintenance.parameters import Action, SelectiveMaintenanceParameters
from problems.structures import Structure

_MOST_DRAWN = 1e15
"""NumPy draws no Poisson count far above this, where the count is its mean to eight digits."""


class Histories(NamedTuple):
    """By history and mission, as the model counts those."""

    chance: Floats
    """Of surviving, given how the actions turned out."""
    survived: Floats
    spending: Floats
    repairs: Floats


class Simulator:
    """A target is missed when the actions turn out so badly that the reliability falls below it."""

    def __init__(
        self, parameters: SelectiveMaintenanceParameters, model: Model, structure: Structure
    ) -> None:
        self.parameters, self.model, self.structure = parameters, model, structure
        self._actions = parameters.actions_by_component()

    def metrics(self, plan: Ints, count: int, rng: Generator) -> Metrics:
        """A row for each history."""
        drawn, real = self.histories(plan, count, rng), slice(self.model.opens, None)
        missed, overspent = self.mishaps(drawn)
        return {
            "downtime": np.full(count, self._downtime(plan)),
            "cost": drawn.spending.sum(axis=1),
            "worst_reliability": drawn.chance[:, real].min(axis=1),
            "reliability": drawn.survived[:, real],
            "repairs": drawn.repairs.sum(axis=1),
            "failed_missions": (1 - drawn.survived[:, real]).sum(axis=1),
            "overspend_probability": overspent,
            "missed_target_probability": missed,
        }

    def mishaps(self, drawn: Histories) -> tuple[Any, Any]:
        """Which histories miss some target, and which overspend in some period."""
        limits, targets = self.model.spending_limits(), self.model.min_reliability
        return (
            (drawn.chance < targets - target_slack(targets)).any(axis=1),
            (self.model.spent(drawn.spending) > limits + slack(limits)).any(axis=1),
        )

    def histories(self, plan: Ints, count: int, rng: Generator) -> Histories:
        """So many of them."""
        parameters, model = self.parameters, self.model
        shape = count, len(model.wear), len(plan)
        ages, hazards = np.empty(shape), np.empty(shape)
        ages[:, 0] = model.age
        working = np.column_stack([[each.working for each in parameters.components], plan > 0])
        working = np.logical_or.accumulate(working, axis=1).T
        for index, actions in enumerate(self._actions):
            for stop, number in enumerate(plan[index]):
                best, mode, worst = actions[number - 1].triangle if number else (1.0, 1.0, 1.0)
                varies = parameters.human_error and best < worst
                factor = rng.triangular(best, mode, worst, count) if varies else mode
                worn = ages[:, stop, index] + model.wear[stop] * working[stop, index]
                ages[:, stop + 1, index] = np.minimum(worn, OLDEST) * factor
            life = parameters.components[index].life
            hazards[..., index] = life.hazard_growth(ages[..., index], model.wear)
        hazards *= working
        failures = np.where(
            hazards < _MOST_DRAWN, rng.poisson(np.minimum(hazards, _MOST_DRAWN)), hazards
        )
        spending = failures @ model.repair_cost
        spending[:, :-1] += np.take_along_axis(model.cost, plan, axis=1).sum(axis=0)
        spending[:, :-1] += np.where(plan.any(axis=0), [b.stop_cost for b in parameters.breaks], 0)
        working[: model.opens] = True
        return Histories(
            chance=self.structure.reliability(np.exp(-hazards) * working),
            survived=self.structure.reliability((failures == 0) & working),
            spending=spending,
            repairs=failures.sum(axis=2),
        )

    def _downtime(self, plan: Ints) -> float:
        downtime = 0.0
        for keys, numbers in zip(self.parameters.breaks, plan.T, strict=True):
            if work := [own[n - 1] for own, n in zip(self._actions, numbers, strict=True) if n]:
                downtime += keys.stop_duration + self._work_time(work)
        return downtime

    def _work_time(self, work: list[Action]) -> float:
        free = {crew.name: [0.0] * min(crew.teams, len(work)) for crew in self.parameters.crews}
        others = [0.0]
        for action in sorted(work, key=lambda action: -action.duration):
            teams = free.get(action.crew or "", others)
            heapq.heapreplace(teams, teams[0] + action.duration)
        return max(map(max, [others, *free.values()]))
