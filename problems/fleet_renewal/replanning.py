"""The best schedule for one machine, given a weight on money and a reward for operating in each period.

Dynamic programming carries forward the schedules that no other beats on both cost and reliability.
Of those with nearly the same reliability, only the cheapest is kept.
"""

import math
from typing import NamedTuple

import numpy as np

from genetic import Floats, Ints
from problems.fleet_renewal.model import ACTIONS, OPERATE, Model, after
from problems.kernels.compiling import helper

_BANDS = 100
"""Reliabilities within a hundredth count as nearly the same. Finer bands cost time in proportion."""
_COST, _RELIABILITY = range(2)
"""The last axis of the labels. A label sums up the cheapest schedule so far that ends in a band."""
_ACTIONS = len(ACTIONS)


class Planner(NamedTuple):
    """A workspace. The caller fills in `rewards` and `charges`, and finds the answer in `actions`."""

    rewards: Floats
    charges: Floats
    """What the rules add, by period and action. It is infinite where they forbid."""
    actions: Ints
    labels: Floats
    """Cost and reliability by band, before and after a period."""
    steps: Ints
    """The earlier band times the number of actions, plus the action, by period and band."""


def new_planner(periods: int) -> Planner:
    """A workspace for so many periods."""
    bands = _BANDS + 1
    return Planner(
        np.zeros(periods),
        np.zeros((periods, _ACTIONS)),
        np.zeros(periods, np.int64),
        np.zeros((2, bands, 2)),
        np.zeros((periods, bands), np.int64),
    )


@helper
def replan(
    model: Model, planner: Planner, machine: int, money_weight: float, risk_weight: float
) -> bool:
    """Whether any schedule that is allowed keeps the machine above the floor."""
    old, new = planner.labels[0], planner.labels[1]
    for band in range(_BANDS + 1):
        new[band, _COST] = math.inf
    new[0, _COST], new[0, _RELIABILITY] = 0.0, model.start[machine]
    for period in range(len(planner.actions)):
        old, new = new, old
        for band in range(_BANDS + 1):
            new[band, _COST] = math.inf
        cheapest, exposure = math.inf, risk_weight * model.breakdown_cost[machine, period]
        for band in range(_BANDS, -1, -1):
            if old[band, _COST] >= cheapest:
                continue
            cheapest = old[band, _COST]
            for action in range(_ACTIONS):
                reliability = after(model, machine, period, action, old[band, _RELIABILITY])
                cost = (
                    cheapest
                    + money_weight * model.price[machine, period, action]
                    + exposure * (1 - reliability)
                )
                cost -= planner.rewards[period] * (action == OPERATE)
                cost += planner.charges[period, action]
                target = max(0, int(reliability * _BANDS))
                if cost < new[target, _COST] and reliability >= model.floor - model.floor_slack:
                    new[target, _COST], new[target, _RELIABILITY] = cost, reliability
                    planner.steps[period, target] = _ACTIONS * band + action
    last = 0
    for band in range(_BANDS + 1):
        last = band if new[band, _COST] < new[last, _COST] else last
    if new[last, _COST] == math.inf:
        return False
    for period in range(len(planner.actions) - 1, -1, -1):
        last, planner.actions[period] = divmod(planner.steps[period, last], _ACTIONS)
    return True
