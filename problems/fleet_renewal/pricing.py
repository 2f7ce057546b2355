"""One machine's schedules at given prices: the cheapest, and all below a ceiling.

`charges` is what each action costs in each period, and is infinite where it is forbidden. `exposure`
is what a period costs for each unit of unreliability. More reliability is never worse.
"""

import math
from collections.abc import Iterator

import numpy as np

from genetic import Floats, Ints
from problems.fleet_renewal.model import ACTIONS, Model, after
from problems.kernels.compiling import kernel

_ACTIONS = len(ACTIONS)
_COST, _RELIABILITY = range(2)
"""The last axis of the labels. A label sums up a schedule so far."""
_LEVELS = 2048
"""Steps of reliability in the table that guides a listing. Finer ones only spare it dead ends."""
_PLANS_AT_ONCE, _STEPS_AT_ONCE = 4096, 5_000_000
"""A listing then returns to Python, which takes a few hundredths of a second at most."""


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
    model: Model, machine: int, charges: Floats, exposure: Floats, ceiling: float
) -> Iterator[Ints]:
    """Every schedule that costs less than the ceiling, in batches of which some may be empty."""
    periods, period = len(charges), 0
    ahead = _least_ahead(model, machine, charges, exposure)
    plan, path = np.full(periods, -1), np.empty((periods, 2))
    path[0] = 0, model.start[machine]
    while period >= 0:
        plans = np.empty((_PLANS_AT_ONCE, periods), np.int64)
        given = model, machine, charges, exposure, ahead, ceiling
        period, count = _go_on(*given, period, path, plan, plans)
        yield plans[:count].copy()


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
def _go_on(
    model: Model,
    machine: int,
    charges: Floats,
    exposure: Floats,
    ahead: Floats,
    ceiling: float,
    period: int,
    path: Floats,
    plan: Ints,
    plans: Ints,
) -> tuple[int, int]:
    """Depth first. Gives the period that it has come to, which is -1 at the end, and the plans found."""
    count = 0
    for _ in range(_STEPS_AT_ONCE):
        if period < 0 or count == len(plans):
            break
        plan[period] += 1
        action = plan[period]
        if action == _ACTIONS:
            period -= 1
            continue
        level = after(model, machine, period, action, path[period, _RELIABILITY])
        cost = path[period, _COST] + charges[period, action] + exposure[period] * (1 - level)
        later = ahead[period + 1, math.ceil(max(level, 0.0) * _LEVELS)]
        if level < model.floor - model.floor_slack or cost + later >= ceiling:
            continue
        if period + 1 < len(plan):
            period += 1
            path[period, _COST], path[period, _RELIABILITY], plan[period] = cost, level, -1
            continue
        for each in range(len(plan)):
            plans[count, each] = plan[each]
        count += 1
    return period, count
