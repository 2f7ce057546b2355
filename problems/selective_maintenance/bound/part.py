"""One part at given prices, as the kernels take it."""

import math
from typing import NamedTuple

from genetic import Floats, Ints
from problems.kernels.compiling import inlined, kernel
from problems.selective_maintenance.model import Model, age_after, mission_figures
from problems.structures.gates import FIRST_COMPONENT
from problems.structures.structure import Wiring, module_reliability

NO_MODULE = -1
"""For a component whose module is too large to search, and whose reliability is therefore left out."""


class Part(NamedTuple):
    """A module of the structure, or one component of it."""

    members: Ints
    module: int
    needed: Floats
    """By mission, the least reliability with which the system could meet its target."""


class Prices(NamedTuple):
    """Only `charges` may be negative."""

    charges: Floats
    """By member, break and action. They are infinite where the action cannot be taken."""
    stop: Floats
    """By break: the price of doing anything in it."""
    money: Floats
    """By mission, like `reliability`, which is the price of minus its logarithm."""
    reliability: Floats


@inlined
def reliability_of(wiring: Wiring, part: Part, nodes: Floats) -> float:
    """From the members' chances, in the first column of `nodes`."""
    return 1.0 if part.module == NO_MODULE else module_reliability(wiring, part.module, nodes, 0)


@inlined
def minus_log(reliability: float) -> float:
    """It adds up over the parts. Rounding may take a chance a little beyond 0 or 1."""
    return -math.log(min(max(reliability, 1e-308), 1.0))


@kernel
def measure(
    model: Model,
    wiring: Wiring,
    part: Part,
    plans: Ints,
    ages: Floats,
    nodes: Floats,
    repairs: Floats,
    hazard: Floats,
) -> None:
    """Fill in the cost of `repairs`, which must start at 0, and minus the log of the reliability."""
    for plan in range(len(plans)):
        for mission in range(len(model.wear)):
            for row, component in enumerate(part.members):
                if mission:
                    action = plans[plan, row, mission - 1]
                    ages[row] = age_after(model, component, ages[row], mission - 1, action)
                else:
                    ages[row] = model.first_age[component]
                failures, survival = mission_figures(model, component, ages[row], mission)
                nodes[FIRST_COMPONENT + component, 0] = survival
                repairs[plan, mission] += model.repair_cost[component] * failures
            hazard[plan, mission] = minus_log(reliability_of(wiring, part, nodes))
