"""One machine's schedules at given prices: the cheapest, and all below a ceiling.

`charges` is what each action costs in each period, and is infinite where it is forbidden. `exposure`
is what a period costs for each unit of unreliability. More reliability is never worse.
"""

import math

import numpy as np

from genetic import Floats, Ints
from problems.fleet_renewal.model import ACTIONS, Model, after
from problems.kernels.compiling import kernel

_ACTIONS = len(ACTIONS)
_COST, _RELIABILITY = range(2)
"""The last axis of the labels. A label sums up a schedule so far."""
_LEVELS = 2048
"""Steps of reliability in the table that guides a listing. Finer ones only spare it dead ends."""
_STEPS_A_CELL = 20
"""A listing gives up after so many steps for each cell of the plans that it has room for."""


def cheapest(
    model: Model, machine: int, charges: Floats, exposure: Floats, width: int
) -> tuple[Ints, float]:
    """A schedule, if any is allowed, and a cost that none can beat.

    The schedule has that cost, unless some period needed more than `width` labels.
    """
    periods, room = len(charges), _ACTIONS * width
    labels, steps = np.empty((2, room, 2)), np.empty((periods, room), np.int64)
    heads, plan = np.empty(_ACTIONS, np.int64), np.empty((1, periods), np.int64)
    cost = _cheapest(model, machine, charges, exposure, labels, steps, heads, plan[0])
    return plan[: cost < math.inf], cost


@kernel
def _cheapest(
    model: Model,
    machine: int,
    charges: Floats,
    exposure: Floats,
    labels: Floats,
    steps: Ints,
    heads: Ints,
    plan: Ints,
) -> float:
    """Carry forward the labels that no other beats on both counts, the most reliable first.

    Each action keeps that order, so the next labels are a merge of four lists. If they might not
    fit, a label takes the place of one that is nearly as reliable, and its reliability too.
    """
    old, new, count, room = labels[0], labels[1], 1, labels.shape[1]
    new[0, _COST], new[0, _RELIABILITY] = 0.0, model.start[machine]
    for period in range(len(plan)):
        old, new, before, count = new, old, count, 0
        near = 2 / room if _ACTIONS * before > room else 0.0
        for action in range(_ACTIONS):
            heads[action] = 0 if charges[period, action] < math.inf else before
        while True:
            taken, level = -1, -math.inf
            for action in range(_ACTIONS):
                if heads[action] < before:
                    own = after(model, machine, period, action, old[heads[action], _RELIABILITY])
                    if own > level:
                        taken, level = action, own
            if level < model.floor - model.floor_slack:
                break
            label = heads[taken]
            heads[taken] += 1
            cost = old[label, _COST] + charges[period, taken] + exposure[period] * (1 - level)
            if count and cost >= new[count - 1, _COST]:
                continue
            if not count or new[count - 1, _RELIABILITY] - level > near:
                new[count, _RELIABILITY] = level
                count += 1
            new[count - 1, _COST], steps[period, count - 1] = cost, _ACTIONS * label + taken
        if not count:
            return math.inf
    label = count - 1
    for period in range(len(plan) - 1, -1, -1):
        label, plan[period] = divmod(steps[period, label], _ACTIONS)
    return float(new[count - 1, _COST])


def below(
    model: Model, machine: int, charges: Floats, exposure: Floats, ceiling: float, most: int
) -> Ints | None:
    """Every schedule that costs less than the ceiling, or None if there are too many."""
    periods = len(charges)
    plans, path = np.empty((most + 1, periods), np.int8), np.empty((periods + 1, 2))
    ahead = _least_ahead(model, machine, charges, exposure)
    count = _list(model, machine, charges, exposure, ahead, ceiling, path, plans)
    return None if count < 0 else plans[:count].copy()


def _least_ahead(model: Model, machine: int, charges: Floats, exposure: Floats) -> Floats:
    """The least that the periods from each one on can cost, with reliabilities rounded up."""
    ahead, levels = np.zeros((len(charges) + 1, _LEVELS + 1)), np.linspace(0, 1, _LEVELS + 1)
    for period in reversed(range(len(charges))):
        reached = levels + model.change[machine, period, :, None] + model.floor_slack
        reached = np.minimum(reached, 1)
        later = ahead[period + 1, np.ceil(np.maximum(reached, 0) * _LEVELS).astype(np.int64)]
        costs = charges[period, :, None] + exposure[period] * (1 - reached) + later
        ahead[period] = np.where(reached >= model.floor, costs, math.inf).min(axis=0)
    return ahead


@kernel
def _list(
    model: Model,
    machine: int,
    charges: Floats,
    exposure: Floats,
    ahead: Floats,
    ceiling: float,
    path: Floats,
    plans: Ints,
) -> int:
    """Depth first. The last row of `plans` is the schedule being tried. Gives -1 on giving up."""
    plan, period, count = plans[-1], 0, 0
    path[0, _COST], path[0, _RELIABILITY], plan[0] = 0.0, model.start[machine], -1
    for _ in range(_STEPS_A_CELL * plans.size):
        plan[period] += 1
        action = plan[period]
        if action == _ACTIONS:
            if not period:
                return count
            period -= 1
            continue
        level = after(model, machine, period, action, path[period, _RELIABILITY])
        cost = path[period, _COST] + charges[period, action] + exposure[period] * (1 - level)
        later = ahead[period + 1, math.ceil(max(level, 0.0) * _LEVELS)]
        if level < model.floor - model.floor_slack or not cost + later < ceiling:
            continue
        if period + 1 < len(plan):
            period += 1
            path[period, _COST], path[period, _RELIABILITY], plan[period] = cost, level, -1
        elif count + 1 < len(plans):
            for each in range(len(plan)):
                plans[count, each] = plan[each]
            count += 1
        else:
            break
    return -1
