"""From a part's true ages in one mission to those in the next, and what the step costs."""

import math
from typing import Any, NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.kernels.compiling import helper, inlined
from problems.selective_maintenance.bound.grid import Grid, place_of
from problems.selective_maintenance.bound.part import Part, Prices, minus_log, reliability_of
from problems.selective_maintenance.model import Model, age_after, mission_figures
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import Wiring

TRIES_BETWEEN_LOOKS = 2_000_000
"""Combinations of actions, after which the clock is looked at: a few hundredths of a second."""
OPTION = np.dtype([("age", float), ("cost", float), ("survival", float), ("cell", np.int64)])
"""Where one member's action leads. The cost is that of the action and of the next mission's repairs."""


class Guide(NamedTuple):
    """All that a search of one part reads. Mission 0 follows a break in which nothing can be done."""

    model: Model
    wiring: Wiring
    part: Part
    grid: Grid
    prices: Prices
    nodes: Floats
    """The structure's workspace."""
    table: Floats
    starts: Ints
    """Where each mission's table starts."""


@helper
def fill_options(guide: Guide, mission: int, ages: Floats, options: Any) -> None:
    """By member and action, in the break before a mission. `ages` are those of the mission before."""
    model, grid, members, stride = guide.model, guide.grid, guide.part.members, 1
    for member in range(len(members) - 1, -1, -1):
        component, count = members[member], grid.counts[member, mission]
        for action in range(model.choices[component]):
            age, charge = model.first_age[component], math.inf if action else 0.0
            if mission:
                age = age_after(model, component, ages[member], mission - 1, action)
                charge = guide.prices.charges[member, mission - 1, action]
            failures, survival = mission_figures(model, component, age, mission)
            option = options[member, action]
            option["age"], option["survival"] = age, survival
            option["cost"] = (
                charge + guide.prices.money[mission] * model.repair_cost[component] * failures
            )
            option["cell"] = stride * place_of(grid.ages[member, mission], count, age)
        stride *= count


@inlined
def step(
    guide: Guide, mission: int, options: Any, actions: Ints, spent: float, ceiling: float
) -> tuple[float, float]:
    """The cost up to a mission's end, and the promise: that plus the table's figure for the rest.

    No plan that goes this way beats its promise, which is infinite if it is not under the ceiling.
    """
    members, cost, cell, stops = guide.part.members, spent, guide.starts[mission], False
    for member in range(len(members)):
        option = options[member, actions[member]]
        cost, cell, stops = (
            cost + option["cost"],
            cell + option["cell"],
            stops or actions[member] > 0,
        )
    cost += guide.prices.stop[mission - 1] if stops else 0.0
    if cost + guide.table[cell] >= ceiling:
        return cost, math.inf
    for member in range(len(members)):
        survival = options[member, actions[member]]["survival"]
        guide.nodes[FIRST_COMPONENT + members[member], 0] = survival
    reliability = reliability_of(guide.wiring, guide.part, guide.nodes)
    cost += guide.prices.reliability[mission] * minus_log(reliability)
    promise = cost + guide.table[cell]
    kept = reliability >= guide.part.needed[mission] and promise < ceiling
    return cost, promise if kept else math.inf


@inlined
def next_actions(guide: Guide, actions: Ints) -> bool:
    """Count on to the next combination. After the last, it gives False, and all are 0 again."""
    for member in range(len(actions) - 1, -1, -1):
        actions[member] += 1
        if actions[member] < guide.model.choices[guide.part.members[member]]:
            return True
        actions[member] = 0
    return False
