"""Which machines operate in a plan that says only when they are maintained or replaced."""

import numpy as np

from genetic import Floats, Ints
from problems.fleet_renewal.model import IDLE, OPERATE, Model, after
from problems.kernels.compiling import kernel


def rostered(model: Model, plans: Ints) -> Ints:
    """In each period, the demand goes to the most reliable of the machines that are free."""
    plans = np.array(plans, order="C")
    _roster(model, plans, np.argsort(-model.start, kind="stable"), *_workspace(len(model.start)))
    return plans


def _workspace(machines: int) -> tuple[Ints, Floats]:
    return np.empty(machines, np.int64), np.empty(machines)


@kernel
def _roster(model: Model, plans: Ints, first: Ints, order: Ints, reliability: Floats) -> None:
    """`first` lists the machines from the most reliable at the start, and `order` keeps that up."""
    for plan in plans:
        for machine in range(len(order)):
            order[machine], reliability[machine] = first[machine], model.start[machine]
        for period in range(len(model.demand)):
            missing = model.demand[period]
            for place in range(len(order)):
                machine = order[place]
                if missing and plan[machine, period] == IDLE:
                    plan[machine, period], missing = OPERATE, missing - 1
                action = plan[machine, period]
                reliability[machine] = after(model, machine, period, action, reliability[machine])
                while place and reliability[order[place - 1]] < reliability[machine]:
                    order[place], place = order[place - 1], place - 1
                order[place] = machine
